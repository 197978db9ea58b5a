// Reads the test map for a function: which tests an edit of it can reach, and whether any was seen to run it.

import type { CodeIndex } from '../../analyse/code-index.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import { isComponent } from '../../project/file-kinds.js';
import type { MappedFile, MappedTestFile, TestsAlike } from '../../state/test-map.js';
import { type Caches, findCachesAbove } from './kept-results.js';
import { findGroups } from './mapped-test-file.js';
import { anyFunction, type Names, nameFunction } from './names.js';
import { isNameless, listProvingNames, listRecordedNames } from './runtime-names.js';

/**
 * `nameless`: a function ran that may be this one, which has no name at run time. `unwatched`: its file was loaded, and
 * a call of it would not have shown.
 */
export type Sighting = 'seen' | 'nameless' | 'unwatched' | 'unseen';

/** One object serves one state of the project. */
export class RecordedCalls {
  private readonly cachesBySource = new Map<string, (symbol: CodeSymbol) => Caches>();

  constructor(
    private readonly index: CodeIndex,
    private readonly names: Names,
    private readonly files: Map<string, MappedFile>,
    private readonly testFiles: Map<string, MappedTestFile>,
  ) {}

  /** The tests that ran one of these functions, or may have, or may have got its result from a cache. */
  findReached(mapped: MappedTestFile, symbols: CodeSymbol[]): TestsAlike[] {
    const running = this.findRunning(mapped, symbols);
    // A cache lasts as long as its process.
    if (running.length === 0 && !mapped.sharesLoads) return running;
    const caches = symbols.map((symbol) => this.findCaches(symbol));
    if (caches.some(({ wrapped }) => wrapped.some(({ file }) => this.loads(mapped, file))))
      return mapped.groups;
    const filling = caches.flatMap((one) => one.filling);
    return filling.length > 0 ? this.findRunning(mapped, [...symbols, ...filling]) : running;
  }

  /** What the last run of each test showed. Code in another process shows nothing. */
  findSighting(mapped: MappedTestFile, symbol: CodeSymbol): Sighting {
    const { file } = symbol;
    const groups = mapped.groups.filter(({ status }) => status !== 'skipped');
    if (groups.length === 0 || !this.loads(mapped, file)) return 'unseen';
    const model = this.index.graph.file(file);
    const names = listProvingNames(symbol, model, this.listFunctions(file));
    // The body of a class runs as its file loads.
    if (!names) return symbol.kind === 'class' && !isComponent(file) ? 'seen' : 'unwatched';
    const numbers = this.toNumbers(file, names);
    const hasRun =
      mapped.shared.some((one) => numbers.has(one)) ||
      groups.some(({ ran, formerly }) => ran.some((one) => numbers.has(one) && !formerly?.includes(one)));
    if (!hasRun) return 'unseen';
    return isNameless(names) ? 'nameless' : 'seen';
  }

  /** Whether it read the file, or loaded it for its own sake. */
  uses(mapped: MappedTestFile, file: string): boolean {
    if (mapped.reads.includes(this.names.find(file) ?? -1)) return true;
    if (!this.loads(mapped, file)) return false;
    if (!mapped.sharesLoads) return true;
    const functions = this.toNumbers(file, this.listFunctions(file));
    return mapped.groups.some(({ ran }) => ran.some((one) => functions.has(one)));
  }

  private findRunning(mapped: MappedTestFile, symbols: CodeSymbol[]): TestsAlike[] {
    if (symbols.length === 0) return [];
    const wanted = new Set([this.names.find(anyFunction)]);
    for (const symbol of symbols) {
      const { file } = symbol;
      if (!this.loads(mapped, file)) continue;
      const names = listRecordedNames(symbol, this.index.graph.file(file), this.listFunctions(file));
      if (!names) return mapped.groups;
      for (const number of this.toNumbers(file, [...names, anyFunction])) wanted.add(number);
    }
    return findGroups(mapped, wanted);
  }

  /** A file of tests that has a cache of its own runs whole anyway. */
  private findCaches(symbol: CodeSymbol): Caches {
    let find = this.cachesBySource.get(symbol.file);
    if (!find) {
      const loaded = this.index.graph
        .dependents(symbol.file)
        .filter((file) => this.files.has(file) && !this.testFiles.get(file)?.groups.length);
      find = findCachesAbove(this.index, symbol.file, loaded);
      this.cachesBySource.set(symbol.file, find);
    }
    return find(symbol);
  }

  private loads(mapped: MappedTestFile, file: string): boolean {
    return mapped.loads.includes(this.names.find(file) ?? -1);
  }

  private listFunctions(file: string): string[] {
    return this.files.get(file)?.functions ?? [];
  }

  private toNumbers(file: string, functions: string[]): Set<number> {
    return new Set(functions.flatMap((name) => this.names.find(nameFunction(file, name)) ?? []));
  }
}
