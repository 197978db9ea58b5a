import { type SourceContext, withLayer } from '../analyse/source-context.js';
import {
  hasPassed,
  isTestOutcome,
  resultKey,
  type TestOutcome,
  type TestResult,
} from '../contracts/results.js';
import type { Layer } from '../contracts/sandbox.js';
import { GhostError } from '../project/error.js';
import { runTests } from '../runners/run-tests.js';

/** Test files that new tests must not disturb, in the order in which a runner takes them. */
export class Company {
  private before: Promise<TestResult[]> | undefined;

  constructor(
    private readonly context: SourceContext,
    private readonly files: string[],
  ) {}

  /** Runs them with these files added or replaced. `broken` passed without. */
  async meet(
    layer: Layer,
    leaving: string[] = [],
  ): Promise<{ results: TestResult[]; broken: TestOutcome[] }> {
    this.before ??= this.run(new Map());
    const before = (await this.before).filter(isTestOutcome).filter(({ name }) => !leaving.includes(name));
    const results = await this.run(layer);
    const passed = new Set(results.filter(hasPassed).map(resultKey));
    return { results, broken: before.filter((one) => hasPassed(one) && !passed.has(resultKey(one))) };
  }

  private async run(layer: Layer): Promise<TestResult[]> {
    const files = [...new Set([...this.files, ...layer.keys()])].sort();
    const run = await runTests(withLayer(this.context.runEnvironment, layer), files, { env: {} });
    if (run.status === 'broken') throw new GhostError(run.code, run.message);
    return run.results;
  }
}
