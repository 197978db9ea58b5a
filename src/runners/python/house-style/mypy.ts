import { delimiter, join } from 'node:path';
import type { TypeProblem } from '../../../contracts/house-style.js';
import type { RunEnvironment } from '../../../contracts/run-environment.js';
import type { Box } from '../../../contracts/sandbox.js';
import { isInside, pathFrom } from '../../../languages/paths.js';
import { argumentFor, outputOf } from '../../run-tool.js';
import { mypySettingsFor } from './mypy-settings.js';
import { findProgram } from './program.js';

const outputFlags = ['--no-pretty', '--no-color-output', '--show-error-codes', '--hide-absolute-path'];

export async function mypyErrors(
  runEnvironment: RunEnvironment,
  path: string,
  text: string,
): Promise<TypeProblem[]> {
  const { project, toolchain } = runEnvironment;
  const settings = mypySettingsFor(project.root, path);
  if (!settings) return [];
  const { folder, flags } = settings;
  const args = [
    ...flags,
    ...outputFlags,
    `--python-executable=${toolchain.interpreter}`,
    argumentFor(folder, path),
  ];
  const mypy = findProgram(runEnvironment, folder, 'mypy', ...args);
  if (!mypy) return [];
  const environment = (box: Box) => ({
    ...mypy.environment?.(box),
    MYPYPATH: sourceFolders(runEnvironment, box, folder),
  });
  const output = await outputOf({ ...mypy, environment }, runEnvironment, { [path]: text });
  const file = pathFrom(folder, path);
  return output.split('\n').flatMap((entry) => {
    const rest = entry.startsWith(file) ? entry.slice(file.length) : '';
    const [, line, message] = /^:(\d+)(?::\d+){0,3}: error: (.+)/.exec(rest) ?? [];
    // What mypy finds depends on the other files that the project's own command gives it.
    return message && !message.endsWith('[import-not-found]') ? [{ line: Number(line), message }] : [];
  });
}

/** `mypy src tests` finds the packages in src by itself. The first folder on the import path is Ghost's own. */
function sourceFolders({ toolchain }: RunEnvironment, box: Box, folder: string): string {
  return (toolchain.environment(box).PYTHONPATH ?? '')
    .split(delimiter)
    .slice(1)
    .filter((each) => isInside(box.root, each) && each !== join(box.root, folder))
    .join(delimiter);
}
