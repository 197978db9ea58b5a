// What follows from whether a back end gives each process a loopback of its own.
import type { Sandbox } from '../contracts/sandbox.js';

/** Otherwise its processes share the host's. */
export function hasOwnLoopback({ name }: Pick<Sandbox, 'name'>): boolean {
  return name === 'bubblewrap' || name === 'unshare';
}
