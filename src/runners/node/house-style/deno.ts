import { pathToFileURL } from 'node:url';
import type { TypeProblem } from '../../../contracts/house-style.js';
import type { RunEnvironment } from '../../../contracts/run-environment.js';
import { readDenoConfig } from '../../../languages/javascript/deno-config.js';
import { isInside, joinPath, pathFrom, upwardFrom } from '../../../languages/paths.js';
import { GhostError } from '../../../project/error.js';
import { argumentFor, outputOf, type Tool } from '../../run-tool.js';
import type { RuntimeToolchain } from '../runtime.js';

/** Deno reports on standard error. */
const mergingOutput = ['/bin/sh', '-c', 'exec "$@" 2>&1', 'ghost'];

/** `deno fmt`, where a deno.json says that the project is at home there. */
export function denoFormatters(root: string, toolchain: RuntimeToolchain, path: string): Tool[] {
  const isConfigured = upwardFrom(joinPath(path, '..')).some((dir) => readDenoConfig(root, dir));
  return isConfigured ? [denoTool(root, toolchain, ['fmt'])] : [];
}

/** `deno test` runs no test of a file that fails this check. */
export async function denoTypeErrors(
  runEnvironment: RunEnvironment,
  toolchain: RuntimeToolchain,
  path: string,
  text: string,
): Promise<TypeProblem[]> {
  const { home, checkArguments } = toolchain.runtime;
  if (!checkArguments) return [];
  const tool = denoTool(runEnvironment.project.root, toolchain, [...checkArguments, argumentFor(home, path)]);
  const output = await outputOf({ ...tool, argv: [...mergingOutput, ...tool.argv] }, runEnvironment, {
    [path]: text,
  });
  if (/^error: .*@types\/node/m.test(output) && /['"]node:/.test(text)) {
    throw new GhostError(
      'type-check',
      `${path} would fail the type check of \`deno test\`, so Ghost wrote no tests there: Deno has no types for node:assert here.\nRun \`deno add --dev npm:@types/node\`.`,
    );
  }
  const ending = pathToFileURL(`/${path}`).pathname;
  return output.split(/^(?=(?:error: )?TS\d+ )/m).flatMap((entry) => {
    const [, code, message] = /^(?:error: )?(TS\d+) \[ERROR\]: (.*)/.exec(entry) ?? [];
    const [, url = '', line] = /^ +at (file:.*):(\d+):\d+$/m.exec(entry) ?? [];
    return code && url.endsWith(ending) ? [{ line: Number(line), message: `${code}: ${message}` }] : [];
  });
}

function denoTool(
  root: string,
  { interpreter, runtime, environment }: RuntimeToolchain,
  args: string[],
): Tool {
  // A box may have the project at another place.
  const program = isInside(root, interpreter)
    ? argumentFor(runtime.home, pathFrom(root, interpreter))
    : interpreter;
  return { argv: [program, ...args], folder: runtime.home, environment };
}
