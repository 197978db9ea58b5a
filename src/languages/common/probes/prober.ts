// What instruments code in every language. A language walks its own syntax tree, and tells the `Prober` of each
// symbol where the branches are and what to mutate.
import MagicString from 'magic-string';
import type { TextRange } from '../../../contracts/code-model.js';
import type { Branch, Comparison, CoverageOnly, Instrumented, Mutant } from '../../../contracts/probes.js';
import { Lines } from '../../../graph/lines.js';

/** What goes before and after a piece of code. Neither has a line break. */
export type Wrapper = [before: string, after: string];

const maxMutantsPerSymbol = 100;
const maxExcerptLength = 120;
const wordCharacter = /[\p{ID_Continue}$\uD800-\uDFFF]/u;

/** Walks twice: the first walk only counts each symbol's mutants, so that the second can spread its choice. */
export function instrumentText(
  text: string,
  walk: (splicer: Splicer) => void,
  coverage?: CoverageOnly,
): Instrumented {
  const count = new Splicer(text, new Map());
  if (!coverage) walk(count);
  const splicer = new Splicer(text, count.offered, coverage?.firstBranch);
  walk(splicer);
  const { branches, comparisons, mutants } = splicer;
  return { text: splicer.toString(), branches, comparisons, mutants };
}

/** Numbers the branches and mutants of one symbol. */
export class Prober {
  constructor(
    readonly splicer: Splicer,
    readonly symbol: string,
  ) {}

  addBranch(kind: Branch['kind'], { start, end }: TextRange): number {
    const { branches, firstBranch, lines, text } = this.splicer;
    const id = firstBranch + branches.length;
    const head = text.slice(start, Math.min(end, start + 8 * maxExcerptLength));
    branches.push({ id, symbol: this.symbol, line: lines.at(start), kind, text: shorten(head) });
    return id;
  }

  /** Gives the id of the way taken when the condition holds. The other way has the next id. */
  addBothWays(condition: TextRange): number {
    const id = this.addBranch('true', condition);
    this.addBranch('false', condition);
    return id;
  }

  addComparison(operator: TextRange): number {
    const { comparisons, lines } = this.splicer;
    const id = comparisons.length;
    comparisons.push({ id, symbol: this.symbol, line: lines.at(operator.start) });
    return id;
  }

  /** Offers a mutant that puts `replacement` in place of `changed`, within `whole`. Gives its id if it is taken. */
  offerMutant(whole: TextRange, replacement: string, changed: TextRange = whole): number | undefined {
    if (!this.splicer.takesMutant(this.symbol)) return undefined;
    const { mutants, lines, text } = this.splicer;
    const before = text.slice(Math.max(whole.start, changed.start - maxExcerptLength / 2), changed.start);
    const after = text.slice(changed.end, Math.min(whole.end, changed.end + maxExcerptLength));
    const id = mutants.length;
    mutants.push({
      id,
      symbol: this.symbol,
      line: lines.at(changed.start),
      original: shorten(before + text.slice(changed.start, changed.end) + after),
      replacement: shorten(before + replacement + after),
    });
    return id;
  }
}

/** One file's text as it is edited, with what it holds so far. Edits nest correctly when outer nodes come first. */
export class Splicer {
  readonly branches: Branch[] = [];
  readonly comparisons: Comparison[] = [];
  readonly mutants: Mutant[] = [];
  readonly offered = new Map<string, number>();
  readonly lines: Lines;
  private readonly output: MagicString;

  constructor(
    readonly text: string,
    private readonly totals: ReadonlyMap<string, number>,
    readonly firstBranch = 0,
  ) {
    this.output = new MagicString(text);
    this.lines = new Lines(text);
  }

  /** Counts an offer. Of a symbol with too many mutants, evenly spaced ones are taken. */
  takesMutant(symbol: string): boolean {
    const position = this.offered.get(symbol) ?? 0;
    this.offered.set(symbol, position + 1);
    const total = this.totals.get(symbol);
    return total !== undefined && (position * maxMutantsPerSymbol) % total < maxMutantsPerSymbol;
  }

  wrap({ start, end }: TextRange, before: string, after: string): void {
    // `return"a"` must not become one word with what is put before the string.
    const gap = wordCharacter.test(this.text[start - 1] ?? '') ? ' ' : '';
    this.output.appendRight(start, gap + before);
    this.output.prependLeft(end, after);
  }

  /** Comes before any wrapper that opens here, and after any that closes here. */
  insert(at: number, code: string): void {
    this.output.appendLeft(at, code);
  }

  /** Keeps the line breaks of what it replaces. */
  replace({ start, end }: TextRange, code: string): void {
    this.output.update(start, end, code + this.text.slice(start, end).replace(/[^\n]/g, ''));
  }

  toString(): string {
    return this.output.toString();
  }
}

function shorten(code: string): string {
  const line = code.replace(/\s+/g, (space) => (space.includes('\n') ? ' ' : space)).trim();
  return line.length > maxExcerptLength ? `${line.slice(0, maxExcerptLength)}…` : line;
}
