// Checks one file with the project's own mypy.
import { delimiter, join } from 'node:path';
import type { RunEnvironment, TypeProblem } from '../../../contracts/runner.js';
import type { Box } from '../../../contracts/sandbox.js';
import { isInside, relativePath } from '../../../languages/paths.js';
import { parseProblems, runTool, toPathArgument } from '../../run-tool.js';
import { readMypySettings } from './mypy-settings.js';
import { findPythonTool } from './program.js';

const outputFlags = ['--no-pretty', '--no-color-output', '--show-error-codes', '--hide-absolute-path'];
/** `:3:7: error: Incompatible types …` */
const errorAfterPath = /^:(\d+)(?::\d+){0,3}: error: (.+)/;

export async function mypyErrors(
  runEnvironment: RunEnvironment,
  path: string,
  text: string,
): Promise<TypeProblem[]> {
  const { project, toolchain } = runEnvironment;
  const settings = readMypySettings(project.root, path);
  if (!settings) return [];
  const { folder, flags } = settings;
  const args = [
    ...flags,
    ...outputFlags,
    `--python-executable=${toolchain.interpreter}`,
    toPathArgument(folder, path),
  ];
  const mypy = findPythonTool(runEnvironment, folder, 'mypy', ...args);
  if (!mypy) return [];
  const environment = (box: Box) => ({
    ...mypy.environment?.(box),
    MYPYPATH: sourceFolders(toolchain.environment(box).PYTHONPATH ?? '', box, folder),
  });
  const output = await runTool({ ...mypy, environment }, runEnvironment, { [path]: text });
  const problems = parseProblems(output.split('\n'), relativePath(folder, path), errorAfterPath);
  // What mypy finds depends on the other files that the project's own command gives it.
  return problems.filter(({ message }) => !message.endsWith('[import-not-found]'));
}

/** `mypy src tests` finds the packages in src by itself. The first folder on the import path is Ghost's own. */
function sourceFolders(importPath: string, box: Box, folder: string): string {
  return importPath
    .split(delimiter)
    .slice(1)
    .filter((each) => isInside(box.root, each) && each !== join(box.root, folder))
    .join(delimiter);
}
