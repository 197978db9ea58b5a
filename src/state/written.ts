// Stores which symbols the write lane has finished.
import { shortHash } from '../project/hash.js';
import { Records } from './records.js';

/** For each symbol of a file that the write lane has finished: what it saw, and whether it left tests or why not. */
export type WrittenSymbols = Record<string, { stamp: string; tested: boolean; skip?: SkipReason }>;

export interface SkipReason {
  /** The cause, and on a second line the remedy. */
  reason: string;
  /** Nothing is amiss: the person's own tests run it. */
  isRoutine?: boolean;
}

const files = new Records<{ file: string; symbols: WrittenSymbols }>('written', ({ symbols }) =>
  Boolean(symbols),
);

export async function readWritten(root: string, file: string): Promise<WrittenSymbols> {
  return { ...(await files.read(root, shortHash(file)))?.symbols };
}

export async function noteWritten(root: string, file: string, symbols: WrittenSymbols): Promise<void> {
  await files.write(root, shortHash(file), {
    file,
    symbols: { ...(await readWritten(root, file)), ...symbols },
  });
}

/** The code of each file on which `generate --all` ended with work still to do. */
const unfinished = new Records<{ codeHash: string }>(
  'unfinished',
  ({ codeHash }) => typeof codeHash === 'string',
);

export async function wasLeftUnfinished(root: string, file: string, codeHash: string): Promise<boolean> {
  return (await unfinished.read(root, shortHash(file)))?.codeHash === codeHash;
}

/** Without a hash, the file is finished. */
export function noteUnfinished(root: string, file: string, codeHash?: string): Promise<void> {
  if (!codeHash) return unfinished.remove(root, shortHash(file));
  return unfinished.write(root, shortHash(file), { codeHash });
}
