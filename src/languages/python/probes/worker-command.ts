import { shipped } from '../../../project/shipped.js';
import type { Probes } from '../../contract/probes.js';
import { programCommand } from '../../worker-program.js';

export const workerCommand: Probes['workerCommand'] = (box, toolchain, placement, options) => {
  const program = [
    toolchain.interpreter,
    shipped('languages/python/probes/boot.py'),
    ...(options?.resident ? ['--resident', box.scratch] : []),
  ];
  const command = programCommand(program, box, toolchain, placement);
  // Two workers must agree on the order of a set. The gate tries other seeds.
  return { ...command, env: { ...command.env, PYTHONHASHSEED: '0' } };
};
