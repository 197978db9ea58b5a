// Keeps a language server listening to a project's daemon.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Emit } from '../contracts/events.js';
import { failureEvent } from '../report/failure.js';
import { findDaemon } from '../state/daemon-record.js';
import { ensureDaemon } from './launch-daemon.js';
import { askDaemon } from './socket/client.js';

export interface AttachOptions {
  sandbox: boolean;
  signal: AbortSignal;
  onEvent: Emit;
  /** `ask` works either way. */
  onAttached(isAttached: boolean): void;
}

const lookMs = 1000;
const restartPauseMs = 60_000;

/**
 * Listens to the project's daemon until the signal aborts. It starts one if none runs, and again after a crash.
 * After `ghost stop` or a failed start it only waits for the next.
 */
export async function stayAttached(root: string, options: AttachOptions): Promise<void> {
  const { sandbox, signal, onEvent, onAttached } = options;
  let mayStart = true;
  let crashedAt = Number.NEGATIVE_INFINITY;
  while (!signal.aborted) {
    try {
      if (mayStart) {
        mayStart = false;
        await ensureDaemon(root, { sandbox, forEditors: true, emit: onEvent, signal });
      }
      const daemon = findDaemon(root);
      if (daemon?.state === 'ready' && daemon.socket) {
        const { status } = await listen(root, options);
        if (status !== 'no-daemon') onAttached(false);
        mayStart = status === 'cut-off' && performance.now() - crashedAt > restartPauseMs;
        if (status === 'cut-off') crashedAt = performance.now();
      }
    } catch (error) {
      if (!signal.aborted) onEvent(failureEvent(error));
    }
    await sleep(lookMs, undefined, { signal }).catch(() => {});
  }
}

/** A daemon greets each listener with `ready`. */
function listen(root: string, { signal, onEvent, onAttached }: AttachOptions) {
  const hear: Emit = (event) => (event.type === 'ready' ? onAttached(true) : onEvent(event));
  return askDaemon(root, { kind: 'listen' }, { signal, onEvent: hear });
}
