// Says which listed symbol a piece of code belongs to.
import type { CodeSymbol, TextRange } from '../../../contracts/code-model.js';

export class SymbolFinder {
  private readonly innermostFirst: CodeSymbol[];

  constructor(symbols: CodeSymbol[]) {
    const functions = symbols.filter((symbol) => symbol.kind !== 'class');
    // Tests reach a nested function only through the one around it.
    const nested = (symbol: CodeSymbol) =>
      !symbol.access &&
      functions.some((outer) => symbol.name.startsWith(`${outer.name}.`) && holds(outer, symbol));
    this.innermostFirst = symbols.filter((symbol) => !nested(symbol)).sort((a, b) => size(a) - size(b));
  }

  at(offset: number): CodeSymbol | undefined {
    return this.innermostFirst.find(({ span }) => span.start <= offset && offset < span.end);
  }

  overlap({ start, end }: TextRange): boolean {
    return this.innermostFirst.some(({ span }) => span.start < end && start < span.end);
  }
}

function holds(outer: CodeSymbol, inner: CodeSymbol): boolean {
  return outer.span.start <= inner.span.start && inner.span.end <= outer.span.end;
}

function size({ span }: CodeSymbol): number {
  return span.end - span.start;
}
