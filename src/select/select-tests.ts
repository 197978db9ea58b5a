// Decides which tests a change needs. It widens to all that the change may reach, then narrows by what runs have shown.

import type { CodeIndex } from '../analyse/code-index.js';
import { holdsTests } from '../contracts/code-model.js';
import type { Project } from '../contracts/project.js';
import type { TestId } from '../contracts/results.js';
import type { Toolchain } from '../contracts/runner.js';
import type { Versions } from '../contracts/versions.js';
import { findLanguage, findReadLanguage } from '../languages/registry.js';
import { isTest } from '../project/file-kinds.js';
import { isWithin } from '../project/folders.js';
import { mayBeGhosts } from '../project/ghost-files.js';
import { findTestedSource } from '../suite/suite.js';
import { isHalfTyped, looksLikeTest, matchRunnerEntries } from './beyond-the-graph.js';
import type { TestMap } from './map/test-map.js';
import { type Narrowing, narrow } from './narrow.js';
import { couldLoad, PackageTests } from './packages.js';
import { Triggers } from './triggers.js';
import { isCollected, UnindexedTests } from './unindexed-tests.js';

export interface SelectionRequest {
  /** Each file with the files that import it, directly or not. */
  changed: Map<string, string[]>;
  /** The names of the symbols that were edited. */
  symbols?: string[];
  occasion: 'save' | 'generate' | 'check';
  /** The commit that the work is compared with. */
  since?: string;
  /** No file is taken for work in progress. */
  asSaved?: boolean;
  /** `changed` is the whole project. */
  isWhole?: boolean;
  /** What the files are compared with. */
  readVersions(files: string[]): Promise<Versions>;
}

interface Widened {
  /** Each file with all that may depend on it, those that import it first. */
  changed: Map<string, string[]>;
  /** The changed source files that no test imports. Their package's tests may pass without ever loading them. */
  unimported: Set<string>;
  /** The test files that the user's triggers ask for. */
  triggered: Set<string>;
  /** What runs each of the test files that are no source. */
  toolchains: Map<string, Toolchain>;
}

export interface TestSelection extends Widened {
  /** The test files to run, the likeliest to fail first. */
  files: string[];
  /** Of those of them that need not run whole, the tests to run. */
  only: TestId[];
  /** For each changed file, the test files that may reach it. */
  reached: Map<string, string[]>;
  /** Those of them that are to run. */
  byFile: Map<string, string[]>;
}

/** How likely a test file is to fail, the likeliest first. */
const rank = { failingOrChanged: 0, namesEditedSymbol: 1, other: 2 };
const mostSymbolsSearched = 20;

/** `failures` are those of the open findings. Their tests are never spared. */
export async function selectTests(
  { project, index, testMap }: { project: Project; index: CodeIndex; testMap: TestMap },
  request: SelectionRequest,
  failures: Narrowing['failures'],
): Promise<TestSelection> {
  await testMap.update();
  const widened = await widen(project, index, testMap, request);
  const unsorted = findReachedTests(index, request, widened);
  const all = [...new Set([...unsorted.values()].flat())];
  const sortByRank = prepareSort(index, request, all, failures);
  const reached = new Map([...unsorted].map(([file, tests]) => [file, sortByRank(tests)]));

  const isRequired = (test: string) =>
    request.isWhole || widened.changed.has(test) || widened.triggered.has(test) || !testMap.knows(test);
  const required = new Set(all.filter(isRequired));
  const sources = [...reached.keys()].filter((file) => index.graph.file(file));
  const isAsked = request.occasion === 'check' && required.size < all.length;
  const earlier = isAsked ? await request.readVersions(sources) : undefined;
  const needed = await narrow(index, testMap, { reached, required, failures, earlier });

  const isNeeded = (test: string) => needed.has(test);
  return {
    ...widened,
    files: sortByRank(all.filter(isNeeded)),
    only: [...needed.values()].flatMap((tests) => (tests === 'all' ? [] : tests)),
    reached,
    byFile: new Map([...reached].map(([file, tests]) => [file, tests.filter(isNeeded)])),
  };
}

/** Adds the tests that a change can reach with no import that the graph knows. Where it is in doubt, more of them run. */
async function widen(
  project: Project,
  index: CodeIndex,
  testMap: TestMap,
  request: SelectionRequest,
): Promise<Widened> {
  const packages = new PackageTests(project.root, index);
  const unindexed = new UnindexedTests(project, packages);
  const finder = new TestFinder(project, index, packages);
  const triggers = new Triggers(project, index, packages);
  const widened: Widened = {
    changed: new Map(request.changed),
    unimported: new Set(),
    triggered: new Set(),
    toolchains: unindexed.toolchains,
  };
  // Whoever asks for new tests wants to hear only of those that load the file.
  if (request.occasion === 'generate') return widened;
  for (const [file, dependents] of request.changed) {
    const found: FoundTests = request.isWhole ? { tests: [] } : await finder.find(file, dependents);
    const others = await unindexed.findAffected(file);
    const users = request.isWhole ? [] : testMap.listUsers(file);
    const triggered = request.isWhole ? [] : await triggers.findTests(file);
    const known = new Set([file, ...dependents]);
    const added = [...new Set([...users, ...triggered, ...found.tests, ...others])].filter(
      (test) => !known.has(test),
    );
    widened.changed.set(file, [...dependents, ...added]);
    for (const test of triggered) widened.triggered.add(test);
    const isSeen = others.length + users.length + triggered.length > 0;
    if (found.isUnimported && !isSeen && added.length > 0) widened.unimported.add(file);
  }
  return widened;
}

