// .ghost/locks/: lets one process at a time change the state.

import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { GhostError, hasErrorCode } from '../project/error.js';
import { statePath } from '../project/ghost-files.js';
import { isAbandoned, ownName } from './owner.js';
import { prepareStateFolder } from './state-folder.js';

const longestWaitMs = 30_000;
const longestStepMs = 5000;

let turn: Promise<unknown> = Promise.resolve();

/** Runs a short read-and-write step while no other Ghost process of this project runs one. A lock dies with its process. */
export function withStateLock<T>(root: string, step: () => Promise<T>): Promise<T> {
  const result = turn.then(async () => {
    // The user may delete .ghost/ at any time.
    await prepareStateFolder(root);
    const folder = statePath(root, 'locks');
    await acquire(folder);
    try {
      return await step();
    } finally {
      rmSync(join(folder, ownName()), { force: true });
    }
  });
  turn = result.catch(() => {});
  return result;
}

/** As with the daemon's record, each contender writes its own file and then looks for others. */
async function acquire(folder: string): Promise<void> {
  const deadline = performance.now() + longestWaitMs;
  try {
    while (!claim(folder)) {
      if (performance.now() > deadline) throw new Error('another Ghost holds the lock');
      await sleep(Math.random() * 20);
    }
  } catch (cause) {
    // The step can then still read and report, and its writes say what is wrong.
    if (hasErrorCode(cause, 'ENOSPC', 'EDQUOT')) return;
    const message = 'Could not lock .ghost/ for writing.\nCheck its permissions, or run `ghost stop`.';
    throw new GhostError('state-locked', message, { cause });
  }
}

function claim(folder: string): boolean {
  const own = join(folder, ownName());
  mkdirSync(folder, { recursive: true });
  writeFileSync(own, '');
  const others = readdirSync(folder)
    .map((name) => join(folder, name))
    .filter((path) => path !== own);
  const abandoned = others.filter((path) => isAbandoned(path, longestStepMs));
  const isFree = abandoned.length === others.length;
  for (const path of isFree ? abandoned : [own]) rmSync(path, { recursive: true, force: true });
  return isFree;
}
