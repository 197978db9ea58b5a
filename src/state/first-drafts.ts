// .ghost/first-drafts/: for each symbol that is a first draft, the code for which its tests were written.

import type { SymbolId } from '../contracts/code-model.js';
import { shortHash } from '../project/hash.js';
import { Records } from './records.js';

export interface FirstDraft extends SymbolId {
  /** The first drafts in other files that it uses. */
  uses: SymbolId[];
  /** Of its code and theirs. */
  hash: string;
  /** It was not in its file when the others were noted. A stash may bring it back, with its tests. */
  wasAway?: boolean;
}

export const draftRecords = new Records<{ drafts: FirstDraft[] }>(
  'first-drafts',
  ({ drafts }) => Array.isArray(drafts) && drafts.every((draft) => Array.isArray(draft?.uses)),
);

export async function readFirstDrafts(root: string, file: string): Promise<FirstDraft[]> {
  return (await draftRecords.read(root, shortHash(file)))?.drafts ?? [];
}

export async function readAllFirstDrafts(root: string): Promise<FirstDraft[]> {
  return (await draftRecords.all(root)).flatMap(({ drafts }) => drafts);
}

export function writeFirstDrafts(root: string, file: string, drafts: FirstDraft[]): Promise<void> {
  if (drafts.length === 0) return draftRecords.remove(root, shortHash(file));
  return draftRecords.write(root, shortHash(file), { drafts });
}
