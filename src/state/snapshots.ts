// .ghost/good/: the last good version of each source file.

import { shortHash } from '../project/hash.js';
import { Records } from './records.js';

const snapshots = new Records<{ file: string; base64: string }>(
  'good',
  ({ base64 }) => typeof base64 === 'string',
);

/** The last version of a file that broke no test. */
export async function readSnapshot(root: string, file: string): Promise<Buffer | undefined> {
  const record = await snapshots.read(root, shortHash(file));
  return record && Buffer.from(record.base64, 'base64');
}

export async function saveSnapshot(root: string, file: string, bytes: Buffer): Promise<void> {
  if ((await readSnapshot(root, file))?.equals(bytes)) return;
  await snapshots.write(root, shortHash(file), { file, base64: bytes.toString('base64') });
}

export function dropSnapshot(root: string, file: string): Promise<void> {
  return snapshots.remove(root, shortHash(file));
}
