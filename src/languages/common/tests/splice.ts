// Changes a text by replacing ranges of it.
import type { TextRange } from '../../../contracts/code-model.js';

export interface Splice extends TextRange {
  text: string;
}

/** Gives the part `within`, changed. Of two splices that overlap, the outer one wins. */
export function applySplices(text: string, splices: Splice[], within?: TextRange): string {
  const { start, end } = within ?? { start: 0, end: text.length };
  const width = (splice: Splice) =>
    splice.end === splice.start ? text.length + 1 : splice.end - splice.start;
  let result = '';
  let done = start;
  for (const splice of splices.toSorted((a, b) => a.start - b.start || width(b) - width(a))) {
    if (splice.start < done || splice.end > end) continue;
    result += text.slice(done, splice.start) + splice.text;
    done = splice.end;
  }
  return result + text.slice(done, end);
}

export function insertion(at: number, text: string): Splice {
  return { start: at, end: at, text };
}

const deepestNesting = 8;

/** Asks again after each round, because a splice hides those inside it. */
export function rewrite(text: string, findSplices: (text: string) => Splice[]): string {
  let current = text;
  for (let round = 0; round < deepestNesting; round++) {
    const next = applySplices(current, findSplices(current));
    if (next === current) break;
    current = next;
  }
  return current;
}
