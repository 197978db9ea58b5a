// Makes sure that a project has one daemon.

import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { GhostError } from '../project/error.js';
import { identifySelf } from './daemon-process.js';
import {
  type DaemonRecord,
  liveRecords,
  recordPath,
  removeDeadRecords,
  removeRecord,
  writeRecord,
} from './daemon-record.js';
import { prepareStateFolder } from './state-folder.js';

export interface DaemonLock {
  readonly record: Readonly<DaemonRecord>;
  update(change: Partial<DaemonRecord>): void;
  release(): void;
}

const upkeepMs = 1000;
const maxAttempts = 100;

/**
 * Makes this process the project's one daemon, or throws `already-running`.
 * `onLost` is called when the project is gone, or another daemon began while `.ghost/` was missing.
 */
export async function lockDaemon(root: string, onLost: (error: unknown) => void): Promise<DaemonLock> {
  const counts = { files: 0, symbols: 0, checks: 0, testsKept: 0 };
  const since = new Date().toISOString();
  const record: DaemonRecord = { ...identifySelf(), root, state: 'starting', since, ...counts };
  await claim(record);
  let timer: NodeJS.Timeout | undefined = setTimeout(keepUp, upkeepMs).unref();

  let wasMissing = false;

  // `git clean` takes `.ghost/` away, and `ghost stop` must still find the daemon.
  async function keepUp(): Promise<void> {
    try {
      if (!existsSync(root))
        throw new GhostError('project-gone', `${root} is gone.\nStart Ghost again where the project is now.`);
      const isMissing = !existsSync(recordPath(record));
      // Not at first sight: the whole project may be on its way out, and a claim would bring its folder back.
      if (isMissing && wasMissing) await claim(record);
      wasMissing = isMissing && !wasMissing;
    } catch (error) {
      if (!(error instanceof GhostError && error.code === 'write-failed')) return onLost(error);
    }
    timer?.refresh();
  }

  return {
    record,
    update(change) {
      Object.assign(record, change);
      try {
        if (existsSync(recordPath(record))) writeRecord(record);
      } catch {
        // On a full disk the counts go stale, and the lock holds.
      }
    },
    release() {
      clearTimeout(timer);
      timer = undefined;
      removeRecord(record);
    },
  };
}

/**
 * Each contender writes its own record and then looks for others, so of two at least one sees its rival.
 * Unlike a shared lock file, nothing stale has to be taken over, which is where two can both win.
 */
async function claim(record: DaemonRecord): Promise<void> {
  await prepareStateFolder(record.root);
  for (let attempt = 1; ; attempt++) {
    writeRecord({ ...record, state: 'claiming' });
    const rivals = liveRecords(record.root).filter(({ pid }) => pid !== record.pid);
    if (rivals.length === 0) break;
    removeRecord(record);
    const holder = rivals.find(({ state }) => state !== 'claiming' || attempt === maxAttempts);
    if (holder) {
      throw new GhostError(
        'already-running',
        `Ghost is already watching this project (pid ${holder.pid}).\n` +
          'Follow it with `ghost logs -f`, or end it with `ghost stop`.',
      );
    }
    await sleep(Math.random() * 100);
  }
  writeRecord(record);
  removeDeadRecords(record.root);
}
