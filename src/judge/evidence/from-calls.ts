// Evidence on Ghost's own tests, from calling the code directly in two workers: today's and the earlier version.

import type { SourceContext } from '../../analyse/source-context.js';
import { findTestableSymbol, withLayer } from '../../analyse/source-context.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import { hasPartialFake } from '../../contracts/fakes.js';
import type { Basis } from '../../contracts/finding.js';
import type { Failure } from '../../contracts/results.js';
import type { TestCode } from '../../contracts/test-syntax.js';
import type { Versions } from '../../contracts/versions.js';
import type { Worker } from '../../contracts/worker.js';
import { listTransitiveUses } from '../../graph/callees.js';
import { groupBy } from '../../project/collections.js';
import type { CalledCase, TriedTest } from '../../runners/try-out.js';
import { tryOut } from '../../runners/try-out.js';
import { startWorker } from '../../runners/worker/worker.js';
import { readCases } from '../../suite/identity.js';
import type { OwnTest } from '../../suite/suite.js';
import type { EarlierStates } from '../baseline/earlier-states.js';
import { toLayer } from '../baseline/versions.js';
import type { Examined, FailedRun, FailedTest } from './examined.js';
import { isRedeclared, keyOwnTest, traceOrigin, writeReproduction } from './examined.js';
import type { ShrunkInput } from './shrink.js';
import { shrink } from './shrink.js';

/** One of Ghost's tests that has failed once. */
export interface FailedCall {
  test: TestCode;
  symbol: CodeSymbol;
  basis: Basis;
  /** Where it stands. A new test is in no file yet. */
  testFile?: string;
  first: Extract<TriedTest, { status: 'failed' }>;
  /** For an example: the words that state it. */
  quote?: string;
  /** It passed under the symbol's earlier name, which the last good version knows it by. */
  inherited?: boolean;
}

/** Examines the failures in Ghost's files that a direct call can explain. The others are the runner's to explain. */
export async function examineOwnTests(
  run: FailedRun,
  earlier: EarlierStates,
): Promise<{ examined: Examined[]; unexplained: FailedTest[] }> {
  const examined: Examined[] = [];
  const unexplained: FailedTest[] = [];
  for (const [file, failed] of groupBy(run.failed, (test) => test.file)) {
    const own = run.suites.get(file);
    if (!own) {
      unexplained.push(...failed);
      continue;
    }
    const { context, suite } = own;
    // A hang or a crash takes the whole file with it, so any test in it may be the one.
    const wasCutShort = failed.some(({ kind, failure }) => kind === 'file-failed' && endsProcess(failure));
    const hasFailed = (test: TestCode) => wasCutShort || failed.some(({ name }) => name === test.name);
    const tests = suite.own.filter(({ test }) => readCases(context, test) && hasFailed(test));
    const code = tests.map(({ test }) => test);
    const calls = listFailedCalls(context, tests, tests.length > 0 ? await tryOut(context, code) : []);
    examined.push(...(await examineCalls(context, calls, earlier.narrow(earlier.versions, file))));

    const isExplained = ({ kind, name }: FailedTest) =>
      calls.some(({ test }) => test.name === name || (kind === 'file-failed' && wasCutShort));
    unexplained.push(...failed.filter((test) => !isExplained(test)));
  }
  return { examined, unexplained };
}

/** `tried` has the first result of each of `tests`. */
export function listFailedCalls(
  context: SourceContext,
  tests: OwnTest[],
  tried: (TriedTest | undefined)[],
): FailedCall[] {
  const failed: FailedCall[] = [];
  for (const [at, { test, basis, testFile, symbol: name }] of tests.entries()) {
    const first = tried[at];
    const symbol = findTestableSymbol(context, name);
    if (first?.status === 'failed' && symbol) failed.push({ test, symbol, basis, testFile, first });
  }
  return failed;
}

