// The main thread's side of a call's time limit. See watchdog.ts.
import { once } from 'node:events';
import { runInThisContext, Script } from 'node:vm';
import { Worker } from 'node:worker_threads';
import { isNode } from './host.js';
import { slots } from './shared-state.js';

const state = new Int32Array(new SharedArrayBuffer(4 * Object.keys(slots).length));
const runTask = new Script("globalThis[Symbol.for('ghost.task')]()");
let task: () => void;
let onExpiry: ((cause?: 'pending') => void) | undefined;

export async function startWatchdog(): Promise<void> {
  // Under jest, `globalThis` is that of the test's realm.
  Object.defineProperty(runInThisContext('globalThis'), Symbol.for('ghost.task'), { value: () => task() });
  const watchdog = new Worker(new URL('./watchdog.js', import.meta.url), {
    workerData: state,
    execArgv: [],
    env: isNode ? { GHOST_PIPES: process.env.GHOST_PIPES ?? '' } : process.env,
  });
  await once(watchdog, 'message');
  watchdog.on('message', (serial) => serial === Atomics.load(state, slots.serial) && onExpiry?.());
  watchdog.unref();
  // With nothing left that could settle a promise, there is no need to wait for the limit.
  process.on('beforeExit', () => onExpiry?.('pending'));
}

export function setBusy(busy: boolean): void {
  Atomics.store(state, slots.busy, Number(busy));
  Atomics.notify(state, slots.busy);
}

/** Only what `start` does at once can be interrupted. If later code spins, the watchdog has the process replaced. */
export function startLimited(limitMs: number, start: () => void, expire: (cause?: 'pending') => void): void {
  onExpiry = expire;
  task = start;
  setLimit(Math.min(Math.max(1, limitMs), 2 ** 31 - 1));
  // No signal interrupts Bun or Deno, and their own limit for a script would count the wait for a core.
  Atomics.store(state, slots.interruptible, Number(isNode));
  try {
    if (isNode) runTask.runInThisContext({ breakOnSigint: true });
    else start();
  } catch {
    expire();
  } finally {
    Atomics.store(state, slots.interruptible, 0);
  }
}

export function endLimit(): void {
  onExpiry = undefined;
  setLimit(0);
}

function setLimit(limitMs: number): void {
  Atomics.add(state, slots.serial, 1);
  Atomics.store(state, slots.limitMs, limitMs);
}
