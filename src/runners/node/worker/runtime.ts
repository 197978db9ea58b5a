// Installs the probes.
import { createRequire } from 'node:module';

/** The worker's side of what instrumented code calls. */
export const probes: {
  exhausted: boolean;
  onCompare: ((comparison: number, left: unknown, right: unknown) => void) | undefined;
  reset(mutant: number | undefined, steps: number, record: boolean[]): void;
} = createRequire(import.meta.url)('../probes/runtime/probes.cjs');

Object.defineProperty(globalThis, Symbol.for('ghost.probes'), { value: probes });
