// A thread that interrupts the main one when a call is over its limit.
import { readFileSync } from 'node:fs';
import { runInThisContext } from 'node:vm';
import { parentPort, workerData } from 'node:worker_threads';
import { send } from './channel.js';
import { isNode } from './host.js';
import { slots } from './shared-state.js';

// Runs in a thread of its own. It counts the time that a call computes or sleeps, and not the time that
// it waits for a core, so a loaded machine gives no false hang.

const state: Int32Array = workerData;
const tickMs = 20;
const graceMs = 300;

function watch(): void {
  parentPort?.postMessage('watching');
  let serial = -1;
  let spentMs = 0;
  let expiredAtMs = 0;
  let cpuBefore = cpuMs();
  for (;;) {
    Atomics.wait(state, slots.busy, 0);
    Atomics.wait(state, slots.busy, 1, tickMs);
    const current = Atomics.load(state, slots.serial);
    const limitMs = Atomics.load(state, slots.limitMs);
    const cpu = cpuMs();
    const used = cpu - cpuBefore;
    cpuBefore = cpu;
    if (current !== serial || limitMs === 0) {
      serial = current;
      spentMs = 0;
      expiredAtMs = 0;
    } else spentMs += used > tickMs / 4 ? used : used + sleptMs();
    if (expiredAtMs && spentMs > expiredAtMs + graceMs) break;
    if (expiredAtMs || spentMs <= limitMs) continue;
    expiredAtMs = spentMs;
    if (Atomics.load(state, slots.interruptible)) process.kill(process.pid, 'SIGINT');
    else parentPort?.postMessage(serial);
  }
  send({ type: 'hung' });
}

function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

function sleptMs(): number {
  try {
    const status = readFileSync('/proc/self/stat', 'latin1');
    return status[status.lastIndexOf(')') + 2] === 'S' ? tickMs : 0;
  } catch {
    return tickMs / 4;
  }
}

// While any script runs with `breakOnSigint`, Node keeps its signal thread alive. Otherwise the main thread
// would start and join one for every call. A signal that just misses its call lands here, harmlessly.
Object.assign(globalThis, { watch });
for (let done = false; !done; ) {
  try {
    runInThisContext('watch()', { breakOnSigint: isNode });
    done = true;
  } catch (error) {
    if ((error as { code?: string }).code !== 'ERR_SCRIPT_EXECUTION_INTERRUPTED') throw error;
  }
}
