// .ghost/unconfirmed/: the symbols whose new tests have not run beside all the test files that share their modules.

import { shortHash } from '../project/hash.js';
import { withStateLock } from './lock.js';
import { Records } from './records.js';

export interface Unconfirmed {
  file: string;
  symbols: string[];
  /** In milliseconds since 1970. */
  writtenAt: number;
}

export const unconfirmed = new Records<Unconfirmed>(
  'unconfirmed',
  ({ file, symbols }) => typeof file === 'string' && Array.isArray(symbols),
);

export function noteUnconfirmed(root: string, file: string, symbols: string[]): Promise<void> {
  return withStateLock(root, async () => {
    const earlier = (await unconfirmed.read(root, shortHash(file)))?.symbols ?? [];
    const record = { file, symbols: [...new Set([...earlier, ...symbols])], writtenAt: Date.now() };
    await unconfirmed.write(root, shortHash(file), record);
  });
}

/** A record stays if more tests were written meanwhile. */
export function noteConfirmed(root: string, { file, writtenAt }: Unconfirmed): Promise<void> {
  return withStateLock(root, async () => {
    const now = await unconfirmed.read(root, shortHash(file));
    if (now?.writtenAt === writtenAt) await unconfirmed.remove(root, shortHash(file));
  });
}
