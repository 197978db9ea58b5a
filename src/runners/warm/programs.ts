// What a toolchain can keep warm: its runner, and its workers.
import type { Toolchain, WarmProgram } from '../../contracts/runner.js';
import type { Placement } from '../../contracts/test-syntax.js';

export function runnerProgram(toolchain: Toolchain): WarmProgram | undefined {
  const { capabilities, warmCommand, singleUse } = toolchain.runner;
  if (!capabilities.staysWarm || !warmCommand) return undefined;
  return { toolchain, name: toolchain.framework, count: 1, singleUse, command: warmCommand };
}

/** Two, since the judge calls this version and the last good one side by side. */
export function workerProgram(toolchain: Toolchain, placement: Placement): WarmProgram | undefined {
  const { workerCommand, startsCold } = toolchain;
  if (!workerCommand || startsCold) return undefined;
  return {
    toolchain,
    name: `worker for ${placement.dialect.framework} tests`,
    count: 2,
    isWorker: true,
    command: (box) => workerCommand(box, placement, { warm: true }),
  };
}
