// Lets runs that share something outside the sandbox go one at a time, also across Ghost processes.
import { once } from 'node:events';
import { closeSync, constants, openSync } from 'node:fs';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { hasErrorCode } from '../project/error.js';

type Release = () => void;

const retryMs = 50;
const longWaitMs = 10_000;
/** Of macOS's open(2), for which Node has no name. */
const exclusiveLock = 0x20;

/** By name, the end of this process's queue. */
const queues = new Map<string, Promise<void>>();

/** Runs `work` while nothing else holds any of these names. `work` must not ask for a turn itself. */
export async function inTurn<Result>(
  names: string[],
  { signal, onLongWait }: { signal?: AbortSignal; onLongWait?(): void },
  work: () => Promise<Result>,
): Promise<Result> {
  const releases: Release[] = [];
  try {
    // Always in the same order, so that no two wait for each other.
    for (const name of [...new Set(names)].sort()) {
      const earlier = queues.get(name) ?? Promise.resolve();
      const own = new Promise<void>((resolve) => releases.push(resolve));
      queues.set(
        name,
        earlier.then(() => own),
      );
      await unlessAborted(earlier, signal);
      releases.push(await lock(name, signal, onLongWait));
    }
    return await work();
  } finally {
    for (const release of releases.reverse()) release();
  }
}

/** Stops waiting for the promise, which itself goes on. */
export function unlessAborted<Result>(promise: Promise<Result>, signal?: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    const giveUp = () => reject(signal?.reason);
    if (signal?.aborted) giveUp();
    signal?.addEventListener('abort', giveUp);
    promise.then(resolve, reject).finally(() => signal?.removeEventListener('abort', giveUp));
  });
}

async function lock(name: string, signal?: AbortSignal, onLongWait?: () => void): Promise<Release> {
  for (let waitedMs = 0; ; waitedMs += retryMs) {
    signal?.throwIfAborted();
    try {
      return process.platform === 'linux' ? await lockBySocket(name) : lockByFile(name);
    } catch (error) {
      if (!hasErrorCode(error, 'EADDRINUSE', 'EAGAIN')) throw error;
    }
    if (waitedMs === longWaitMs) onLongWait?.();
    await sleep(retryMs);
  }
}

/** An abstract socket goes with its process, however that ends, and is known as far as the loopback's ports are. */
async function lockBySocket(name: string): Promise<Release> {
  const server = createServer((client) => client.destroy());
  // Node 20 fills the name up with zeros and later ones do not, so it is given in full.
  await once(server.listen(`\0ghost-turn-${name}`.padEnd(108, '-')), 'listening');
  return () => server.close();
}

function lockByFile(name: string): Release {
  const flags = constants.O_RDONLY | constants.O_CREAT | constants.O_NONBLOCK | constants.O_NOFOLLOW;
  const descriptor = openSync(`/tmp/ghost-turn-${name}`, flags | exclusiveLock, 0o644);
  return () => closeSync(descriptor);
}
