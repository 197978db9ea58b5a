import { delimiter } from 'node:path';
import type { Box } from '../../contracts/sandbox.js';
import type { Toolchain } from '../../contracts/toolchain.js';
import { shipped } from '../../project/shipped.js';

export function watchEnvironment(box: Box, toolchain: Toolchain): Record<string, string> {
  const folders = [shipped('runners/python/probes/startup'), toolchain.environment(box).PYTHONPATH];
  return { PYTHONPATH: folders.filter(Boolean).join(delimiter), GHOST_PROJECT_ROOT: box.root };
}
