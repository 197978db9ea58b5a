// Measures how much of the passing time a tree of processes really had, as opposed to waiting for a processor.

import { readFileSync } from 'node:fs';
import { availableParallelism, loadavg } from 'node:os';
import { readFolder } from '../../project/folders.js';
import { listTree } from './tree.js';

interface ThreadTimes {
  ranMs: number;
  /** Ready to run, with no processor free. */
  waitedMs: number;
}

/**
 * Gives a function that says how much of the `passedMs` since its last call the tree had: the time in which it ran,
 * or slept by its own choice. The first call only starts the measuring.
 */
export function measureTimeHad(findLeader: () => number | undefined): (passedMs: number) => Promise<number> {
  let earlier: Map<string, ThreadTimes> | undefined;
  return async (passedMs) => {
    const leader = findLeader();
    if (leader === undefined) return passedMs;
    const before = earlier;
    const now = process.platform === 'linux' ? await readThreadTimes(leader) : new Map<string, ThreadTimes>();
    earlier = now;
    // Where the system does not say, all programs are taken to get alike.
    if (now.size === 0) return passedMs * Math.min(1, availableParallelism() / (loadavg()[0] || 1));
    if (!before) return passedMs;
    let ranMs = 0;
    let waitedMs = 0;
    for (const [thread, times] of now) {
      ranMs += times.ranMs - (before.get(thread)?.ranMs ?? 0);
      waitedMs = Math.max(waitedMs, times.waitedMs - (before.get(thread)?.waitedMs ?? 0));
    }
    // Threads that keep each other waiting have had their time.
    return Math.min(passedMs, ranMs > passedMs ? passedMs : passedMs - waitedMs);
  };
}

async function readThreadTimes(leader: number): Promise<Map<string, ThreadTimes>> {
  const times = new Map<string, ThreadTimes>();
  for (const { pid } of await listTree(leader)) {
    for (const { name } of readFolder(`/proc/${pid}/task`)) {
      try {
        const [ran = 0, waited = 0] = readFileSync(`/proc/${pid}/task/${name}/schedstat`, 'utf8')
          .split(' ')
          .map(Number);
        times.set(name, { ranMs: ran / 1e6, waitedMs: waited / 1e6 });
      } catch {
        // It has ended, or this kernel keeps no such figures.
      }
    }
  }
  return times;
}
