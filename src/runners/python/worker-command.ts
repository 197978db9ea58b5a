import type { Box, Command } from '../../contracts/sandbox.js';
import type { Placement, Toolchain } from '../../contracts/toolchain.js';
import { shipped } from '../../project/shipped.js';
import { programCommand } from '../worker/command.js';

export function workerCommand(
  box: Box,
  toolchain: Toolchain,
  placement: Placement,
  options?: { warm: boolean },
): Command {
  const program = [
    toolchain.interpreter,
    shipped('runners/python/probes/boot.py'),
    ...(options?.warm ? ['--resident', box.scratch] : []),
  ];
  const command = programCommand(program, box, toolchain, placement);
  // Two workers must agree on the order of a set. The gate tries other seeds.
  return { ...command, env: { ...command.env, PYTHONHASHSEED: '0' } };
}
