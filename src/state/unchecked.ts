// .ghost/unchecked/: the changed symbols that the last check of each file left out.

import type { UncheckedSymbol } from '../contracts/events.js';
import { shortHash } from '../project/hash.js';
import { Records } from './records.js';

/** The stages of a check that can leave a symbol out. Each answers for its own records. */
export type CheckStage = 'comparison' | 'untried' | 'examples';

export interface UncheckedFile {
  file: string;
  stage: CheckStage;
  /** Of the file, as it was checked. */
  codeHash?: string;
  symbols: UncheckedSymbol[];
  /** A later check is to compare it with its last good version, however often it is saved meanwhile. */
  isWaiting: boolean;
}

const records = new Records<UncheckedFile>(
  'unchecked',
  ({ file, stage, symbols }) =>
    typeof file === 'string' && typeof stage === 'string' && Array.isArray(symbols) && symbols.every(isWhole),
);

function isWhole(one: Partial<UncheckedSymbol> | null): boolean {
  return [one?.file, one?.symbol, one?.reason].every((field) => typeof field === 'string');
}

export function readUncheckedFiles(root: string): Promise<UncheckedFile[]> {
  return records.all(root);
}

/** By file and line. */
export async function readUncheckedSymbols(root: string): Promise<UncheckedSymbol[]> {
  const symbols = (await records.all(root)).flatMap((record) => record.symbols);
  return symbols.sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line);
}

export function saveUncheckedFile(root: string, record: UncheckedFile): Promise<void> {
  return records.write(root, shortHash(record.file, record.stage), record);
}

export function dropUncheckedFile(root: string, { file, stage }: UncheckedFile): Promise<void> {
  return records.remove(root, shortHash(file, stage));
}

/** The files whose comparison with their last good version is still owed. */
export async function listWaitingFiles(root: string): Promise<string[]> {
  return (await records.all(root)).filter(({ isWaiting }) => isWaiting).map(({ file }) => file);
}

export async function markWaiting(root: string, file: string): Promise<void> {
  const stage = 'comparison';
  const stored = await records.read(root, shortHash(file, stage));
  await saveUncheckedFile(root, { file, stage, symbols: [], ...stored, isWaiting: true });
}

/** For symbols that were unchecked for want of a test, and now have one. */
export async function dropUntriedSymbols(root: string, file: string, names: string[]): Promise<void> {
  const stored = await records.read(root, shortHash(file, 'untried'));
  if (!stored) return;
  const symbols = stored.symbols.filter(({ symbol }) => !names.includes(symbol));
  if (symbols.length === 0) await dropUncheckedFile(root, stored);
  else await saveUncheckedFile(root, { ...stored, symbols });
}
