// Remembers which functions each passing test file never called, so that an edit of only those spares it.
import type { CodeSymbol, FileModel } from '../contracts/code-model.js';
import type { Uncalled } from '../contracts/results.js';
import type { CodeGraph } from '../graph/graph.js';

interface PassedRun {
  codeHash: string;
  /** By source file. Each name has a space on both sides, which takes far less memory than a set. */
  uncalled: Map<string, string>;
}

/** The test files that have passed, and that no edit since can have reached. Whatever is in doubt is not here. */
export class CoverageRecord {
  private readonly passed = new Map<string, PassedRun>();
  private readonly started = new Set<string>();
  private edits = 0;

  constructor(private readonly graph: CodeGraph) {}

  /** Gives a function that tells whether any code or data has changed since this call. */
  mark(): () => boolean {
    const { edits } = this;
    return () => edits !== this.edits;
  }

  spares(testFile: string): boolean {
    const passed = this.passed.get(testFile);
    return passed !== undefined && passed.codeHash === this.graph.file(testFile)?.codeHash;
  }

  /** As opposed to a helper or a `conftest.py`, which no runner takes for a file of tests. */
  hasRun(testFile: string): boolean {
    return this.started.has(testFile);
  }

  /** Call it before these files run, and what it gives with those of them that passed. */
  beginRun(testFiles: string[]): (uncalled: Uncalled) => void {
    const isOutdated = this.mark();
    const hashes = new Map(testFiles.map((file) => [file, this.graph.file(file)?.codeHash]));
    for (const file of testFiles) {
      this.passed.delete(file);
      this.started.add(file);
    }
    return (uncalled) => {
      if (isOutdated()) return;
      for (const [file, bySource] of uncalled) {
        const codeHash = hashes.get(file);
        const joined = [...bySource].map(([source, names]) => [source, ` ${names.join(' ')} `] as const);
        if (codeHash) this.passed.set(file, { codeHash, uncalled: new Map(joined) });
      }
    };
  }

  /** `edited` is missing if the edit went beyond the bodies of functions. */
  noteEdit(file: string, dependents: string[], edited: CodeSymbol[] | undefined): void {
    this.edits++;
    for (const testFile of dependents.filter((path) => this.passed.has(path))) {
      const uncalled = this.passed.get(testFile)?.uncalled.get(file);
      const test = this.graph.file(testFile);
      const isUnreached = (symbol: CodeSymbol) =>
        listRuntimeNames(symbol).some((name) => uncalled?.includes(` ${name} `)) &&
        test &&
        !mentions(test, symbol);
      if (!edited?.every(isUnreached)) this.passed.delete(testFile);
    }
  }

  clear(): void {
    this.edits++;
    this.passed.clear();
  }
}

/** A runtime may call a constructor by the name of its class. */
function listRuntimeNames({ ownName, role, parent = '' }: CodeSymbol): string[] {
  return role === 'constructor' ? [ownName, parent] : [ownName];
}

function mentions(test: FileModel, symbol: CodeSymbol): boolean {
  const names = listRuntimeNames(symbol);
  return [test, ...test.symbols, ...test.definitions].some(({ uses }) =>
    uses.some(({ path }) => path.some((name) => names.includes(name))),
  );
}
