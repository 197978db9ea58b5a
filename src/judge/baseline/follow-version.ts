// Which version a file is compared with, once an edit or git has changed it. It reads and writes nothing.

import { applyPatch, diffLines, structuredPatch } from 'diff';
import type { SeenVersion, Snapshot } from '../../state/snapshots.js';

/** A file as it is now. */
export interface FileState {
  content: Buffer;
  committed?: Buffer;
  revision: string;
}

const mostEarlier = 8;
/** More differing lines than this are a rewrite, which no other version will hold. */
const mostEditedLines = 400;

/** The snapshot that holds for the file as it is now. Nothing if neither Ghost nor git knows a version of it. */
export function followVersion(stored: Snapshot | undefined, now: FileState): Snapshot | undefined {
  const { content, committed, revision } = now;
  const seen = stored ? [stored.current, ...stored.earlier] : [];
  const good = chooseGoodVersion(stored, seen, now);
  if (!good) return undefined;
  // What an edit replaces does not come back by itself, unless it is committed.
  const isReplaced = (version: SeenVersion) =>
    version === stored?.current && isEdit(stored, now) && !isSameText(version.content, committed);
  const earlier = seen.filter((version) => !isSameText(version.content, content) && !isReplaced(version));
  return { current: { content, good, committed }, earlier: earlier.slice(0, mostEarlier), revision };
}

/** Git may check a file out with other line ends. */
export function isSameText(one: Buffer | undefined, other: Buffer | undefined): boolean {
  if (!one || !other) return one === other;
  return one.equals(other) || toText(one) === toText(other);
}

function chooseGoodVersion(
  stored: Snapshot | undefined,
  seen: SeenVersion[],
  now: FileState,
): Buffer | undefined {
  const { content, committed } = now;
  const known = findSeen(seen, content);
  if (known) return known.good;
  if (!committed) return stored?.current.good;
  // On a file that was as committed, an edit may be a stash from another commit.
  if (stored && isEdit(stored, now) && !isSameText(stored.current.content, committed))
    return stored.current.good;
  const base = findSeen(seen, committed)?.good ?? undoUnacceptedEdit(seen, committed) ?? committed;
  if (isSameText(content, committed)) return base;
  const fromElsewhere = seen.filter((version) => !isSameText(version.committed, committed));
  return redoAcceptedEdit(fromElsewhere, base, content) ?? base;
}

/** Whether the file is the one that was last seen, with more work on top of the same commit. */
function isEdit({ current, earlier, revision }: Snapshot, { content, committed }: FileState): boolean {
  if (isSameText(content, committed) || findSeen(earlier, content)) return false;
  if (revision === undefined) return true;
  return isSameText(current.committed, committed) || isSameText(current.content, committed);
}

function findSeen(seen: SeenVersion[], content: Buffer): SeenVersion | undefined {
  return seen.find((version) => isSameText(version.content, content));
}

/** An edit that was committed with its finding open is still one after a rebase, a merge or a cherry-pick. */
function undoUnacceptedEdit(seen: SeenVersion[], committed: Buffer): Buffer | undefined {
  for (const { content, good } of seen) {
    const undone = undoEdit(committed, good, content);
    if (undone) return undone;
  }
  return undefined;
}

/** Work that was good before it was stashed is still good when it is popped onto another commit. */
function redoAcceptedEdit(seen: SeenVersion[], base: Buffer, content: Buffer): Buffer | undefined {
  for (const { committed, good } of seen) {
    const holdsEdit = committed && undoEdit(content, committed, good);
    const redone = holdsEdit && applyEdit(base, committed, good);
    if (redone) return redone;
  }
  return undefined;
}

/** Takes back in `target` the edit that led from `before` to `after`. Nothing if `target` does not hold it. */
function undoEdit(target: Buffer, before: Buffer, after: Buffer): Buffer | undefined {
  const undone = applyEdit(target, after, before);
  // Lines that the edit deleted can be put back into any text, even one that still has them.
  return undone && countEditedLines(after, target) <= countEditedLines(before, target) ? undone : undefined;
}

function countEditedLines(before: Buffer, after: Buffer): number {
  const parts = diffLines(toText(before), toText(after), { maxEditLength: 2 * mostEditedLines });
  const edited = parts?.filter(({ added, removed }) => added || removed);
  return edited?.reduce((sum, { count }) => sum + count, 0) ?? Number.POSITIVE_INFINITY;
}

/** Makes in `target` the edit that led from `before` to `after`. Nothing if there is none, or its lines are not there. */
function applyEdit(target: Buffer, before: Buffer, after: Buffer): Buffer | undefined {
  if (isSameText(before, after)) return undefined;
  const options = { context: 1, maxEditLength: mostEditedLines };
  const patch = structuredPatch('', '', toText(before), toText(after), '', '', options);
  const patched = patch && applyPatch(toText(target), patch);
  return typeof patched === 'string' ? Buffer.from(patched, 'latin1') : undefined;
}

function toText(bytes: Buffer): string {
  return bytes.toString('latin1').replaceAll('\r\n', '\n');
}
