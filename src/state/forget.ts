// Removes from .ghost/ what it remembers of files that have long been committed or deleted.

import { isOnDisk } from '../project/folders.js';
import { listUncommittedFiles } from '../project/uncommitted.js';
import { awayRecords, longestAbsenceMs } from './away.js';
import { draftRecords } from './first-drafts.js';
import { moveRecords } from './moves.js';
import type { Records } from './records.js';
import { holdsUnacceptedEdit, snapshots } from './snapshots.js';
import { unconfirmed } from './unconfirmed.js';

interface Outlived {
  /** Nothing if the record may go whatever has become of its file. */
  file?: string;
  /** It is needed for as long as the file is there. */
  isNeeded?: boolean;
  remove(): Promise<void>;
}

/** Only what has not changed for a week, since a stash or another branch may bring a file back. */
export async function forgetSettledFiles(root: string): Promise<void> {
  const listOld = async <T>(records: Records<T>, describe: (record: T) => Omit<Outlived, 'remove'>) =>
    (await records.olderThan(root, longestAbsenceMs)).map(
      ([key, record]): Outlived => ({ ...describe(record), remove: () => records.remove(root, key) }),
    );
  const old = [
    ...(await listOld(awayRecords, () => ({}))),
    ...(await listOld(draftRecords, ({ drafts }) => ({ file: drafts[0]?.file }))),
    ...(await listOld(moveRecords, ({ file }) => ({ file }))),
    ...(await listOld(unconfirmed, ({ file }) => ({ file }))),
    ...(await listOld(snapshots, (record) => ({ file: record.file, isNeeded: holdsUnacceptedEdit(record) }))),
  ];
  const present = new Set(old.flatMap(({ file }) => (file && isOnDisk(root, file) ? file : [])));
  const uncommitted = present.size > 0 ? await listUncommittedFiles(root, [...present]) : [];
  // With no commit, these records are all that there is to compare with.
  const unsettled = new Set(uncommitted ?? present);
  for (const { file = '', isNeeded, remove } of old) {
    const stays = present.has(file) && (isNeeded || unsettled.has(file));
    // In a folder that cannot be written, an old record does no harm.
    if (!stays) await remove().catch(() => {});
  }
}
