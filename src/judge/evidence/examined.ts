// What the judge is given, what gathering evidence makes of it, and the observations that every source shares.

import type { CodeIndex } from '../../analyse/code-index.js';
import type { SourceContext } from '../../analyse/source-context.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Evidence, TestIdentity } from '../../contracts/finding.js';
import type { Failure, TestId, TestResult } from '../../contracts/results.js';
import type { RunEnvironment } from '../../contracts/runner.js';
import type { TestCode } from '../../contracts/test-syntax.js';
import type { Versions } from '../../contracts/versions.js';
import type { CallOutcome } from '../../contracts/worker.js';
import { collectIdentifiers } from '../../languages/common/tests/names.js';
import { siblingTestFile } from '../../project/ghost-files.js';
import { shortHash } from '../../project/hash.js';
import { writeTestFile } from '../../runners/try-out.js';
import { testKey } from '../../suite/identity.js';
import type { SuiteFile } from '../../suite/suite.js';
import type { FailureScene } from '../blame.js';
import type { Account } from '../wording.js';

/** The test files that one runner takes in one run. */
export interface TestGroup {
  runEnvironment: RunEnvironment;
  files: string[];
  /** Narrows the files that it mentions to these tests. */
  only?: TestId[];
  /** Ghost's own files among them, as they are run. */
  suites: Map<string, { context: SourceContext; suite: SuiteFile }>;
}

export interface FailedRun extends TestGroup {
  index: CodeIndex;
  failed: FailedTest[];
  /** False if the test was seen not to run the function. */
  mayHaveRun?(test: TestId, symbol: CodeSymbol): boolean;
}

/** A test, or a whole file, that a runner reported as failed. */
export interface FailedTest extends TestId {
  kind: TestResult['kind'];
  failure: Failure;
}

/** A failing test with all that the later steps need. Nothing runs after this. */
export interface Examined {
  test: TestIdentity;
  /** For the rules. */
  evidence: Evidence;
  /** For blame. */
  scene: FailureScene;
  /** For the wording. */
  account: Account;
  reproduction: string;
  quiet?: boolean;
}

export function listFailedTests(results: TestResult[]): FailedTest[] {
  const failed: FailedTest[] = [];
  for (const { outcome, ...test } of results) {
    if (outcome.status === 'failed') failed.push({ name: '', suite: [], ...test, failure: outcome.failure });
  }
  return failed;
}

/** The key of one of Ghost's tests, which neither its name nor its place changes. */
export function keyOwnTest(context: SourceContext, symbol: string, test: TestCode): string {
  return shortHash(context.source.path, symbol, testKey(context, test));
}

/** The test as a file that a person can save and run. */
export function writeReproduction(context: SourceContext, test: TestCode, testFile: string): string {
  const path = siblingTestFile(testFile, 'repro');
  const header = `Save as ${path} and run it with ${context.placement.dialect.framework}.`;
  return writeTestFile(context, [test], { header, path });
}

const raisesOnPurpose = /\b(throw|raise|assert|reject|panic)\b/;

/** Where an error was raised. A worker knows whether it was on purpose; a runner gives only the line. */
export function traceOrigin(
  index: CodeIndex,
  failure: Failure,
  outcome?: CallOutcome,
): Pick<Evidence, 'raisedInTest' | 'crashes'> {
  if (failure.kind !== 'error') return { raisedInTest: false, crashes: failure.kind !== 'assertion' };
  const frame = failure.frames.find(({ file }) => index.graph.file(file)?.test === false);
  if (!frame) return { raisedInTest: true, crashes: false };
  if (outcome?.status === 'raised') return { raisedInTest: false, crashes: !outcome.deliberate };
  const line = index.text(frame.file)?.split('\n')[frame.line - 1] ?? '';
  return { raisedInTest: false, crashes: !raisesOnPurpose.test(line) };
}

/** Whether the symbol's docs changed with the code, or the parameters of anything that the test calls. */
export function isRedeclared(versions: Versions, symbol: CodeSymbol, test: TestCode): boolean {
  const words = collectIdentifiers(test.code);
  for (const { model, changed } of versions.values()) {
    for (const now of changed) {
      const old = model.symbols.find(({ name }) => name === now.name);
      if (!old) continue;
      const hasSameName = now.name === symbol.name;
      if (hasSameName && now.file !== symbol.file) continue;
      if (hasSameName && old.docsHash !== now.docsHash) return true;
      const isConstructed = now.role === 'constructor' && words.has(now.parent ?? '');
      const isCalled = hasSameName || words.has(now.ownName) || isConstructed;
      if (isCalled && listParameters(old) !== listParameters(now)) return true;
    }
  }
  return false;
}

function listParameters({ parameters }: CodeSymbol): string {
  return parameters.map(({ kind, type, optional }) => `${kind} ${type} ${optional}`).join();
}
