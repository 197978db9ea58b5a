import type { Emit } from '../contracts/events.js';

export interface Listener {
  emit: Emit;
  /** Resolves when all that was heard has been passed on. */
  close(): Promise<void>;
}
