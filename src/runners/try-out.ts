// Runs tests that are in no file yet, in a worker where it can and else under the project's runner.

import { type SourceContext, withLayer } from '../analyse/source-context.js';
import type { Case } from '../contracts/cases.js';
import type { Failure, Probed, TestResult } from '../contracts/results.js';
import { hasPassed, isTestOutcome } from '../contracts/results.js';
import type { RunJob } from '../contracts/runner.js';
import type { Layer } from '../contracts/sandbox.js';
import type { TestCode, TestSyntax } from '../contracts/test-syntax.js';
import type { CallResult, Worker } from '../contracts/worker.js';
import { groupBy } from '../project/collections.js';
import { GhostError } from '../project/error.js';
import { trialTestFile } from '../project/ghost-files.js';
import { shortHash } from '../project/hash.js';
import { readCases } from '../suite/identity.js';
import { nothingProbed } from './process/probe-log.js';
import { runTests } from './run-tests.js';
import { workerProgram } from './warm/programs.js';
import { evaluateOnce, startBareWorker, startWorker } from './worker/worker.js';

/** A case and what it gave: for a failure the first case that failed, else the test's first. */
export interface CalledCase {
  case: Case;
  result: CallResult;
}

export type TriedTest =
  { status: 'passed'; called?: CalledCase } | { status: 'failed'; failure: Failure; called?: CalledCase };

/**
 * Runs tests that need be in no file. Plain cases go to a worker, which is quick and gives their values; the
 * rest go to the test runner, each in a file of its own, so that one that does not load costs no other.
 */
export async function tryOut(context: SourceContext, tests: TestCode[], warm?: Worker): Promise<TriedTest[]> {
  const worker = warm ?? startWorker(context.runEnvironment, context.placement);
  const tried: (TriedTest | undefined)[] = [];
  try {
    for (const test of tests) {
      const cases = readCases(context, test);
      tried.push(cases && judgeCases(cases, await worker.evaluate(cases)));
    }
  } finally {
    if (!warm) await worker.close();
  }
  const left = tests.filter((_, at) => !tried[at]);
  const { results } = await runInTrialFiles(
    context,
    left.map((test) => [test]),
  );
  return tests.map((test, at) => tried[at] ?? toTriedTest(results[left.indexOf(test)] ?? []));
}

/** Runs the plain cases among these tests in a warm worker, if there is one. The other tests get no result. */
export async function replayCases(
  context: SourceContext,
  tests: TestCode[],
  limitMs: number,
): Promise<(TriedTest | undefined)[]> {
  const { runEnvironment, placement } = context;
  const program = workerProgram(runEnvironment.toolchain, placement);
  if (!program || !runEnvironment.warmRunners?.has(program)) return [];
  const cases = tests.map((test) => readCases(context, test) ?? []);
  const evaluations = cases.flat().map((one) => ({ ...one, limitMs }));
  const results = await evaluateOnce(startBareWorker(runEnvironment, placement), evaluations);
  return cases.map((own) => (own.length > 0 ? judgeCases(own, results.splice(0, own.length)) : undefined));
}

export interface SeparateRun extends Probed {
  /** By group. */
  results: TestResult[][];
  beside: TestResult[];
}

/** Runs each group of tests as a file of its own that exists only in the sandbox, and the files of `beside` with them. */
export async function runInTrialFiles(
  context: SourceContext,
  groups: TestCode[][],
  { env, beside = new Map() }: { env?: RunJob['env']; beside?: Layer } = {},
): Promise<SeparateRun> {
  const trials = new Map(
    groups.map((tests, at) => {
      const path = trialTestFile(context.placement.testFile, at);
      return [path, writeTestFile(context, tests, { path })];
    }),
  );
  const layer = new Map([...trials, ...beside]);
  if (layer.size === 0) return { results: [], beside: [], ...nothingProbed() };
  const run = await runTests(withLayer(context.runEnvironment, layer), [...layer.keys()], { env });
  if (run.status === 'broken') throw new GhostError(run.code, run.message);
  return {
    results: [...trials.keys()].map((path) => run.results.filter(({ file }) => file === path)),
    beside: run.results.filter(({ file }) => beside.has(file)),
    hits: run.hits,
    effects: run.effects ?? new Map(),
    attempts: run.attempts ?? new Map(),
    reads: run.reads ?? new Map(),
    zoneIsFixed: run.zoneIsFixed ?? false,
  };
}

export function listPassedNames(results: TestResult[]): Set<string> {
  const passed = results.filter(isTestOutcome).filter(hasPassed);
  return new Set(passed.map(({ name }) => name));
}

/** The same for tests that can share a file; empty for those that can be in the usual one. */
export function hashModuleMocks(syntax: TestSyntax, test: TestCode): string {
  const ambient = syntax.listAmbientSupport(test);
  return ambient.length > 0 ? shortHash(...ambient) : '';
}

/** The tests in the groups that can share a file. */
export function groupByFile(syntax: TestSyntax, tests: TestCode[]): TestCode[][] {
  return [...groupBy(tests, (test) => hashModuleMocks(syntax, test)).values()];
}

export function writeTestFile(
  { syntax, placement }: Pick<SourceContext, 'syntax' | 'placement'>,
  tests: TestCode[],
  { header, path = placement.testFile }: { header?: string; path?: string } = {},
): string {
  return syntax.edit(
    '',
    { header, add: tests.map((test) => ({ test })) },
    { ...placement.dialect, file: path },
  );
}

function judgeCases(cases: Case[], results: CallResult[]): TriedTest | undefined {
  // The runner may manage where the worker cannot: it has the project's plugins, aliases and fixtures.
  if (results.some(({ outcome }) => outcome.status === 'unusable' && outcome.stage !== 'setup'))
    return undefined;
  const failed = results.findIndex(({ meets }) => !meets);
  const shown = Math.max(failed, 0);
  const called = { case: cases[shown], result: results[shown] } as CalledCase;
  if (failed < 0) return { status: 'passed', called };
  return { status: 'failed', failure: toCaseFailure(called), called };
}

function toCaseFailure({ case: { expression, expected }, result: { outcome } }: CalledCase): Failure {
  switch (outcome.status) {
    case 'returned': {
      const wanted =
        expected.kind === 'raises' ? `it to raise ${expected.error ?? 'an error'}` : expected.value;
      const message = `${expression} returned ${outcome.shown}; the test expects ${wanted}`;
      return { kind: 'assertion', message, frames: [] };
    }
    case 'timed-out':
      return { kind: 'timeout', message: `${expression} did not finish`, frames: [] };
    case 'crashed':
      return { kind: 'crash', message: outcome.message, frames: [] };
    default:
      return outcome.failure;
  }
}

export function toTriedTest(results: TestResult[]): TriedTest {
  for (const { outcome } of results) if (outcome.status === 'failed') return outcome;
  if (results.some(({ outcome }) => outcome.status === 'passed')) return { status: 'passed' };
  return {
    status: 'failed',
    failure: { kind: 'error', message: 'The runner found no test to run.', frames: [] },
  };
}
