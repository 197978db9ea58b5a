import type { CodeIndex } from '../../analyse/code-index.js';
import type { Basis, Witness } from '../../contracts/finding.js';
import { reachOf } from '../../graph/reach.js';
import {
  type Cause,
  causeOf,
  documentedAt,
  suspectsIn,
  testedBy,
  withoutInnerTests,
} from '../../judge/cause.js';
import { isRedeclared, originOf } from '../../judge/evidence.js';
import type { Past } from '../../judge/past.js';
import { decide, type Evidence } from '../../judge/rules.js';
import { witnessKey } from '../../judge/witness.js';
import { wordingOf } from '../../judge/wording.js';
import { hashOf } from '../../project/hash.js';
import { explainSettingsIn } from '../../runners/isolation/missing-setting.js';
import { testableSymbol } from '../outdated-tests.js';
import type { TestGroup } from './affected-tests.js';
import { type Inquiry, type Runs, runAgain } from './inquiry.js';
import type { Failed } from './rerun.js';
import { knownBefore, mayHaveMoved, reworded } from './standing.js';
import { pastOf } from './surroundings.js';

/** Judges failures with the runner's help: once more on this code, and on earlier versions. */
export async function judgeRunTests(
  group: TestGroup,
  failed: Failed[],
  inquiry: Inquiry,
): Promise<Witness[]> {
  const { index, changed, base, known } = inquiry;
  const pastFor = narrowing(index);
  const oldOf = (one: Failed) => known.get(keyOf(group, one));
  // A review answers as on a fresh clone.
  // What a save took for a test that was written first is no excuse under `ghost check`.
  const remembered = (one: Failed) => {
    const before = base ? undefined : knownBefore(oldOf(one), one.failure);
    return inquiry.asSaved && before === 'failed' ? undefined : before;
  };
  const standing = new Map<Failed, Witness>();
  for (const one of failed) {
    const [old, before] = [oldOf(one), remembered(one)];
    if (!old || !before || mayHaveMoved(old, pastFor(inquiry.past, one.file), changed)) continue;
    // Rerunning a test that still fails would only cost time at every save, but its values may be new.
    const now = witnessFor(group, one, { index, past: new Map() }, { before, rerunAgrees: true });
    if (now.verdict === old.verdict) standing.set(one, reworded(old, now));
  }
  const open = failed.filter((one) => !standing.has(one));
  const runs = await runAgain(group, open, inquiry, oldOf);
  const judged = open.map((one) => {
    const good = runs.passedIn.get(one);
    const before = good
      ? 'passed'
      : (remembered(one) ?? beforeOf(one, pastFor(inquiry.past, one.file), inquiry, runs));
    const past = good ? pastFor(good, one.file) : new Map();
    const isUntouched = before === 'unknown' && isAsCommitted(one, pastFor(inquiry.past, one.file), runs);
    const witness = witnessFor(
      group,
      isUntouched ? withSettingsExplained(group, one, index) : one,
      { index, past },
      { before, rerunAgrees: !runs.passesNow.includes(one) },
    );
    if (witness.verdict === 'environment' && !inquiry.past.get(witness.file)?.differs)
      Object.assign(witness, placeInTest(one));
    const isNewSlip =
      witness.verdict === 'test-mistake' && before !== 'failed' && !runs.committed.has(one.file);
    return base && (isNewSlip || (witness.verdict === 'environment' && good))
      ? { ...witness, introduced: true }
      : witness;
  });
  return [...standing.values(), ...judged];
}

function isAsCommitted(failed: Failed, past: Past, { committed, inherited }: Runs): boolean {
  const isEdited = [...past.values()].some(({ differs }) => differs);
  return committed.has(failed.file) && !isEdited && (inherited?.includes(failed) ?? true);
}

/** Code that reads a made-up setting may give a wrong result without any error that names it. */
function withSettingsExplained({ runEnvironment }: TestGroup, failed: Failed, index: CodeIndex): Failed {
  if (failed.failure.environment) return failed;
  const reached = testedBy(index.graph, failed.file, failed.failure).flatMap((one) =>
    reachOf(index.graph, one),
  );
  // A class of settings names them all, whichever this test needs.
  const code = reached
    .filter((one) => !('kind' in one && one.kind === 'class'))
    .map(({ file, span }) => index.text(file)?.slice(span.start, span.end));
  return { ...failed, failure: { ...failed.failure, ...explainSettingsIn(code.join('\n'), runEnvironment) } };
}

