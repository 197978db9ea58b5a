import MagicString from 'magic-string';
import type { Branch, Comparison, CoverageOnly, Instrumented, Mutant } from '../../../contracts/probes.js';
import { Lines } from '../../../graph/lines.js';

export interface Range {
  start: number;
  end: number;
}

const maxMutantsPerSymbol = 100;
const maxExcerptLength = 120;
const wordCharacter = /[\p{ID_Continue}$\uD800-\uDFFF]/u;

/** Walks twice: the first walk only counts each symbol's mutants, so that the second can spread its choice. */
export function instrumentWith(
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

/** Numbers branches and mutants, and edits the text. Edits nest correctly when outer nodes come first. */
export class Splicer {
  readonly branches: Branch[] = [];
  readonly comparisons: Comparison[] = [];
  readonly mutants: Mutant[] = [];
  readonly offered = new Map<string, number>();
  private readonly output: MagicString;
  private readonly lines: Lines;

  constructor(
    readonly text: string,
    private readonly totals: ReadonlyMap<string, number>,
    private readonly firstBranch = 0,
  ) {
    this.output = new MagicString(text);
    this.lines = new Lines(text);
  }

  branch(symbol: string, kind: Branch['kind'], head: Range): number {
    const id = this.firstBranch + this.branches.length;
    this.branches.push({ id, symbol, line: this.lines.at(head.start), kind, text: this.excerpt(head) });
    return id;
  }

  /** The id of the way taken when the condition holds. The other way has the next id. */
  bothWays(symbol: string, condition: Range): number {
    const id = this.branch(symbol, 'true', condition);
    this.branch(symbol, 'false', condition);
    return id;
  }

  comparison(symbol: string, operator: Range): number {
    const id = this.comparisons.length;
    this.comparisons.push({ id, symbol, line: this.lines.at(operator.start) });
    return id;
  }

  /** Offers a mutant that puts `replacement` in place of `changed`, within `whole`. Gives its id if it is taken. */
  mutant(symbol: string, whole: Range, replacement: string, changed: Range = whole): number | undefined {
    const position = this.offered.get(symbol) ?? 0;
    this.offered.set(symbol, position + 1);
    const total = this.totals.get(symbol);
    if (!total || (position * maxMutantsPerSymbol) % total >= maxMutantsPerSymbol) return undefined;
    const before = this.text.slice(
      Math.max(whole.start, changed.start - maxExcerptLength / 2),
      changed.start,
    );
    const after = this.text.slice(changed.end, Math.min(whole.end, changed.end + maxExcerptLength));
    const id = this.mutants.length;
    this.mutants.push({
      id,
      symbol,
      line: this.lines.at(changed.start),
      original: oneLine(before + this.text.slice(changed.start, changed.end) + after),
      replacement: oneLine(before + replacement + after),
    });
    return id;
  }

  wrap({ start, end }: Range, before: string, after: string): void {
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
  replace({ start, end }: Range, code: string): void {
    this.output.update(start, end, code + this.text.slice(start, end).replace(/[^\n]/g, ''));
  }

  toString(): string {
    return this.output.toString();
  }

  private excerpt({ start, end }: Range): string {
    return oneLine(this.text.slice(start, Math.min(end, start + 8 * maxExcerptLength)));
  }
}

function oneLine(code: string): string {
  const line = code.replace(/\s+/g, (space) => (space.includes('\n') ? ' ' : space)).trim();
  return line.length > maxExcerptLength ? `${line.slice(0, maxExcerptLength)}…` : line;
}
