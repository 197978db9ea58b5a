// Deno's own formatter and type check.
import { pathToFileURL } from 'node:url';
import type { HouseStyle, RunEnvironment, TypeProblem } from '../../contracts/runner.js';
import { readDenoConfig } from '../../languages/javascript/deno-config.js';
import { isInside, relativePath } from '../../languages/paths.js';
import { GhostError } from '../../project/error.js';
import { ancestorFolders } from '../../project/folders.js';
import { findFormatters } from '../node/house-style/formatters.js';
import type { OpenedRuntime } from '../node/on-runtime.js';
import { formatFile, type ProjectTool, runTool, toPathArgument } from '../run-tool.js';

/** Deno reports on standard error. */
const mergingOutput = ['/bin/sh', '-c', 'exec "$@" 2>&1', 'ghost'];

/** The project's own formatter, or else `deno fmt` where a deno.json says that the project is at home there. */
export function denoHouseStyle(deno: OpenedRuntime): HouseStyle {
  return {
    format(runEnvironment, path, text) {
      const { root } = runEnvironment.project;
      const tools = findFormatters(root, path);
      if (tools.length === 0 && ancestorFolders(path).some((dir) => readDenoConfig(root, dir)))
        tools.push(denoTool(root, deno, ['fmt']));
      return formatFile(tools, runEnvironment, path, text);
    },
    typeErrors: (runEnvironment, path, text) => denoTypeErrors(runEnvironment, deno, path, text),
  };
}

/** `deno test` runs no test of a file that fails this check. */
async function denoTypeErrors(
  runEnvironment: RunEnvironment,
  deno: OpenedRuntime,
  path: string,
  text: string,
): Promise<TypeProblem[]> {
  const { home, checkArguments } = deno.runtime;
  if (!checkArguments) return [];
  const tool = denoTool(runEnvironment.project.root, deno, [...checkArguments, toPathArgument(home, path)]);
  const argv = [...mergingOutput, ...tool.argv];
  const output = await runTool({ ...tool, argv }, runEnvironment, { [path]: text });
  if (/^error: .*@types\/node/m.test(output) && /['"]node:/.test(text)) {
    throw new GhostError(
      'type-check',
      `${path} would fail the type check of \`deno test\`, so Ghost wrote no tests there: Deno has no types for node:assert here.\nRun \`deno add --dev npm:@types/node\`.`,
    );
  }
  const ending = pathToFileURL(`/${path}`).pathname;
  const problems: TypeProblem[] = [];
  for (const entry of output.split(/^(?=(?:error: )?TS\d+ )/m)) {
    const [, code, message] = /^(?:error: )?(TS\d+) \[ERROR\]: (.*)/.exec(entry) ?? [];
    const [, url = '', line] = /^ +at (file:.*):(\d+):\d+$/m.exec(entry) ?? [];
    if (code && url.endsWith(ending)) problems.push({ line: Number(line), message: `${code}: ${message}` });
  }
  return problems;
}

function denoTool(
  root: string,
  { interpreter, runtime, environment }: OpenedRuntime,
  args: string[],
): ProjectTool {
  // A box may have the project at another place.
  const program = isInside(root, interpreter)
    ? toPathArgument(runtime.home, relativePath(root, interpreter))
    : interpreter;
  return { argv: [program, ...args], folder: runtime.home, environment };
}
