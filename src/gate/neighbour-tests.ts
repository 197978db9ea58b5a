// Checks that new tests break none of the tests that run beside them.

import { type SourceContext, withLayer } from '../analyse/source-context.js';
import type { Candidate } from '../contracts/generator.js';
import {
  hasPassed,
  isTestOutcome,
  resultKey,
  type TestOutcome,
  type TestResult,
} from '../contracts/results.js';
import type { RunEnvironment } from '../contracts/runner.js';
import type { Layer } from '../contracts/sandbox.js';
import { GhostError } from '../project/error.js';
import { runTests } from '../runners/run-tests.js';
import { hashModuleMocks, listPassedNames } from '../runners/try-out.js';
import type { OwnTest } from '../suite/suite.js';
import { placeInFile } from './in-place.js';

const mostFiles = 40;

/** One file at a time, so that each meets the tests that were written just before it. */
let turn: Promise<unknown> = Promise.resolve();

/**
 * Where test files share a process, tests of routes share an application. They are then run with the other tests
 * that load the source or what it imports, and `write` gets those that pass there and break none.
 */
export async function checkNeighbourTests(
  context: SourceContext,
  candidates: Candidate[],
  replaced: OwnTest[],
  write: (kept: Candidate[]) => Promise<void>,
): Promise<Candidate[]> {
  if (!context.runEnvironment.toolchain.sharesProcess || !candidates.some(({ shares }) => shares)) {
    await write(candidates);
    return candidates;
  }
  const done = turn.then(async () => {
    const kept = await keepHarmless(context, candidates, replaced);
    await write(kept);
    return kept;
  });
  turn = done.catch(() => {});
  return done;
}

async function keepHarmless(
  context: SourceContext,
  candidates: Candidate[],
  replaced: OwnTest[],
): Promise<Candidate[]> {
  const { index, source, placement, runEnvironment, syntax } = context;
  const loaded = [source.path, ...index.graph.dependencies(source.path)];
  const files = [...new Set(loaded.flatMap((path) => index.graph.dependents(path)))].filter(
    (path) => index.graph.file(path)?.test && runEnvironment.toolchain.runner.collects(path),
  );
  const neighbours = new NeighbourTests(runEnvironment, files.slice(0, mostFiles));
  const leaving = replaced.map(({ test }) => test.name);
  const apart = candidates.filter(({ test }) => hashModuleMocks(syntax, test));
  let kept = candidates.filter((candidate) => !apart.includes(candidate));
  while (files.length > 0 && kept.some(({ shares }) => shares)) {
    const { path, text, tests } = await placeInFile(context, placement.testFile, kept, replaced);
    const { results, broken } = await neighbours.check(new Map([[path, text]]), leaving);
    const passed = listPassedNames(results);
    // Those that may change the application are the likelier cause, so they go first.
    const blamed = kept.some(({ shares }) => shares === 'changes') ? 'changes' : 'reads';
    const next = kept.filter((one) =>
      broken.length > 0 ? one.shares !== blamed : passed.has(tests.get(one)?.name ?? ''),
    );
    if (next.length === kept.length) break;
    kept = next;
  }
  return candidates.filter((candidate) => kept.includes(candidate) || apart.includes(candidate));
}

/** Test files that new tests must not disturb, in the order in which a runner takes them. */
export class NeighbourTests {
  private before: Promise<TestResult[]> | undefined;

  constructor(
    private readonly runEnvironment: RunEnvironment,
    private readonly files: string[],
  ) {}

  /** Runs them with these files added or replaced. `broken` passed without. */
  async check(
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
    const run = await runTests(withLayer(this.runEnvironment, layer), files, { env: {} });
    if (run.status === 'broken') throw new GhostError(run.code, run.message);
    return run.results;
  }
}
