// Checks one file with the project's own tsc.
import { readFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { RunEnvironment, TypeProblem } from '../../../contracts/runner.js';
import { joinPath, relativePath } from '../../../languages/paths.js';
import { parseProblems, runTool, toPathArgument } from '../../run-tool.js';
import { installedPackage } from '../installed.js';
import { coveringConfig, type TypeScriptConfig } from './covering-config.js';
import { findPackageTool } from './program.js';

const typescript = { name: 'typescript', command: 'tsc' };
const narrowedName = 'tsconfig.ghost-check.json';
/** A file outside `rootDir` is a fault of the configuration, though it is reported at the import. */
const outsideRootDir = 'TS6059';
/** `(3,7): error TS2322: Type …` */
const errorAfterPath = /^\((\d+),\d+\): error (.+)/s;

/** Through the command line, the only interface that the native compiler shares with the older ones. */
export async function typeErrors(
  runEnvironment: RunEnvironment,
  path: string,
  text: string,
): Promise<TypeProblem[]> {
  const { root } = runEnvironment.project;
  const config = installedPackage(join(root, path, '..'), typescript.name) && coveringConfig(root, path);
  if (!config) return [];
  const folder = relativePath(root, dirname(config.path));
  const program = findPackageTool(root, typescript, { path, folder });
  if (!program) return [];
  const roots = [path, ...(await ambientFiles(config)).map((file) => relativePath(root, file))];
  const output = await runTool(
    { ...program, argv: [...program.argv, '--project', narrowedName, '--pretty', 'false'] },
    runEnvironment,
    { [path]: text, [joinPath(folder, narrowedName)]: narrowed(config, folder, roots) },
  );
  const problems = parseProblems(output.split(/\n(?! )/), relativePath(folder, path), errorAfterPath);
  return problems.filter(({ message }) => !message.startsWith(outsideRootDir));
}

/** Those that declare globals or add matchers, and so count without being imported. */
async function ambientFiles({ fileNames }: TypeScriptConfig): Promise<string[]> {
  const declares =
    /^declare (?:global|module)\b|^\/\/\/ ?<reference |^import ['"][^'"\n]{0,80}(?:jest|vitest|chai|reset)/m;
  const found: string[] = [];
  for (const file of fileNames) {
    if (/\.d\.[cm]?ts$/.test(file) || declares.test(await readFile(file, 'utf8').catch(() => '')))
      found.push(file);
  }
  return found;
}

/** References are not inherited, so the projects that they name are read from source and need no build. */
function narrowed(
  { path, options, projectReferences }: TypeScriptConfig,
  folder: string,
  roots: string[],
): string {
  return JSON.stringify({
    extends: `./${basename(path)}`,
    files: roots.map((file) => toPathArgument(folder, file)),
    include: [],
    compilerOptions: {
      noEmit: true,
      emitDeclarationOnly: false,
      skipLibCheck: true,
      composite: false,
      incremental: false,
      tsBuildInfoFile: null,
      ...(options.composite ? { declaration: true } : {}),
      ...(projectReferences?.length ? { rootDir: toPathArgument(folder, '') } : {}),
    },
  });
}
