// Asks what the person's own tests already prove, so that Ghost does not repeat them.
import { posix } from 'node:path';
import type { CodeIndex } from '../analyse/code-index.js';
import type { CodeSymbol, FileModel } from '../contracts/code-model.js';
import { holdsTests } from '../contracts/code-model.js';
import type { Candidate } from '../contracts/generator.js';
import type { RunResult, TestId } from '../contracts/results.js';
import { hasPassed, isTestOutcome, testIdKey } from '../contracts/results.js';
import type { TestCode } from '../contracts/test-syntax.js';
import type { ChosenTests, TestsRunning } from '../contracts/tests-running.js';
import type { WrittenCall } from '../contracts/values.js';
import { collectIdentifiers } from '../languages/common/tests/names.js';
import { listTakenBranches } from '../runners/process/probe-log.js';
import { runTests } from '../runners/run-tests.js';
import { findTestedSource } from '../suite/suite.js';
import type { InstrumentedSource } from './instrumented-source.js';
import { withProbes } from './instrumented-source.js';

const fewFiles = 3;
const mostFiles = 20;
/** How many files may lie between a test and the source. */
const deepest = 4;

export interface PersonsTestsOptions {
  /** Those that are to get tests. */
  symbols: CodeSymbol[];
  testsRunning: TestsRunning;
  /** The file's branches that the whole suite takes, where that has been measured. */
  taken?: Set<number>;
}

/** What the person's own tests already prove about one source file. Each answer costs a run, and is kept. */
export class PersonsTests {
  private plain: Promise<RunResult> | undefined;
  private readonly killed = new Map<number, boolean>();
  /** The test files nearest to the source. */
  private readonly files: string[];
  private calls: Set<string> | undefined;

  constructor(
    private readonly target: InstrumentedSource,
    private readonly options: PersonsTestsOptions,
  ) {
    const { index, source } = target;
    const direct = (path: string) => Number(index.graph.imports(path).includes(source.path));
    const named = (path: string) => Number(path.includes(posix.parse(source.path).name));
    const loading = [source.path, ...index.graph.dependents(source.path)].filter((path) =>
      this.isPersons(path),
    );
    this.files = (loading.length > fewFiles ? findNamingTests(index, source, loading) : loading)
      .sort((a, b) => direct(b) + named(b) - direct(a) - named(a) || a.localeCompare(b))
      .slice(0, mostFiles);
  }

  get isMeasured(): boolean {
    return this.options.taken !== undefined;
  }

  async branches(): Promise<Set<number>> {
    return this.options.taken ?? new Set(listTakenBranches(await this.runPlain()));
  }

  /** Whether they call the symbol with the very arguments that the candidate does. */
  async repeats({ symbol, test }: Candidate): Promise<boolean> {
    // The same arguments to a method of another object are another case.
    if (this.files.length === 0 || (symbol.kind === 'method' && symbol.role !== 'static')) return false;
    const { index, syntax, placement, language } = this.target;
    const values = await language.values?.();
    if (!values) return false;
    // An assertion is read with its variables replaced by what they hold.
    const checked = (one: TestCode) =>
      syntax.assertions(one, placement.dialect).flatMap(({ actual, expected }) => [actual, expected]);
    const readCalls = (codes: string[]) => codes.flatMap((code) => values.readCalls(code));
    this.calls ??= new Set(
      this.files.flatMap((file) => {
        const text = index.text(file) ?? '';
        const tests = syntax.list(text, placement.dialect) ?? [];
        return readCalls([text, ...tests.flatMap(checked)]).map(toCallKey);
      }),
    );
    const own = readCalls([...checked(test), test.code]).filter(
      (call) => call.name === symbol.ownName && call.arguments.every(({ value }) => value),
    );
    return own.length > 0 && own.every((call) => this.calls?.has(toCallKey(call)));
  }

  /** Whether one of their files has all of these texts. */
  mention(...texts: string[]): boolean {
    return this.files.some((file) => texts.every((text) => this.target.index.bytes(file)?.includes(text)));
  }

  /** The answer of `kills`, if it takes no run. */
  known(mutant: number): boolean | undefined {
    return this.killed.get(mutant);
  }

