import * as z from 'zod';
import type { TypeProblem } from '../../../contracts/house-style.js';
import type { RunEnvironment } from '../../../contracts/run-environment.js';
import { readText } from '../../../languages/package-files.js';
import { stringsOf, valueAt } from '../../../languages/parsed-data.js';
import { joinPath, pathFrom, upwardFrom } from '../../../languages/paths.js';
import { argumentFor, outputOf } from '../../run-tool.js';
import { toolTable } from './config-files.js';
import { takesIn } from './path-patterns.js';
import { findHook } from './pre-commit.js';
import { findProgram } from './program.js';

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
  const folder = coveringFolder(runEnvironment.project.root, path);
  if (folder === undefined) return [];
  const args = [
    '--outputjson',
    '--pythonpath',
    runEnvironment.toolchain.interpreter,
    argumentFor(folder, path),
  ];
  const pyright = findProgram(runEnvironment, folder, 'pyright', ...args);
  if (!pyright) return [];
  const { data } = report.safeParse(parseJson(await outputOf(pyright, runEnvironment, { [path]: text })));
  return (data?.generalDiagnostics ?? []).flatMap(({ severity, message, range }) =>
    severity === 'error' ? [{ line: (range?.start.line ?? 0) + 1, message }] : [],
  );
}

function coveringFolder(root: string, path: string): string | undefined {
  const hook = findHook(root, path, 'pyright');
  if (hook?.applies === false) return undefined;
  for (const folder of upwardFrom(joinPath(path, '..'))) {
    const settings =
      parseJson(readText(root, folder, 'pyrightconfig.json')) ?? toolTable(root, folder, 'pyright');
    if (!settings) continue;
    const lists = (key: string) => takesIn(stringsOf(valueAt(settings, key)), pathFrom(folder, path));
    const included = stringsOf(valueAt(settings, 'include')).length === 0 || lists('include');
    return included && !lists('exclude') && !lists('ignore') ? folder : undefined;
  }
  return hook && '';
}

/** With the comments and trailing commas that pyright allows. */
function parseJson(text = ''): unknown {
  const without = (code: string, pattern: RegExp) => code.replace(pattern, (_, quoted = '') => quoted);
  try {
    const bare = without(text, /("(?:[^"\\]|\\.)*"?)|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g);
    return JSON.parse(without(bare, /("(?:[^"\\]|\\.)*"?)|,(?=\s*[\]}])/g));
  } catch {
    return undefined;
  }
}
