import { shipped } from '../../../project/shipped.js';
import type { Probes } from '../../contract/probes.js';
import { hasRuntime } from '../runtime.js';

export const watchEnvironment: Probes['watchEnvironment'] = (box, toolchain) => {
  const watched = { GHOST_PROJECT_ROOT: box.root };
  // These load the watcher from their own preload.
  if (hasRuntime(toolchain)) return watched;
  const preload = JSON.stringify(shipped('languages/javascript/probes/effects/preload.cjs'));
  const { NODE_OPTIONS = '' } = toolchain.environment(box);
  return { NODE_OPTIONS: `--require ${preload} ${NODE_OPTIONS}`, ...watched };
};
