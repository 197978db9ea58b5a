import { shipped } from '../../../project/shipped.js';
import type { Probes } from '../../contract/probes.js';
import { programCommand } from '../../worker-program.js';

export const workerCommand: Probes['workerCommand'] = (box, toolchain, placement) =>
  programCommand(
    [toolchain.interpreter, shipped('languages/python/probes/boot.py')],
    box,
    toolchain,
    placement,
  );