/** Gives a function that puts any of these test files in order, the likeliest to fail first. */
function prepareSort(
  index: CodeIndex,
  { changed, symbols = [] }: SelectionRequest,
  testFiles: string[],
  failures: Narrowing['failures'],
): (testFiles: string[]) => string[] {
  const failing = new Set(failures.map(({ testFile }) => testFile));
  const ownNames = symbols.slice(0, mostSymbolsSearched).map((name) => name.slice(name.lastIndexOf('.') + 1));
  const findRank = (test: string) => {
    if (failing.has(test) || changed.has(test) || changed.has(findTestedSource(index, test) ?? ''))
      return rank.failingOrChanged;
    return ownNames.some((name) => index.bytes(test)?.includes(name)) ? rank.namesEditedSymbol : rank.other;
  };
  const ranks = new Map(testFiles.map((test) => [test, findRank(test)]));
  // The sort is stable, so of equals the nearest in the graph come first.
  return (tests) => tests.toSorted((a, b) => (ranks.get(a) ?? 0) - (ranks.get(b) ?? 0));
}

/** For each changed file, the test files among it and all that may depend on it. */
function findReachedTests(
  index: CodeIndex,
  { occasion, since, asSaved }: SelectionRequest,
  { changed, toolchains }: Widened,
): Map<string, string[]> {
  const runsHalfTyped = asSaved || (occasion === 'check' && since !== undefined);
  const isTest = (path: string) => {
    if (toolchains.has(path)) return true;
    if (!findLanguage(path)) return false;
    if (!index.problem(path)) return holdsTests(index.graph.file(path));
    // The runner says whether a file is broken, or only too large or too new for Ghost's parser.
    return looksLikeTest(path) && (runsHalfTyped || !isHalfTyped(index, path));
  };
  return new Map([...changed].map(([file, dependents]) => [file, [file, ...dependents].filter(isTest)]));
}

interface FoundTests {
  tests: string[];
  /** They are only those near the file, and none is known to load it. */
  isUnimported?: boolean;
}

/** One object serves one check. */
class TestFinder {
  private readonly collected = new Map<string, boolean>();
  private readonly isRunnerEntry: (file: string) => boolean;
  private openEnded?: string[];

  constructor(
    private readonly project: Project,
    private readonly index: CodeIndex,
    private readonly packages: PackageTests,
  ) {
    this.isRunnerEntry = matchRunnerEntries(index);
  }

  async find(file: string, dependents: string[]): Promise<FoundTests> {
    const { graph } = this.index;
    const { packages } = this;
    if (!findLanguage(file)) {
      const tests = [...packages.findRelatedTests(file), ...this.findOpenEndedTests(file)];
      // Tests are there to read data. That they also reach code in another language is far less sure.
      return { tests, isUnimported: findReadLanguage(file) !== undefined };
    }
    const loaders = [...new Set([...dependents, ...graph.possibleDependents([file])])];
    const isTestFile = (graph.file(file)?.test ?? looksLikeTest(file)) && (await this.isCollected(file));
    if (isTestFile) return { tests: loaders };
    // A fixture that nothing imports is read as text, by tests in any language.
    if (isTest(file) && loaders.length === 0)
      return { tests: [...packages.findRelatedTests(file, () => true), ...this.findOpenEndedTests(file)] };

    const reaching = [file, ...loaders];
    const tests = [...loaders, ...this.findOpenEndedTests(file)];
    if (await this.reachesRunner(reaching)) return { tests: [...tests, ...packages.findRelatedTests(file)] };
    let isUnimported = true;
    for (const test of reaching.filter((path) => holdsTests(graph.file(path)))) {
      if (!(await this.isCollected(test))) continue;
      // That one of Ghost's own tests imports it says nothing of how the person's reach it.
      if (!mayBeGhosts(test)) return { tests };
      isUnimported = false;
    }
    return { tests: [...tests, ...packages.findNearestTests(file)], isUnimported };
  }

  /** Whether one of these is loaded by the runner itself: its configuration, a set-up file, a mock that no test imports. */
  private async reachesRunner(files: string[]): Promise<boolean> {
    const { graph } = this.index;
    for (const file of files.filter((path) => !graph.isLoaded(path))) {
      const isEntry = graph.file(file)?.test ? !(await this.isCollected(file)) : this.isRunnerEntry(file);
      if (isEntry) return true;
    }
    return false;
  }

  /** The tests around a file that may load anything: by a computed name, or through a file that Ghost cannot read. */
  private findOpenEndedTests(file: string): string[] {
    const { graph } = this.index;
    if (!this.openEnded) {
      const unread = this.index.withProblems().filter((path) => !graph.file(path));
      const loaders = [...unread, ...graph.loadingByName()];
      const isTestFile = (path: string) =>
        holdsTests(graph.file(path)) || (unread.includes(path) && looksLikeTest(path));
      this.openEnded = [...loaders, ...graph.possibleDependents(loaders)].filter(isTestFile);
    }
    return this.openEnded.filter(
      (test) => couldLoad(test, file) && isWithin(file, this.packages.findFolder(test)),
    );
  }

  private async isCollected(file: string): Promise<boolean> {
    const answer = this.collected.get(file) ?? (await isCollected(this.project, file));
    this.collected.set(file, answer);
    return answer;
  }
}
