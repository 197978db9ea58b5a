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
  /** It stays though its file is gone, which may only be on another branch. */
  isNeeded?: boolean;
  /** It stays for as long as the file is there. */
  mayBeNeeded?: boolean;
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
    ...(await listOld(snapshots, (record) => {
      const isNeeded = holdsUnacceptedEdit(record);
      return { file: record.file, isNeeded, mayBeNeeded: isNeeded === undefined };
    })),
  ];
  const present = new Set(
    old.map(({ file }) => file).filter((file): file is string => isInProject(root, file)),
  );
  const uncommitted = present.size > 0 ? await listUncommittedFiles(root, [...present]) : [];
  // With no commit, these records are all that there is to compare with.
  const unsettled = new Set(uncommitted ?? present);
  for (const { file = '', isNeeded, mayBeNeeded, remove } of old) {
    const stays = isNeeded || (present.has(file) && (mayBeNeeded || unsettled.has(file)));
    // In a folder that cannot be written, an old record does no harm.
    if (!stays) await remove().catch(() => {});
  }
}

/** A damaged record may name anything, and git is run in the checkout that holds the file. */
function isInProject(root: string, file: unknown): boolean {
  return typeof file === 'string' && file !== '' && !file.split('/').includes('..') && isOnDisk(root, file);
}
