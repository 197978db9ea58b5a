// Writes files atomically, and explains a write that failed.

import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { errorMessage, GhostError, hasErrorCode } from './error.js';

// Node ignores this signal, so that a write past `ulimit -f` fails with EFBIG. write-file-atomic listens for it
// during each write, and the last listener to go would leave the system's default, which kills the process.
process.on('SIGXFSZ', () => {});

/** Readers see the old content or the new, never a part. Creates the folder. */
export async function writeAtomically(path: string, content: string | Buffer, mode?: number): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFileAtomic(path, content, mode === undefined ? {} : { mode });
  } catch (error) {
    throw writeFailure(path, error);
  }
}

export function writeFailure(path: string, error: unknown): GhostError {
  const cause = error instanceof GhostError ? error.cause : error;
  const why = hasErrorCode(cause, 'ENOSPC', 'EDQUOT')
    ? 'the disk is full. What was there is unharmed.\nFree some space, and then save or run the command again.'
    : `${errorMessage(cause)}\nCheck the free space and the folder's permissions.`;
  return new GhostError('write-failed', `Could not write ${path}: ${why}`, { cause });
}