  async kills(mutant: number): Promise<boolean> {
    const { source, instrumented } = this.target;
    const name = instrumented.mutants.find(({ id }) => id === mutant)?.symbol;
    const mutated = source.symbols.filter((symbol) => symbol.name === name);
    const reaching = this.chooseTests(mutated.length > 0 ? mutated : this.options.symbols);
    const named = new Set(reaching.only.map(testIdKey));
    const narrowed = new Set(reaching.only.map(({ file }) => file));
    const passing = listPassed(await this.runPlain()).filter(
      (test) =>
        reaching.files.includes(test.file) && (!narrowed.has(test.file) || named.has(testIdKey(test))),
    );
    const job = {
      files: [...new Set(passing.map(({ file }) => file))],
      only: passing.filter(({ file }) => narrowed.has(file)),
    };
    const stillPassing = new Set(listPassed(await this.run(job, mutant)).map(testIdKey));
    const killed = passing.some((test) => !stillPassing.has(testIdKey(test)));
    this.killed.set(mutant, killed);
    return killed;
  }

  private runPlain(): Promise<RunResult> {
    this.plain ??= this.run(this.chooseTests(this.options.symbols));
    return this.plain;
  }

  private chooseTests(symbols: CodeSymbol[]): ChosenTests {
    const code = symbols.map((symbol) => this.listCode(symbol));
    const files = new Set(code.flatMap((parts) => this.findFilesRunning(parts)));
    return this.options.testsRunning.choose([...files].slice(0, mostFiles), code.flat());
  }

  /** Where none of the nearest files runs the code, a few of those that were seen to, as through a URL. */
  private findFilesRunning(code: CodeSymbol[]): string[] {
    const { testsRunning } = this.options;
    const { files } = testsRunning.choose(this.files, code);
    if (files.length > 0) return files;
    const users = testsRunning.listUsers(this.target.source.path).filter((path) => this.isPersons(path));
    return testsRunning.choose(users.sort(), code).files.slice(0, fewFiles);
  }

  /** A class is run by running any of its methods. */
  private listCode(symbol: CodeSymbol): CodeSymbol[] {
    const methods = this.target.source.symbols.filter(({ parent }) => parent === symbol.name);
    return symbol.kind === 'class' && methods.length > 0 ? methods : [symbol];
  }

  private isPersons(path: string): boolean {
    const { index, runEnvironment } = this.target;
    return (
      holdsTests(index.graph.file(path)) &&
      runEnvironment.toolchain.runner.collects(path) &&
      !findTestedSource(index, path)
    );
  }

  private run({ files, only }: ChosenTests, mutant?: number): Promise<RunResult> {
    const env: Record<string, string> = mutant === undefined ? {} : { GHOST_MUTANT: String(mutant) };
    return runTests(withProbes(this.target).runEnvironment, files, {
      env,
      only: only.length > 0 ? only : undefined,
    });
  }
}

/** Whether an argument is given by name makes no other case. */
const toCallKey = (call: WrittenCall): string =>
  JSON.stringify([call.name, call.arguments.map(({ value }) => value)]);

function listPassed(run: RunResult): TestId[] {
  return run.status === 'ran' ? run.results.filter(isTestOutcome).filter(hasPassed) : [];
}

/**
 * Of the test files that load a source, those that name something in it, or in a file that uses it. Where a package's
 * entry point loads everything, that is a small part of them.
 */
function findNamingTests(index: CodeIndex, source: FileModel, tests: string[]): string[] {
  const { graph } = index;
  const unvisited = new Map(
    graph.dependents(source.path).map((path) => [path, collectIdentifiers(index.text(path) ?? '')]),
  );
  const found = new Set<string>();
  let level = [source];
  for (let depth = 0; level.length > 0; depth++) {
    if (depth === deepest) return tests;
    const names = level.flatMap(listNames);
    const paths = new Set(level.map(({ path }) => path));
    // Many files have a `Node` or a `main` of their own.
    const usesLevel = (file: FileModel) =>
      graph
        .listFileEdges(file)
        .some(({ kind, to }) => (kind === 'calls' || kind === 'references') && paths.has(to.file));
    level = [];
    for (const [path, words] of unvisited) {
      if (!names.some((name) => words.has(name))) continue;
      const file = graph.file(path);
      if (tests.includes(path)) found.add(path);
      else if (file && usesLevel(file)) level.push(file);
      else continue;
      unvisited.delete(path);
    }
  }
  return found.size > 0 ? tests.filter((path) => found.has(path)) : tests;
}

function listNames({ path, symbols, definitions, exports }: FileModel): string[] {
  const names = [...symbols, ...definitions].map(({ name }) => name.split('.')[0] ?? '');
  // A default export is imported under any name, from a file of this one.
  if (exports?.some(({ name }) => name === 'default' || name === '')) names.push(posix.parse(path).name);
  return names;
}
