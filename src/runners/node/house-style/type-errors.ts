// Checks one file with the project's own tsc.
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { ts } from 'ts-morph';
import type { RunEnvironment, TypeProblem } from '../../../contracts/runner.js';
import { listFolderEntries, listFolderNames } from '../../../languages/package-files.js';
import { isInside, joinPath, listAncestors, relativePath } from '../../../languages/paths.js';
import { ancestorFolders } from '../../../project/folders.js';
import { parseProblems, runTool, toPathArgument } from '../../run-tool.js';
import { installedPackage } from '../installed.js';
import { parseTsconfig } from '../tsconfig.js';
import { findPackageTool } from './program.js';

interface TypeScriptConfig extends ts.ParsedCommandLine {
  /** Absolute, as are `fileNames`. */
  path: string;
}

type Entries = { files: string[]; directories: string[] };

/** The compiler's own reading of `include` and `exclude`, which its declarations leave out. */
const { matchFiles } = ts as unknown as {
  matchFiles(
    folder: string,
    extensions: readonly string[],
    excludes: readonly string[] | undefined,
    includes: readonly string[],
    caseSensitive: boolean,
    currentFolder: string,
    depth: number | undefined,
    entries: (folder: string) => Entries,
    realPath: (path: string) => string,
  ): string[];
};

/** Others, such as tsconfig.base.json, take in every file without ever being run. */
const forChecking = /^tsconfig[.-](?:tests?|spec|vitest|jest|check|typecheck)\.json$/;

/** `declare global`, `/// <reference …>` or `import '@testing-library/jest-dom'`. */
const declaresGlobals =
  /^declare (?:global|module)\b|^\/\/\/ ?<reference |^import ['"][^'"\n]{0,80}(?:jest|vitest|chai|reset)/m;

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
  const found: string[] = [];
  for (const file of fileNames) {
    if (/\.d\.[cm]?ts$/.test(file) || declaresGlobals.test(await readFile(file, 'utf8').catch(() => '')))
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

/** The nearest configuration under which the file is type-checked, with all the files that it has on disk. */
function coveringConfig(root: string, path: string): TypeScriptConfig | undefined {
  const file = join(root, path);
  const queue = ancestorFolders(path).flatMap((folder) =>
    [
      'tsconfig.json',
      'jsconfig.json',
      ...listFolderNames(root, folder).filter((name) => forChecking.test(name)),
    ].map((name) => join(root, folder, name)),
  );
  const seen = new Set<string>();
  for (let next = queue.shift(); next; next = queue.shift()) {
    if (seen.has(next) || !isInside(root, next) || !existsSync(next)) continue;
    seen.add(next);
    const config = parseConfig(next, (folder) => fakeEntries(file, folder));
    if (config?.fileNames.includes(file)) {
      const checks = !config.options.noCheck && (/\.[cm]?tsx?$/.test(path) || config.options.checkJs);
      return checks ? parseConfig(next, (folder) => onDisk(root, folder)) : undefined;
    }
    queue.unshift(...(config?.projectReferences ?? []).map(ts.resolveProjectReferencePath));
  }
  return undefined;
}

function parseConfig(path: string, entries: (folder: string) => Entries): TypeScriptConfig | undefined {
  const parsed = parseTsconfig(path, (folder, extensions, excludes, includes, depth) =>
    matchFiles(folder, extensions, excludes, includes, true, folder, depth, entries, (same) => same),
  );
  return parsed && { ...parsed, path };
}

/** A folder's entries, if this were the only file anywhere. */
function fakeEntries(file: string, folder: string): Entries {
  const step = listAncestors(file).find((path) => join(folder, basename(path)) === path);
  return {
    files: step === file ? [basename(file)] : [],
    directories: step && step !== file ? [basename(step)] : [],
  };
}

function onDisk(root: string, folder: string): Entries {
  const entries = isInside(root, folder) ? listFolderEntries(folder) : [];
  return {
    files: entries.filter((entry) => entry.isFile()).map(({ name }) => name),
    directories: entries.filter((entry) => entry.isDirectory()).map(({ name }) => name),
  };
}