function witnessFor(
  group: TestGroup,
  failed: Failed,
  { index, past }: Pick<Inquiry, 'index' | 'past'>,
  runs: Pick<Evidence, 'before' | 'rerunAgrees'>,
): Witness {
  const { file: testFile, name, failure } = failed;
  const own = ownTestOf(group, failed);
  const symbol = own && testableSymbol(own.context, own.symbol);
  const basis = own?.basis ?? basisOfWholeFile(group, failed);
  const redeclared = Boolean(own && symbol && isRedeclared(past, symbol, own.test));
  const documented = documentedAt(index.graph, testFile, failure);
  const isExample = documented && failure.kind !== 'timeout' && failure.type !== 'CompileError';
  const inSource = withoutInnerTests(index.graph, testFile, failure);
  const evidence: Evidence = {
    author: basis ?? (isExample ? 'stated' : 'person'),
    fresh: false,
    failure,
    ...originOf(index, inSource),
    ...runs,
    redeclared,
    volatile: false,
  };
  const { verdict, ground } = decide(evidence) ?? { verdict: 'unsure', ground: 'open' };
  const subject = symbol ?? documented;
  const tested = subject ? [subject] : testedBy(index.graph, testFile, failure);
  const inTest = verdict === 'flaky' || verdict === 'test-mistake';
  return {
    verdict,
    ...(inTest ? placeInTest(failed) : causeOf(index.graph, past, inSource, tested, testFile)),
    ...wordingOf(ground, evidence, { name: [...failed.suite, name].join(' > '), testFile }),
    quiet: !basis && runs.before !== 'passed',
    reproduction: `ghost check ${quoted(testFile)}`,
    key: keyOf(group, failed),
    suspects: suspectsIn(past),
    isClaim: failure.isClaim,
    testFile,
    name,
    basis,
  };
}

/** For a failure in which no edit of the source has a part. */
function placeInTest({ file, failure }: Failed): Cause {
  const line = failure.frames.find((frame) => frame.file === file)?.line ?? 1;
  return { file, symbol: '', line, symbolLine: undefined };
}

/** `pastOf`, worked out once for all the tests of a file. */
function narrowing(index: CodeIndex): (past: Past, testFile: string) => Past {
  const known = new Map<Past, Map<string, Past>>();
  return (past, testFile) => {
    const byFile = known.get(past) ?? new Map<string, Past>();
    const narrowed = byFile.get(testFile) ?? pastOf(index, past, testFile);
    known.set(past, byFile.set(testFile, narrowed));
    return narrowed;
  };
}

/** For a test that passed in no earlier state. */
function beforeOf(
  failed: Failed,
  past: Past,
  { saved, base, asSaved }: Inquiry,
  { inherited, committed }: Runs,
): Evidence['before'] {
  if (inherited && !inherited.includes(failed)) return 'unknown';
  const versions = [...past.values()];
  if (base || versions.some(({ differs }) => differs)) return 'failed';
  if (saved) return 'unchanged';
  // With the test and the code both as committed, as in CI, nothing says that the failure is work in progress.
  return !asSaved && versions.length > 0 && !committed.has(failed.file) ? 'unchanged' : 'unknown';
}

function ownTestOf({ suites }: TestGroup, { file, name }: Failed) {
  const found = suites.get(file);
  const own = found?.suite.own.find(({ test }) => test.name === name);
  return found && own && { ...own, context: found.context };
}

/** That a file of Ghost's loads is nobody's stated intent, only how things were. */
function basisOfWholeFile({ suites }: TestGroup, { file, kind }: Failed): Basis | undefined {
  const suite = suites.get(file)?.suite;
  return kind === 'file-failed' && suite && suite.own.length === suite.tests.length ? 'observed' : undefined;
}

function keyOf(group: TestGroup, failed: Failed): string {
  const own = ownTestOf(group, failed);
  return own
    ? witnessKey(own.context, own.symbol, own.test)
    : hashOf(failed.file, ...failed.suite, failed.name);
}

const quoted = (path: string): string =>
  /^[\w./-]+$/.test(path) ? path : `'${path.replaceAll("'", `'\\''`)}'`;
