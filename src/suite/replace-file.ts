// Replaces a file atomically, unless somebody has changed it meanwhile.
import { chownSync, mkdirSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { hasErrorCode } from '../project/error.js';
import { writeAtomically, writeFailure } from '../project/write-file.js';
import { draftPath } from '../state/drafts.js';

/**
 * Gives a file new content, or with none deletes it, unless it no longer holds `expected`. All that is slow comes
 * first, so that only two system calls lie between the last look and the change.
 */
export async function replaceFile(
  root: string,
  path: string,
  expected: Buffer | undefined,
  content: Buffer | undefined,
): Promise<boolean> {
  const full = join(root, path);
  const draft = draftPath(root);
  try {
    if (content) await writeDraft(draft, full, content);
    const now = readBytes(full);
    const isAsExpected = now && expected ? now.equals(expected) : now === expected;
    if (!isAsExpected) return false;
    if (!content) rmSync(full, { force: true });
    else if (!tryRename(draft, full)) await writeAtomically(full, content);
    return true;
  } catch (error) {
    throw writeFailure(path, error);
  } finally {
    rmSync(draft, { force: true });
  }
}

export function readBytes(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch (error) {
    if (hasErrorCode(error, 'ENOENT', 'ENOTDIR')) return undefined;
    throw error;
  }
}

async function writeDraft(draft: string, target: string, content: Buffer): Promise<void> {
  const old = statSync(target, { throwIfNoEntry: false });
  await writeAtomically(draft, content, old?.mode);
  if (old && process.getuid?.() === 0) chownSync(draft, old.uid, old.gid);
  mkdirSync(dirname(target), { recursive: true });
}

/** False if the two are on different file systems. */
function tryRename(from: string, to: string): boolean {
  try {
    renameSync(from, to);
    return true;
  } catch (error) {
    if (hasErrorCode(error, 'EXDEV')) return false;
    throw error;
  }
}
