// The command that starts a worker program.
import { join } from 'node:path';
import type { Toolchain } from '../../contracts/runner.js';
import type { Box, Command } from '../../contracts/sandbox.js';
import type { Placement } from '../../contracts/test-syntax.js';
import type { WorkerSettings } from './protocol.js';

/** Runs a worker program in the package's folder and environment, with its settings as the last argument. */
export function programCommand(
  argv: string[],
  box: Box,
  toolchain: Toolchain,
  placement: Placement & Pick<WorkerSettings, 'warm'>,
): Command {
  const [file = toolchain.interpreter, ...args] = argv;
  return {
    file,
    args: [...args, JSON.stringify(workerSettings(box, placement))],
    cwd: join(box.root, toolchain.packageDir),
    env: toolchain.environment(box),
  };
}

export function workerSettings(box: Box, placement: Placement): WorkerSettings {
  return { ...placement, root: box.root, testFile: join(box.root, placement.testFile) };
}
