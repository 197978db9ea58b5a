// Spends a comparison's time on the edited symbols, and gives their callers only what they can add.

import type { CodeSymbol } from '../../contracts/code-model.js';
import { listTransitiveUses } from '../../graph/callees.js';
import type { CodeGraph } from '../../graph/graph.js';
import type { Effort } from '../../oracles/difference.js';

/** A private helper or a constant gets so many full searches, each through another caller. */
const mostFullSearches = 3;
const mostBriefSearches = 12;
/** Stands for an edit that is in no declaration, such as that of an import. */
const elsewhere = '';

/** For one file. */
export class SearchEffort {
  private readonly fullSearches = new Map<string, number>();
  private briefSearches = 0;

  /** `edited` names the symbols and constants whose own code changed. */
  constructor(
    private readonly graph: CodeGraph,
    private readonly edited: Set<string>,
  ) {}

  /** The edited symbols, and then the others by how directly they use an edit. */
  sort(symbols: CodeSymbol[]): CodeSymbol[] {
    const measure = (symbol: CodeSymbol) => {
      if (this.edited.has(symbol.name)) return 0;
      return this.graph.uses(symbol).some(({ file, name }) => file === symbol.file && this.edited.has(name))
        ? 1
        : 2;
    };
    return symbols.toSorted((one, other) => measure(one) - measure(other));
  }

  /** Nothing if the symbol would add nothing to those before it. */
  choose(symbol: CodeSymbol): Effort | undefined {
    const isOpen = (name: string) => (this.fullSearches.get(name) ?? 0) < mostFullSearches;
    if (this.edited.has(symbol.name) || this.listEdits(symbol).some(isOpen)) return 'full';
    return this.briefSearches++ < mostBriefSearches ? 'brief' : undefined;
  }

  /** After a full search that could compare something. */
  note(symbol: CodeSymbol): void {
    for (const name of this.listEdits(symbol))
      this.fullSearches.set(name, (this.fullSearches.get(name) ?? 0) + 1);
    // To build an instance runs none of the methods that read its class's fields.
    if (this.edited.has(symbol.name) && symbol.kind !== 'class')
      this.fullSearches.set(symbol.name, mostFullSearches);
  }

  private listEdits(symbol: CodeSymbol): string[] {
    const used = listTransitiveUses(this.graph, symbol).filter(({ file }) => file === symbol.file);
    const edits = used.map(({ name }) => name).filter((name) => this.edited.has(name));
    return this.edited.size > 0 ? edits : [elsewhere];
  }
}
