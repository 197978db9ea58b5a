import { shipped } from '../../../project/shipped.js';
import type { Probes } from '../../contract/probes.js';

export const watchEnvironment: Probes['watchEnvironment'] = (box, toolchain) => {
  const preload = JSON.stringify(shipped('languages/javascript/probes/effects/preload.cjs'));
  const { NODE_OPTIONS = '' } = toolchain.environment(box);
  return { NODE_OPTIONS: `--require ${preload} ${NODE_OPTIONS}`, GHOST_PROJECT_ROOT: box.root };
};
