// Adds the tests that a change can reach with no import that the graph knows. Where it is in doubt, more of them run.
import type { CodeIndex } from '../analyse/code-index.js';
import { holdsTests } from '../contracts/code-model.js';
import type { Project } from '../contracts/project.js';
import type { Toolchain } from '../contracts/toolchain.js';
import { languageOf, readerOf } from '../languages/registry.js';
import { isTest } from '../project/file-kinds.js';
import { mayBeGhosts } from '../project/ghost-files.js';
import { looksLikeTest, matchRunnerEntries } from './beyond-the-graph.js';
import { couldLoad, Packages } from './packages.js';
import { isWithin } from './select-files.js';
import { isCollected, UnindexedTests } from './unindexed-tests.js';

export interface Widened {
  /** Each file with all that may depend on it, those that import it first. */
  changed: Map<string, string[]>;
  /** The changed source files that no test imports. Their package's tests may pass without ever loading them. */
  unimported: Set<string>;
  /** The test files that were added for some file that they do not import. */
  added: Set<string>;
  /** What runs each of the test files that are no source. */
  toolchains: Map<string, Toolchain>;
}

export async function widen(
  { project, index }: { project: Project; index: CodeIndex },
  request: { changed: Map<string, string[]>; occasion: 'save' | 'generate' | 'check'; isWhole?: boolean },
): Promise<Widened> {
  const packages = new Packages(project.root, index);
  const unindexed = new UnindexedTests(project, packages);
  const finder = new TestFinder(project, index, packages);
  const widened: Widened = {
    changed: new Map(request.changed),
    unimported: new Set(),
    added: new Set(),
    toolchains: unindexed.toolchains,
  };
  // Whoever asks for new tests wants to hear only of those that load the file.
  if (request.occasion === 'generate') return widened;
  for (const [file, dependents] of request.changed) {
    const found: FoundTests = request.isWhole ? { tests: [] } : await finder.find(file, dependents);
    const others = await unindexed.findAffected(file);
    const known = new Set([file, ...dependents]);
    const added = [...new Set([...found.tests, ...others])].filter((test) => !known.has(test));
    widened.changed.set(file, [...dependents, ...added]);
    for (const test of added) widened.added.add(test);
    if (found.isUnimported && others.length === 0 && added.length > 0) widened.unimported.add(file);
  }
  return widened;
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
    private readonly packages: Packages,
  ) {
    this.isRunnerEntry = matchRunnerEntries(index);
  }

  async find(file: string, dependents: string[]): Promise<FoundTests> {
    const { graph } = this.index;
    const { packages } = this;
    if (!languageOf(file)) {
      const tests = [...packages.findRelatedTests(file), ...this.findOpenEndedTests(file)];
      // Tests are there to read data. That they also reach code in another language is far less sure.
      return { tests, isUnimported: readerOf(file) !== undefined };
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
