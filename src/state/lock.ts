import lockfile from 'proper-lockfile';
import { GhostError } from '../project/error.js';
import { prepareStateFolder, statePath } from './state-folder.js';

let turn: Promise<unknown> = Promise.resolve();

/**
 * Runs a short read-and-write step while no other Ghost process of this project runs one. The lock of a
 * killed process expires within seconds.
 */
export function withStateLock<T>(root: string, step: () => Promise<T>): Promise<T> {
  const result = turn.then(async () => {
    // The user may delete .ghost/ at any time.
    await prepareStateFolder(root);
    const release = await acquire(root);
    try {
      return await step();
    } finally {
      await release().catch(() => {});
    }
  });
  turn = result.catch(() => {});
  return result;
}

async function acquire(root: string): Promise<() => Promise<void>> {
  try {
    return await lockfile.lock(statePath(root, 'write'), {
      realpath: false,
      stale: 5000,
      retries: { retries: 300, minTimeout: 10, maxTimeout: 100 },
      onCompromised: () => {},
    });
  } catch (cause) {
    const message =
      'Could not lock .ghost/ for writing.\nCheck its permissions and the free space, or run `ghost stop`.';
    throw new GhostError('state-locked', message, { cause });
  }
}
