import type { CodeIndex } from '../../analyse/code-index.js';
import { causeOf, testedBy } from '../../judge/cause.js';
import { originOf } from '../../judge/evidence.js';
import { layerOf, type Past } from '../../judge/past.js';
import { decide, type Evidence } from '../../judge/rules.js';
import { witnessKey } from '../../judge/witness.js';
import { wordingOf } from '../../judge/wording.js';
import { filesAt } from '../../project/git.js';
import { hashOf } from '../../project/hash.js';
import type { Failure, TestResult } from '../../run/outcome.js';
import { runTests } from '../../run/run-tests.js';
import { withLayer } from '../../run/site.js';
import type { Layer } from '../../sandbox/contract.js';
import type { Witness } from '../../state/finding.js';
import { testableSymbol } from '../outdated-tests.js';
import type { TestGroup } from './affected-tests.js';

export type Failed = Omit<TestResult, 'outcome'> & { failure: Failure };

export interface Inquiry {
  index: CodeIndex;
  past: Past;
  /** The files whose change led to this run. */
  changed: string[];
  /** They were saved just now, as opposed to named in a command. */
  saved: boolean;
  /** The witnesses of the open findings, by key. */
  known: Map<string, Witness>;
}

/** Judges failures with the runner's help: once more on this code, and on the last good version. */
export async function judgeRunTests(
  group: TestGroup,
  failed: Failed[],
  inquiry: Inquiry,
): Promise<Witness[]> {
  // A person's test that still fails has been judged; rerunning it at every save would only cost time.
  const standing = (one: Failed) => {
    const old = inquiry.known.get(keyOf(group, one));
    return old &&
      !old.basis &&
      !one.failure.environment &&
      (old.verdict === 'bug' || old.verdict === 'unsure')
      ? [old]
      : [];
  };
  const open = failed.filter((one) => standing(one).length === 0);
  const doubtful = open.filter(({ failure }) => !failure.environment);
  // A hang is not waited for twice.
  const quick = doubtful.filter(({ failure }) => failure.kind !== 'timeout');
  const [passesNow, passedBefore] = await Promise.all([
    passing(group, quick, new Map()),
    passingBefore(group, doubtful, inquiry),
  ]);
  const committed = await committedTests(group, doubtful, inquiry);

  return [
    ...failed.flatMap(standing),
    ...open.map((one) => {
      const before = passedBefore.has(one) ? 'passed' : beforeOf(one, inquiry, committed);
      return witnessFor(group, one, inquiry, { before, rerunAgrees: !passesNow.has(one) });
    }),
  ];
}

function witnessFor(
  group: TestGroup,
  failed: Failed,
  { index, past }: Inquiry,
  runs: Pick<Evidence, 'before' | 'rerunAgrees'>,
): Witness {
  const { file: testFile, name, failure } = failed;
  const own = ownTestOf(group, failed);
  const symbol = own && testableSymbol(own.site, own.symbol);
  const evidence: Evidence = {
    author: own?.basis ?? 'person',
    fresh: false,
    failure,
    ...originOf(index, failure),
    ...runs,
    redeclared: false,
    volatile: false,
  };
  const { verdict, ground } = decide(evidence) ?? { verdict: 'unsure', ground: 'open' };
  const inTest = verdict === 'flaky' || verdict === 'test-mistake';
  const line = failure.frames.find(({ file }) => file === testFile)?.line ?? 1;
  const relevant = runs.before === 'passed' ? pastOf(index, past, testFile) : new Map();
  const cause = inTest
    ? { file: testFile, symbol: '', line }
    : causeOf(
        index.graph,
        relevant,
        failure,
        symbol ? [symbol] : testedBy(index.graph, testFile, failure),
        testFile,
      );
  const wording = wordingOf(ground, evidence, { name: [...failed.suite, name].join(' > '), testFile });
  return {
    verdict,
    ...cause,
    ...wording,
    reproduction: `ghost check ${quoted(testFile)}`,
    key: keyOf(group, failed),
    testFile,
    name,
    basis: own?.basis,
  };
}

/** The part of the past that can matter to one test file. */
export function pastOf(index: CodeIndex, past: Past, testFile: string): Past {
  const used = new Set(index.graph.dependencies(testFile));
  return new Map([...past].filter(([file]) => used.has(file) || !index.graph.file(file)));
}

function beforeOf(
  { file }: Failed,
  { index, past, saved }: Inquiry,
  committed: Set<string>,
): Evidence['before'] {
  const versions = [...pastOf(index, past, file).values()];
  if (versions.some(({ differs }) => differs)) return 'failed';
  // With the test and the code both as committed, as in CI, nothing says that the failure is work in progress.
  return saved || (versions.length > 0 && !committed.has(file)) ? 'unchanged' : 'unknown';
}

async function committedTests(
  { workplace }: TestGroup,
  failed: Failed[],
  { index, saved }: Inquiry,
): Promise<Set<string>> {
  const files = saved ? [] : [...new Set(failed.map(({ file }) => file))];
  const committed = await filesAt(workplace.project.root, 'HEAD', files);
  return new Set(files.filter((file) => committed.get(file)?.equals(index.bytes(file) ?? Buffer.of())));
}

/** First with only the changed files as they were, since a test may need other work that is not committed yet. */
async function passingBefore(
  group: TestGroup,
  failed: Failed[],
  { past, changed }: Inquiry,
): Promise<Set<Failed>> {
  const [narrow, wide] = [layerOf(past, changed), layerOf(past)];
  const passed = narrow.size > 0 ? await passing(group, failed, narrow) : new Set<Failed>();
  const left = failed.filter((one) => !passed.has(one));
  return wide.size > narrow.size ? new Set([...passed, ...(await passing(group, left, wide))]) : passed;
}

async function passing(group: TestGroup, failed: Failed[], layer: Layer): Promise<Set<Failed>> {
  if (failed.length === 0) return new Set();
  const run = await runTests(withLayer(group.workplace, layer), [...new Set(failed.map(({ file }) => file))]);
  const results = run.status === 'ran' ? run.results : [];
  const statusOf = (one: Failed) => {
    const inFile = results.filter(({ file }) => file === one.file);
    const same = inFile.filter(({ name, suite }) => name === one.name && suite.join() === one.suite.join());
    return (
      one.name === '' && same.length === 0
        ? inFile.filter(({ outcome }) => outcome.status === 'passed')
        : same
    ).map(({ outcome }) => outcome.status);
  };
  return new Set(
    failed.filter((one) => statusOf(one).includes('passed') && !statusOf(one).includes('failed')),
  );
}

function ownTestOf({ suites }: TestGroup, { file, name }: Failed) {
  const found = suites.get(file);
  const own = found?.suite.own.find(({ test }) => test.name === name);
  return found && own && { ...own, site: found.site };
}

function keyOf(group: TestGroup, failed: Failed): string {
  const own = ownTestOf(group, failed);
  return own ? witnessKey(own.site, own.symbol, own.test) : hashOf(failed.file, ...failed.suite, failed.name);
}

const quoted = (path: string): string =>
  /^[\w./-]+$/.test(path) ? path : `'${path.replaceAll("'", `'\\''`)}'`;
