import type { Target } from '../generate/target.js';
import { runTests, type TestRun } from '../run/run-tests.js';
import { withLayer } from '../run/site.js';
import { sourceOf } from '../suite/suite.js';

const mostFiles = 20;

/** What the person's own tests already prove about one source file. Each answer costs a run, and is kept. */
export class PersonsTests {
  private plain: Promise<TestRun> | undefined;
  private readonly killed = new Map<number, boolean>();
  private readonly files: string[];

  constructor(private readonly target: Target) {
    const { index, source, workplace } = target;
    const direct = (path: string) => Number(index.graph.imports(path).includes(source.path));
    const named = (path: string) => Number(path.includes(source.path.replace(/^.*\/|\.\w+$/g, '')));
    this.files = index.graph
      .dependents(source.path)
      .filter(
        (path) =>
          index.graph.file(path)?.test && workplace.toolchain.collects(path) && !sourceOf(index, path),
      )
      .sort((a, b) => direct(b) + named(b) - direct(a) - named(a) || a.localeCompare(b))
      .slice(0, mostFiles);
  }

  async branches(): Promise<Set<number>> {
    const run = await this.baseline();
    return new Set(run.status === 'ran' ? [...run.hits.values()].flatMap((ids) => [...ids]) : []);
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

  private baseline(): Promise<TestRun> {
    this.plain ??= this.run();
    return this.plain;
  }

  private async run(mutant?: number): Promise<TestRun> {
    if (this.files.length === 0) return { status: 'ran', results: [], hits: new Map() };
    const { workplace, source, instrumented } = this.target;
    const env: Record<string, string> = mutant === undefined ? {} : { GHOST_MUTANT: String(mutant) };
    return runTests(withLayer(workplace, new Map([[source.path, instrumented.text]])), this.files, { env });
  }
}

function passedIn(run: TestRun): number {
  return run.status === 'ran' ? run.results.filter(({ outcome }) => outcome.status === 'passed').length : 0;
}
