import type { Placement, Toolchain } from '../../contracts/toolchain.js';
import type { Program } from './resident.js';

export function runnerProgram(toolchain: Toolchain): Program | undefined {
  const command = toolchain.runner.warmCommand;
  return command && { toolchain, name: toolchain.framework, count: 1, command };
}

/** Two, since the judge calls this version and the last good one side by side. */
export function workerProgram(toolchain: Toolchain, placement: Placement): Program | undefined {
  const { workerCommand } = toolchain;
  return (
    workerCommand && {
      toolchain,
      name: `worker for ${placement.dialect.framework} tests`,
      count: 2,
      isWorker: true,
      command: (box) => workerCommand(box, placement, { resident: true }),
    }
  );
}
