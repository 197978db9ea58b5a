import type { Box } from '../../contracts/sandbox.js';
import type { Toolchain } from '../../contracts/toolchain.js';
import { shipped } from '../../project/shipped.js';
import { hasRuntime } from './runtime.js';

export function watchEnvironment(box: Box, toolchain: Toolchain): Record<string, string> {
  const watched = { GHOST_PROJECT_ROOT: box.root };
  // These load the watcher from their own preload.
  if (hasRuntime(toolchain)) return watched;
  const preload = JSON.stringify(shipped('runners/node/probes/effects/preload.cjs'));
  const { NODE_OPTIONS = '' } = toolchain.environment(box);
  return { NODE_OPTIONS: `--require ${preload} ${NODE_OPTIONS}`, ...watched };
}
