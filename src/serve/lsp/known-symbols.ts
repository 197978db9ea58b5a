// Caches each file's symbols and their tests, for lenses and code actions.

import { followLines } from '../../project/follow-lines.js';
import type { SymbolTests } from '../../select/symbol-tests.js';
import type { DaemonLink } from './daemon-link.js';
import { savedLines } from './lines.js';

/** The symbols of the files that the client asks about, which it does at each keystroke. */
export class KnownSymbols {
  /** Each with the text that its lines were counted in. */
  private readonly known = new Map<string, { symbols: SymbolTests[]; counted: string[] }>();
  private readonly fresh = new Map<string, Promise<void>>();
  private asking = Promise.resolve();

  constructor(
    private readonly daemon: DaemonLink,
    private readonly onError: (error: unknown) => void,
  ) {}

  /** One at a time, since with no daemon each request opens the project. */
  load(path: string): Promise<void> {
    if (!this.fresh.has(path)) {
      this.asking = this.asking.then(() => this.ask(path)).catch(this.onError);
      this.fresh.set(path, this.asking);
    }
    return this.fresh.get(path) ?? this.asking;
  }

  expire(): void {
    this.fresh.clear();
  }

  isKnown(path: string): boolean {
    return this.known.has(path);
  }

  /** As last loaded, with lines that count from 0 in the client's text. */
  in(path: string, lines: string[]): SymbolTests[] {
    const { symbols = [], counted = lines } = this.known.get(path) ?? {};
    const follow = followLines(counted, lines);
    return symbols.map((one) => ({ ...one, line: follow(one.line - 1), endLine: follow(one.endLine - 1) }));
  }

  listTests(path: string, name: string): SymbolTests['tests'] {
    return this.known.get(path)?.symbols.find(({ symbol }) => symbol === name)?.tests ?? [];
  }

  private async ask(path: string): Promise<void> {
    const symbols = await this.daemon.ask({ kind: 'tests', path });
    const earlier = this.known.get(path);
    // While a file does not parse, the daemon answers for its last version that did.
    const isSame = earlier && layoutKey(earlier.symbols) === layoutKey(symbols);
    this.known.set(path, { symbols, counted: isSame ? earlier.counted : await savedLines(path) });
  }
}

const layoutKey = (symbols: SymbolTests[]): string =>
  JSON.stringify(symbols.map(({ symbol, line, endLine }) => [symbol, line, endLine]));
