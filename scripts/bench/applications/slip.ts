// A slip is one small edit of a public symbol, of the kind that people make by mistake.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Checkout, pathInCopy, saveFiles } from './checkout.js';

export interface Slip {
  kind: 'deleted statement' | 'negated condition' | 'off by one' | 'dropped await' | 'another field';
  /** Relative to the project's folder. */
  file: string;
  /** As in `slugify` or `Cart.total`. */
  symbol: string;
  symbolLines: [first: number, last: number];
  line: number;
  /** Where `before` stands in the file's text. */
  offset: number;
  before: string;
  after: string;
  /** Set in the file of slips, by whoever has read it. */
  changesNothing?: boolean;
}

export interface Candidate {
  slip: Slip;
  /** Names the statement that holds the edit. */
  probe: string;
}

export interface Analysis {
  candidates: Candidate[];
  /** The public ones that hold a function. */
  symbols: { name: string; probe: string }[];
  /** The file's text with a call at each symbol's start and before each candidate's statement, which logs the probe and the running test file. */
  probed: string;
}

export function readSource(checkout: Checkout, file: string): string {
  return new TextDecoder().decode(readFileSync(pathInCopy(checkout, join(checkout.project, file))));
}

export function fitsSource(checkout: Checkout, slip: Slip): boolean {
  return readSource(checkout, slip.file).startsWith(slip.before, slip.offset);
}

/** Returns the function that undoes it. `text` is the file's without any slip. */
export function saveSlip(checkout: Checkout, slip: Slip, text = readSource(checkout, slip.file)): () => void {
  const { file, offset, before, after } = slip;
  return saveFiles(checkout, { [file]: text.slice(0, offset) + after + text.slice(offset + before.length) });
}

export function describeSlip({ file, line, symbol, kind, before, after }: Slip): string {
  const quote = (code: string) => JSON.stringify(code.replace(/\s+/g, ' ').slice(0, 70));
  return `${file}:${line} ${symbol}, ${kind}: ${quote(before)} to ${quote(after)}`;
}
