// Checks one file with the project's own pyright.
import * as z from 'zod';
import type { RunEnvironment, TypeProblem } from '../../../contracts/runner.js';
import { readText } from '../../../languages/package-files.js';
import { asStrings, pickValue } from '../../../languages/parsed-data.js';
import { relativePath } from '../../../languages/paths.js';
import { ancestorFolders } from '../../../project/folders.js';
import { runTool, toPathArgument } from '../../run-tool.js';
import { findHook, matchesPaths, toolTable } from './config-files.js';
import { findPythonTool } from './program.js';

const report = z.object({
  generalDiagnostics: z.array(
    z.object({
      severity: z.string(),
      message: z.string(),
      range: z.object({ start: z.object({ line: z.int() }) }).optional(),
    }),
  ),
});

/** pyright reports only on the files that it is given. */
export async function pyrightErrors(
  runEnvironment: RunEnvironment,
  path: string,
  text: string,
): Promise<TypeProblem[]> {
  const { project, toolchain } = runEnvironment;
  const folder = coveringFolder(project.root, path);
  if (folder === undefined) return [];
  const args = ['--outputjson', '--pythonpath', toolchain.interpreter, toPathArgument(folder, path)];
  const pyright = findPythonTool(runEnvironment, folder, 'pyright', ...args);
  if (!pyright) return [];
  const { data } = report.safeParse(parseJsonc(await runTool(pyright, runEnvironment, { [path]: text })));
  const errors = data?.generalDiagnostics.filter(({ severity }) => severity === 'error') ?? [];
  return errors.map(({ message, range }) => ({ line: (range?.start.line ?? 0) + 1, message }));
}

function coveringFolder(root: string, path: string): string | undefined {
  const hook = findHook(root, path, 'pyright');
  if (hook?.applies === false) return undefined;
  for (const folder of ancestorFolders(path)) {
    const settings =
      parseJsonc(readText(root, folder, 'pyrightconfig.json')) ?? toolTable(root, folder, 'pyright');
    if (!settings) continue;
    const lists = (key: string) =>
      matchesPaths(asStrings(pickValue(settings, key)), relativePath(folder, path));
    const included = asStrings(pickValue(settings, 'include')).length === 0 || lists('include');
    return included && !lists('exclude') && !lists('ignore') ? folder : undefined;
  }
  return hook && '';
}

/** With the comments and trailing commas that pyright allows. */
function parseJsonc(text = ''): unknown {
  const without = (code: string, pattern: RegExp) => code.replace(pattern, (_, quoted = '') => quoted);
  try {
    const bare = without(text, /("(?:[^"\\]|\\.)*"?)|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g);
    return JSON.parse(without(bare, /("(?:[^"\\]|\\.)*"?)|,(?=\s*[\]}])/g));
  } catch {
    return undefined;
  }
}
