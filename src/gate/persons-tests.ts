import { withLayer } from '../analyse/source-context.js';
import { holdsTests } from '../contracts/code-model.js';
import type { Candidate } from '../contracts/generator.js';
import type { RunResult } from '../contracts/runner.js';
import type { TestCode } from '../contracts/test-syntax.js';
import type { WrittenCall } from '../contracts/values.js';
import { runTests } from '../runners/run-tests.js';
import { sourceOf } from '../suite/suite.js';
import type { InstrumentedSource } from './instrumented-source.js';
import { testsNaming } from './naming-tests.js';

const [fewFiles, mostFiles] = [3, 20];

/** What the person's own tests already prove about one source file. Each answer costs a run, and is kept. */
export class PersonsTests {
  private plain: Promise<RunResult> | undefined;
  private readonly killed = new Map<number, boolean>();
  private readonly files: string[];
  private calls: Set<string> | undefined;

  /** `taken` are the file's branches that the whole suite takes, where that has been measured. */
  constructor(
    private readonly target: InstrumentedSource,
    private readonly taken?: Set<number>,
  ) {
    const { index, source, runEnvironment } = target;
    const direct = (path: string) => Number(index.graph.imports(path).includes(source.path));
    const named = (path: string) => Number(path.includes(source.path.replace(/^.*\/|\.\w+$/g, '')));
    const loading = [source.path, ...index.graph.dependents(source.path)].filter(
      (path) =>
        holdsTests(index.graph.file(path)) &&
        runEnvironment.toolchain.runner.collects(path) &&
        !sourceOf(index, path),
    );
    this.files = (loading.length > fewFiles ? testsNaming(index, source, loading) : loading)
      .sort((a, b) => direct(b) + named(b) - direct(a) - named(a) || a.localeCompare(b))
      .slice(0, mostFiles);
  }

  get isMeasured(): boolean {
    return this.taken !== undefined;
  }

  async branches(): Promise<Set<number>> {
    if (this.taken) return this.taken;
    const run = await this.baseline();
    return new Set(run.status === 'ran' ? [...run.hits.values()].flatMap((ids) => [...ids]) : []);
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
    const callsIn = (codes: string[]) => codes.flatMap((code) => values.readCalls(code));
    this.calls ??= new Set(
      this.files.flatMap((file) => {
        const text = index.text(file) ?? '';
        const tests = syntax.list(text, placement.dialect) ?? [];
        return callsIn([text, ...tests.flatMap(checked)]).map(keyOf);
      }),
    );
    const own = callsIn([...checked(test), test.code]).filter(
      (call) => call.name === symbol.ownName && call.arguments.every(({ value }) => value),
    );
    return own.length > 0 && own.every((call) => this.calls?.has(keyOf(call)));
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
    const killed = passedIn(await this.run(mutant)) < passedIn(await this.baseline());
    this.killed.set(mutant, killed);
    return killed;
  }

  private baseline(): Promise<RunResult> {
    this.plain ??= this.run();
    return this.plain;
  }

  private async run(mutant?: number): Promise<RunResult> {
    if (this.files.length === 0) return { status: 'ran', results: [], hits: new Map() };
    const { runEnvironment, source, instrumented } = this.target;
    const env: Record<string, string> = mutant === undefined ? {} : { GHOST_MUTANT: String(mutant) };
    return runTests(withLayer(runEnvironment, new Map([[source.path, instrumented.text]])), this.files, {
      env,
    });
  }
}

/** Whether an argument is given by name makes no other case. */
const keyOf = (call: WrittenCall): string =>
  JSON.stringify([call.name, call.arguments.map(({ value }) => value)]);

function passedIn(run: RunResult): number {
  return run.status === 'ran' ? run.results.filter(({ outcome }) => outcome.status === 'passed').length : 0;
}
