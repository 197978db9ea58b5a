import { delimiter } from 'node:path';
import { shipped } from '../../../project/shipped.js';
import type { Probes } from '../../contract/probes.js';

export const watchEnvironment: Probes['watchEnvironment'] = (box, toolchain) => {
  const folders = [shipped('languages/python/probes/startup'), toolchain.environment(box).PYTHONPATH];
  return { PYTHONPATH: folders.filter(Boolean).join(delimiter), GHOST_PROJECT_ROOT: box.root };
};
