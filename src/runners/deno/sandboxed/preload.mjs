// Deno loads this ahead of a test file. A log that was first opened inside a test would count as its leak.
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

require('../../node/probes/reads/preload.cjs');
require('../../node/probes/effects/preload.cjs');
Object.defineProperty(globalThis, Symbol.for('ghost.probes'), {
  value: require('../../node/probes/runtime/probes.cjs'),
});
