import { shipped } from '../../../project/shipped.js';
import type { Probes } from '../../contract/probes.js';
import { programCommand } from '../../worker-program.js';
import { readTypeScriptSettings } from '../toolchain/tsconfig.js';

/** Node cannot move a descriptor. The requests go to 4, so that project code finds its standard input empty. */
const redirect = ['/bin/sh', '-c', 'exec "$@" 4<&0 </dev/null >/dev/null', 'ghost'];

export const workerCommand: Probes['workerCommand'] = (box, toolchain, placement, options) => {
  const program = [
    toolchain.interpreter,
    '--no-warnings',
    shipped('languages/javascript/probes/worker/main.js'),
  ];
  const { aliases = [], leavesJsx = true } = readTypeScriptSettings(box.root, toolchain.packageDir) ?? {};
  const settings = { ...placement, ...options, aliases, leavesJsx };
  return programCommand([...redirect, ...program], box, toolchain, settings);
};
