import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { GhostError, messageOf } from './error.js';

/** Readers see the old content or the new, never a part. Creates the folder. */
export async function writeAtomically(path: string, content: string | Buffer, mode?: number): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFileAtomic(path, content, mode === undefined ? {} : { mode });
  } catch (error) {
    throw new GhostError(
      'write-failed',
      `Could not write ${path}: ${messageOf(error)}\nCheck the free space and the folder's permissions.`,
      { cause: error },
    );
  }
}
