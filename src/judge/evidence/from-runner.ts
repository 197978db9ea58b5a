import type { CodeIndex } from '../../analyse/code-index.js';
import { findTestableSymbol } from '../../analyse/source-context.js';
import type { FailingTest, ResultBefore, TestIdentity } from '../../contracts/finding.js';
import type { Versions } from '../../contracts/versions.js';
import { listTransitiveUses } from '../../graph/callees.js';
import { groupBy } from '../../project/collections.js';
import { shortHash } from '../../project/hash.js';
import { explainWithheldSettings } from '../../runners/isolation/missing-setting.js';
import { quoteWord } from '../../runners/isolation/remedy.js';
import type { Baseline } from '../baseline/baseline.js';
import type { EarlierStates } from '../baseline/earlier-states.js';
import { dropInnerTestFrames, findDocumentedSymbol, findTestedSymbols, mayBeCleared } from '../blame.js';
import type { Examined, FailedRun, FailedTest, TestGroup } from './examined.js';
import { isRedeclared, keyOwnTest, traceOrigin } from './examined.js';
import { rerunTests } from './reruns.js';

/** What the further runs of one test showed. */
interface Reruns {
  rerunAgrees: boolean;
  before: ResultBefore;
  /** The earlier state of the project in which it passes. */
  passingState?: Versions;
  isUnderReview?: boolean;
}

/** `verdicts` are those of the open findings, by key. */
export async function examineWithRunner(
  run: FailedRun,
  baseline: Baseline,
  earlier: EarlierStates,
  verdicts: Map<string, FailingTest>,
): Promise<Examined[]> {
  const findVerdict = (test: FailedTest) => verdicts.get(identifyTest(run, test).key);
  const inCode = run.failed.filter(({ failure }) => !failure.environment);
  const doubted = run.failed.filter(
    (test) =>
      test.failure.environment && baseline.doubtsEnvironment(test.failure, findVerdict(test)?.verdict),
  );
  const { flaky, dependent, passingStates } = await rerunTests(run, inCode, doubted, earlier);
  const neverPassed = inCode.filter((test) => !passingStates.has(test) && !flaky.has(test));
  const readHistory = await baseline.lookUpHistory(run.runEnvironment, inCode, neverPassed);

  return run.failed.map((test) => {
    const history = readHistory(test, earlier.narrow(earlier.versions, test.file));
    const state = passingStates.get(test);
    const before = state ? 'passed' : (recallResult(findVerdict(test), test, baseline) ?? history.before);
    const explained = before === 'unknown' && history.isAsCommitted ? explainBySettings(run, test) : test;
    // What another test ran can be the cause of such a failure.
    const judged = dependent.has(test) ? { ...run, mayHaveRun: undefined } : run;
    return examineTest(judged, explained, earlier.versions, {
      rerunAgrees: !flaky.has(test),
      before,
      passingState: state && earlier.narrow(state, test.file),
      isUnderReview: history.isUnderReview,
    });
  });
}

/** The evidence on a test that goes on failing, with no run. Nothing if what is known of it may no longer hold. */
export function recallEvidence(
  run: FailedRun,
  test: FailedTest,
  old: FailingTest,
  baseline: Baseline,
  earlier: EarlierStates,
): Examined | undefined {
  const before = recallResult(old, test, baseline);
  const versions = earlier.narrow(earlier.versions, test.file);
  if (!before || mayBeCleared(old.blame, versions, earlier.changedFiles)) return undefined;
  return examineTest(run, test, earlier.versions, { rerunAgrees: true, before });
}

/** What was known of a person's test when it was judged. The version on which it passed may be out of reach by now. */
function recallResult(
  old: FailingTest | undefined,
  test: FailedTest,
  baseline: Baseline,
): ResultBefore | undefined {
  if (!old || old.basis) return undefined;
  // That it once passed answers only a claim that was made then. The environment may have changed since.
  if (test.failure.environment && !(test.failure.isClaim && old.evidence.failure.isClaim)) return undefined;
  if (old.verdict === 'unsure') return baseline.recall('failed');
  if (old.verdict === 'bug') return baseline.recall(old.evidence.before === 'passed' ? 'passed' : 'unknown');
  return undefined;
}

