// Reads and moves the last good version of source files. Git is asked only if the commit has moved since the snapshot.

import { join } from 'node:path';
import type { CodeIndex, IndexUpdate } from '../../analyse/code-index.js';
import { groupBySubmodule, stampRevision } from '../../project/checkouts.js';
import { readCommittedFiles } from '../../project/uncommitted.js';
import { readFindings } from '../../state/findings.js';
import { loadSnapshot, readSnapshot, type Snapshot, storeSnapshot } from '../../state/snapshots.js';
import { type FileState, followVersion, isSameText } from './follow-version.js';

interface Found extends FileState {
  stored?: Snapshot;
}

/** The last good version of each of the files that has one, given what the index holds of it now. */
export async function readGoodVersions(
  root: string,
  index: CodeIndex,
  files: string[],
): Promise<Map<string, Buffer>> {
  const good = new Map<string, Buffer>();
  const contents = new Map<string, Buffer>();
  const unread: string[] = [];
  for (const file of files) {
    const content = index.bytes(file);
    const last = content ? undefined : await readSnapshot(root, file);
    if (content) contents.set(file, content);
    else if (last) good.set(file, last);
    else unread.push(file);
  }
  for (const [file, { stored, ...now }] of await lookUp(root, contents)) {
    const snapshot = followVersion(stored, now);
    if (snapshot) good.set(file, snapshot.current.good);
  }
  return new Map([...good, ...(await readCommittedFiles(root, unread))]);
}

/**
 * Notes that the files have these contents, so that each is known when git brings it back. `chooseGood` may give one a
 * new last good version; it gets the one that holds so far.
 */
export async function noteVersions(
  root: string,
  contents: Map<string, Buffer>,
  chooseGood?: (file: string, good: Buffer | undefined) => Buffer | undefined | Promise<Buffer | undefined>,
): Promise<void> {
  for (const [file, { stored, ...now }] of await lookUp(root, contents)) {
    const followed = followVersion(stored, now);
    const good = (await chooseGood?.(file, followed?.current.good)) ?? followed?.current.good;
    if (!good) continue;
    const { revision, ...version } = now;
    await storeSnapshot(root, file, {
      current: { ...version, good },
      earlier: followed?.earlier ?? [],
      revision,
    });
  }
}

/**
 * A save keeps the last good version, though it repeats a version that was good once: only a return to the committed
 * one is no edit. It writes only at the first save since a commit, and at such a repeat.
 */
export async function noteSave(root: string, file: string, before: Buffer, after: Buffer): Promise<void> {
  const { stored, content, ...git } = (await lookUp(root, new Map([[file, before]]))).get(file) as Found;
  const recognised = followVersion(stored, { ...git, content: after });
  const isRepeat = !isSameText(recognised?.current.good, stored?.current.good);
  const isCommitted = isSameText(after, git.committed);
  const hasCommitMoved = stored?.revision !== git.revision;
  if (!hasCommitMoved && (isCommitted || !isRepeat)) return;

  // The save may have been committed before Ghost heard of it, which makes it no better.
  const isJustCommitted = isCommitted && !isSameText(stored?.current.committed, after);
  const committed = isJustCommitted ? (stored?.current.committed ?? before) : git.committed;
  const followed = followVersion(stored, { ...git, content, committed });
  // With no commit, what was there before the first save is the best guess.
  const last = followed?.current ?? { content, good: content };
  const earlier = followed?.earlier ?? [];
  if (isCommitted && !isJustCommitted) {
    await storeSnapshot(root, file, { current: last, earlier, revision: git.revision });
    return;
  }
  const mayComeBack = isSameText(before, committed) ? [last, ...earlier] : earlier;
  await storeSnapshot(root, file, {
    current: { content: after, good: last.good, committed: git.committed },
    earlier: mayComeBack.filter((version) => !isSameText(version.content, after)),
    revision: git.revision,
  });
}

/** Follows the files that have a snapshot. The others need none, unless there is no repository to hold their earlier version. */
export async function noteBulkChange(root: string, index: CodeIndex, updates: IndexUpdate[]): Promise<void> {
  const hasRepository = stampRevision(root) !== '';
  const contents = new Map<string, Buffer>();
  const before = new Map<string, Buffer | undefined>();
  for (const update of updates) {
    if (update.status !== 'updated' || update.after.test) continue;
    if (!hasRepository) before.set(update.path, update.before?.bytes);
    else if (!(await readSnapshot(root, update.path))) continue;
    contents.set(update.path, index.bytes(update.path) as Buffer);
  }
  await noteVersions(root, contents, (file, good) => good ?? before.get(file));
}

/** What Ghost and git hold of each file. */
async function lookUp(root: string, contents: Map<string, Buffer>): Promise<Map<string, Found>> {
  const found = new Map<string, Found>();
  for (const [submodule, files] of groupBySubmodule(root, contents.keys())) {
    const revision = stampRevision(join(root, submodule));
    for (const file of files) {
      const stored = await loadSnapshot(root, file);
      const committed = stored?.current.committed;
      found.set(file, { stored, content: contents.get(file) as Buffer, committed, revision });
    }
  }
  const outdated = [...found].filter(([, { stored, revision }]) => stored?.revision !== revision);
  const tracked = outdated.filter(([, { revision }]) => revision).map(([file]) => file);
  const committed = await readCommittedFiles(root, tracked);
  for (const [file, one] of outdated) {
    one.committed = committed.get(file);
    // Nothing says which commit an earlier release's snapshot belongs to, so only an open finding sets it against this one.
    const isDoubtful =
      one.stored && one.stored.revision === undefined && isSameText(one.content, one.committed);
    if (one.stored && isDoubtful && (await readFindings(root)).some((finding) => finding.file === file))
      one.stored = { ...one.stored, current: { ...one.stored.current, content: one.content } };
  }
  return found;
}