/** Runs each test again, and on the earlier version, and shrinks an input on which the two differ. */
export async function examineCalls(
  context: SourceContext,
  failed: FailedCall[],
  versions: Versions,
): Promise<Examined[]> {
  if (failed.length === 0) return [];
  const layer = toLayer(versions);
  const old = { ...context, runEnvironment: withLayer(context.runEnvironment, layer) };
  const workers = {
    now: startWorker(context.runEnvironment, context.placement),
    before: startWorker(old.runEnvironment, context.placement),
  };
  try {
    const tests = failed.map(({ test }) => test);
    const [again, before] = await Promise.all([
      tryOut(context, tests, workers.now),
      layer.size > 0 ? tryOut(old, tests, workers.before) : [],
    ]);
    const volatile = (await context.language.examples?.())?.volatile;
    const examined = failed.map((call, at) =>
      examineCall(context, call, versions, { again: again[at], before: before[at], volatile }),
    );
    for (const ofOneSymbol of groupBy(examined, ({ test }) => test.tested).values()) {
      const smallest = await shrinkRegression(ofOneSymbol, workers);
      for (const { account } of ofOneSymbol) account.smallest = smallest;
    }
    return examined;
  } finally {
    await Promise.all([workers.now.close(), workers.before.close()]);
  }
}

function examineCall(
  context: SourceContext,
  { symbol, basis, first, quote, inherited, ...call }: FailedCall,
  versions: Versions,
  { again, before, volatile }: { again?: TriedTest; before?: TriedTest; volatile?: RegExp },
): Examined {
  const { graph } = context.index;
  const { name, code, imports, support } = call.test;
  const test = { name, code, imports, support };
  const fresh = call.testFile === undefined;
  const testFile = call.testFile ?? context.placement.testFile;
  const { failure, called } = again?.status === 'failed' ? again : first;
  const earlier: TriedTest | undefined = inherited ? { status: 'passed' } : before;
  const passedBefore = earlier?.status === 'passed';
  // A test that passed gives its first case, which need not be the one that fails now.
  const isSameCase = JSON.stringify(earlier?.called?.case) === JSON.stringify(called?.case);
  const everPassed = !fresh || passedBefore;
  return {
    test: {
      key: keyOwnTest(context, symbol.name, test),
      kind: 'test',
      testFile,
      name,
      basis,
      tested: symbol.name,
      held: fresh ? { test, file: symbol.file, symbol: symbol.name, docsHash: symbol.docsHash } : undefined,
    },
    evidence: {
      author: basis,
      fresh,
      failure,
      ...traceOrigin(context.index, failure, called?.result.outcome),
      // A fake has only what the code used before, so the code may fail on it and work on the real thing.
      ...(basis === 'observed' && failure.kind === 'error' && hasPartialFake(code) && { crashes: false }),
      // An example with another result each time only illustrates, unless it is known to have held.
      rerunAgrees: again?.status === 'failed' && (everPassed || isSameValue(first.called, again.called)),
      before: earlier?.status ?? (versions.has(symbol.file) ? 'unchanged' : 'unknown'),
      redeclared: isRedeclared(versions, symbol, test),
      volatile: listTransitiveUses(graph, symbol).some(({ uses }) =>
        uses.some(({ path }) => volatile?.test(path.join('.'))),
      ),
    },
    scene: {
      graph,
      failure,
      testFile,
      tested: [symbol],
      edits: everPassed ? versions : new Map(),
      passesWithoutEdits: passedBefore,
    },
    account: {
      name,
      testFile,
      now: called,
      call: fresh && basis === 'observed' ? readCases(context, test)?.[0] : undefined,
      earlier: isSameCase ? earlier?.called?.result.outcome : undefined,
      quote,
    },
    reproduction: writeReproduction(context, test, testFile),
  };
}

async function shrinkRegression(
  examined: Examined[],
  workers: { before: Worker; now: Worker },
): Promise<ShrunkInput | undefined> {
  const regression = examined.find(
    ({ evidence, account }) => evidence.before === 'passed' && account.now && !endsProcess(evidence.failure),
  );
  const { now, earlier } = regression?.account ?? {};
  if (!now || !earlier) return undefined;
  return shrink({ call: now.case, before: earlier, now: now.result.outcome }, workers);
}

export function endsProcess({ kind }: Failure): boolean {
  return kind === 'timeout' || kind === 'crash';
}

function isSameValue(first: CalledCase | undefined, second: CalledCase | undefined): boolean {
  const one = first?.result.outcome;
  const other = second?.result.outcome;
  // Only a value that can be written down is compared: any other may show an address.
  if (one?.status !== 'returned' || other?.status !== 'returned' || !first?.result.observation) return true;
  return one.shown === other.shown;
}