/** Code that reads a made-up setting may give a wrong result without any error that names it. */
function explainBySettings({ index, runEnvironment }: FailedRun, test: FailedTest): FailedTest {
  if (test.failure.environment) return test;
  const diagnosis = explainWithheldSettings(() => readReachedCode(index, test), runEnvironment);
  return { ...test, failure: { ...test.failure, ...diagnosis } };
}

function readReachedCode(index: CodeIndex, test: FailedTest): string {
  const tested = findTestedSymbols(index.graph, test.file, test.failure);
  const reached = new Set(tested.flatMap((one) => listTransitiveUses(index.graph, one)));
  // A class of settings names them all, whichever this test needs.
  const declarations = [...reached].filter(({ kind }) => kind !== 'class');
  const code: string[] = [];
  for (const [file, inFile] of groupBy(declarations, (one) => one.file)) {
    const text = index.text(file) ?? '';
    code.push(...inFile.map(({ span }) => text.slice(span.start, span.end)));
  }
  return code.join('\n');
}

function examineTest(
  run: FailedRun,
  failed: FailedTest,
  baselineVersions: Versions,
  reruns: Reruns,
): Examined {
  const { graph } = run.index;
  const { file: testFile, failure } = failed;
  const { passingState: edits = new Map(), ...shown } = reruns;
  const test = identifyTest(run, failed);
  const own = findOwnTest(run, failed);
  const symbol = own && findTestableSymbol(own.context, own.symbol);
  const documented = findDocumentedSymbol(graph, testFile, failure);
  const isExample = documented && failure.kind !== 'timeout' && failure.type !== 'CompileError';
  const inSource = dropInnerTestFrames(graph, testFile, failure);
  const subject = symbol ?? documented;
  return {
    test,
    evidence: {
      author: test.basis ?? (isExample ? 'stated' : 'person'),
      fresh: false,
      failure,
      ...traceOrigin(run.index, inSource),
      ...shown,
      redeclared: Boolean(own && symbol && isRedeclared(edits, symbol, own.test)),
      volatile: false,
    },
    scene: {
      graph,
      failure: inSource,
      testFile,
      tested: subject ? [subject] : findTestedSymbols(graph, testFile, failure),
      edits,
      mayHaveRun: failed.kind === 'test' ? (one) => run.mayHaveRun?.(failed, one) ?? true : undefined,
      hasRunNoTest: failed.kind === 'file-failed',
      passesWithoutEdits: true,
      inTest: { line: failure.frames.find(({ file }) => file === testFile)?.line ?? 1, baselineVersions },
    },
    account: { name: [...failed.suite, failed.name].join(' > '), testFile },
    reproduction: `ghost check ${quoteWord(testFile)}`,
    // Nothing shows that a person's test ever passed, so it may have been written before the code.
    quiet: !test.basis && reruns.before !== 'passed',
  };
}

export function identifyTest(group: TestGroup, failed: FailedTest): TestIdentity {
  const { kind, file: testFile, name } = failed;
  const own = findOwnTest(group, failed);
  if (own)
    return { key: keyOwnTest(own.context, own.symbol, own.test), kind, testFile, name, basis: own.basis };
  const test = { key: shortHash(testFile, ...failed.suite, name), kind, testFile, name };
  // That a file of Ghost's loads is nobody's stated intent, only how things were.
  const suite = group.suites.get(testFile)?.suite;
  const isGhosts = suite && suite.own.length === suite.tests.length;
  return kind === 'file-failed' && isGhosts ? { ...test, basis: 'observed' } : test;
}

function findOwnTest({ suites }: TestGroup, { file, name }: FailedTest) {
  const found = suites.get(file);
  const own = found?.suite.own.find(({ test }) => test.name === name);
  return found && own && { ...own, context: found.context };
}
