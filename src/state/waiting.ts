// .ghost/waiting/: tests that are set aside until their code comes back.

import type { CodeSymbol } from '../contracts/code-model.js';
import type { Basis } from '../contracts/finding.js';
import type { Subject, TestCode } from '../contracts/test-syntax.js';
import { shortHash } from '../project/hash.js';
import { Records } from './records.js';

/** Tests that are in no file for now: their symbol went, or the bug that they showed was just fixed. */
export interface Waiting {
  from: Subject;
  tests: { test: TestCode; basis: Basis; accepted?: boolean }[];
}

export const waiting = new Records<Waiting>(
  'waiting',
  ({ from, tests }) => Boolean(from?.symbol) && Array.isArray(tests),
);

/** By the shape of the code that they wait for, so that they are found again under another name or in another file. */
export async function setAside(root: string, { from, tests }: Waiting, awaited = from.symbol): Promise<void> {
  const earlier = (await readWaiting(root, awaited))?.tests ?? [];
  const others = earlier.filter(({ test }) => !tests.some((added) => added.test.code === test.code));
  await waiting.write(root, keyWaiting(awaited), { from, tests: [...others, ...tests] });
}

export function readWaiting(root: string, symbol: CodeSymbol): Promise<Waiting | undefined> {
  return waiting.read(root, keyWaiting(symbol));
}

export function clearWaiting(root: string, symbol: CodeSymbol): Promise<void> {
  return waiting.remove(root, keyWaiting(symbol));
}

const keyWaiting = (symbol: CodeSymbol): string => shortHash(symbol.kind, symbol.shapeHash);
