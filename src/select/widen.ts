/** Adds the tests that a change can reach with no import that the graph knows. Where it is in doubt, more of them run. */
import { holdsTests } from '../contracts/code-model.js';
import type { Toolchain } from '../contracts/toolchain.js';
import { languageOf, readerOf } from '../languages/registry.js';
import type { CheckRequest } from '../pipeline/check/request.js';
import type { Session } from '../pipeline/session.js';
import { isTest } from '../project/file-kinds.js';
import { mayBeGhosts } from '../project/ghost-files.js';
import { looksLikeTest, runnerEntries } from './beyond-the-graph.js';
import { couldLoad, Packages } from './packages.js';
import { isWithin } from './select-files.js';
import { toolchainOf, UnindexedTests } from './unindexed-tests.js';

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

export async function widen(session: Session, request: CheckRequest): Promise<Widened> {
  const packages = new Packages(session.project.root, session.index);
  const unindexed = new UnindexedTests(session.project, packages);
  const finder = new TestFinder(session, packages);
  const widened: Widened = {
    changed: new Map(request.changed),
    unimported: new Set(),
    added: new Set(),
    toolchains: unindexed.toolchains,
  };
  // Whoever asks for new tests wants to hear only of those that load the file.
  if (request.occasion === 'generate') return widened;
  for (const [file, dependents] of request.changed) {
    const found = request.isWhole ? { tests: [], isImported: true } : await finder.testsFor(file, dependents);
    const known = new Set([file, ...dependents]);
    const others = await unindexed.affectedBy(file);
    const added = [...new Set([...found.tests, ...others])].filter((test) => !known.has(test));
    widened.changed.set(file, [...dependents, ...added]);
    for (const test of added) widened.added.add(test);
    if (!found.isImported && others.length === 0 && added.length > 0) widened.unimported.add(file);
  }
  return widened;
}

class TestFinder {
  private readonly collected = new Map<string, boolean>();
  private readonly isRunnerEntry: (file: string) => boolean;
  private openEnded?: string[];

  constructor(
    private readonly session: Session,
    private readonly packages: Packages,
  ) {
    this.isRunnerEntry = runnerEntries(session.index);
  }

  async testsFor(file: string, dependents: string[]): Promise<{ tests: string[]; isImported: boolean }> {
    const { index } = this.session;
    const { packages } = this;
    const model = index.graph.file(file);
    if (!languageOf(file)) {
      // Tests are there to read data. That they also reach code in another language is far less sure.
      const isData = !readerOf(file);
      return { tests: [...packages.testsAround(file), ...this.openEndedTests(file)], isImported: isData };
    }
    const loaders = [...new Set([...dependents, ...index.graph.possibleDependents([file])])];
    const isTestFile = (model?.test ?? looksLikeTest(file)) && (await this.isCollected(file));
    if (isTestFile) return { tests: loaders, isImported: true };
    // A fixture that nothing imports is read as text, by tests in any language.
    if (isTest(file) && loaders.length === 0)
      return {
        tests: [...packages.testsAround(file, () => true), ...this.openEndedTests(file)],
        isImported: true,
      };
    const reaching = [file, ...loaders];
    const tests = [...loaders, ...this.openEndedTests(file)];
    if (await this.reachesRunner(reaching))
      return { tests: [...tests, ...packages.testsAround(file)], isImported: true };
    let isImported = false;
    for (const test of reaching.filter((path) => holdsTests(index.graph.file(path)))) {
      if (!(await this.isCollected(test))) continue;
      // That one of Ghost's own tests imports it says nothing of how the person's reach it.
      if (!mayBeGhosts(test)) return { tests, isImported: true };
      isImported = true;
    }
    return { tests: [...tests, ...packages.testsBeside(file)], isImported };
  }

  /** Whether one of these is loaded by the runner itself: its configuration, a set-up file, a mock that no test imports. */
  private async reachesRunner(files: string[]): Promise<boolean> {
    const { graph } = this.session.index;
    for (const file of files.filter((path) => !graph.isLoaded(path))) {
      if (graph.file(file)?.test ? !(await this.isCollected(file)) : this.isRunnerEntry(file)) return true;
    }
    return false;
  }

  /** The tests around a file that may load anything: by a computed name, or through a file that Ghost cannot read. */
  private openEndedTests(file: string): string[] {
    const { index } = this.session;
    const { graph } = index;
    if (!this.openEnded) {
      const unread = index.withProblems().filter((path) => !graph.file(path));
      const loaders = [...unread, ...graph.loadingByName()];
      const isTestFile = (path: string) =>
        holdsTests(graph.file(path)) || (unread.includes(path) && looksLikeTest(path));
      this.openEnded = [...loaders, ...graph.possibleDependents(loaders)].filter(isTestFile);
    }
    return this.openEnded.filter(
      (test) => couldLoad(test, file) && isWithin(file, this.packages.folderOf(test)),
    );
  }

  /** With no toolchain to ask, it counts as a test, and the attempt to run it says what is missing. */
  private async isCollected(file: string): Promise<boolean> {
    let answer = this.collected.get(file);
    if (answer === undefined) {
      const toolchain = await toolchainOf(this.session.project, file);
      answer = mayBeGhosts(file) || (toolchain?.runner.collects(file) ?? true);
      this.collected.set(file, answer);
    }
    return answer;
  }
}
