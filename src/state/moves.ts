// .ghost/moves/: the uncommitted renamings and moves that a file's last good version has taken in.

import type { SymbolId } from '../contracts/code-model.js';
import { shortHash } from '../project/hash.js';
import { Records } from './records.js';

export interface NotedMove {
  from: SymbolId;
  /** Its name in the record's file. */
  name: string;
}

export const moveRecords = new Records<{ file: string; moves: NotedMove[] }>(
  'moves',
  ({ file, moves }) =>
    typeof file === 'string' &&
    Array.isArray(moves) &&
    moves.every((move) => typeof move?.from?.file === 'string'),
);

export async function readMoves(root: string, file: string): Promise<NotedMove[]> {
  return (await moveRecords.read(root, shortHash(file)))?.moves ?? [];
}

export function writeMoves(root: string, file: string, moves: NotedMove[]): Promise<void> {
  return moveRecords.write(root, shortHash(file), { file, moves });
}
