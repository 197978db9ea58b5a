import { readPast } from '../../judge/past.js';
import { GhostError } from '../../project/error.js';
import { groupBy } from '../../project/group-by.js';
import type { TestResult } from '../../run/outcome.js';
import { runTests } from '../../run/run-tests.js';
import type { Witness } from '../../state/finding.js';
import { readFindings } from '../../state/findings.js';
import { changeSuite } from '../../suite/change-suite.js';
import { recordFindings } from '../record-findings.js';
import { rememberGood } from '../remember-good.js';
import type { Session } from '../session.js';
import { affectedTests, type TestGroup } from './affected-tests.js';
import { judgeOwnTests } from './judge-own-tests.js';
import { type Failed, type Inquiry, judgeRunTests, pastOf } from './judge-run-tests.js';
import { replayHeld } from './replay-held.js';

export interface CheckRequest {
  /** Each file with the files that depend on it. */
  changed: Map<string, string[]>;
  /** `save` and `generate` may drop a flaky test of Ghost's; `check` writes no test file. */
  occasion: 'save' | 'generate' | 'check';
  /** Which of the files get a `checked` event even if no test ran for them. */
  named: (file: string) => boolean;
  /** The commit to compare with, in place of the last good version. */
  since?: string;
  signal?: AbortSignal;
}

/** Runs the tests that the changed files can affect, and opens and closes findings. Gives what kept it from that. */
export async function runCheckLane(session: Session, request: CheckRequest): Promise<GhostError[]> {
  const { project, index, emit } = session;
  const { changed, signal } = request;
  const started = performance.now();
  const { groups, byFile, orphaned, problems } = await affectedTests(session, changed, { signal });
  const known = (await readFindings(project.root)).flatMap(({ witnesses }) => witnesses);
  const results: TestResult[] = [];
  const failing: Witness[] = [];
  const ran = new Set<string>();

  for (const group of groups) {
    emit({
      type: 'progress',
      message: `Running ${group.files.length === 1 ? group.files[0] : `${group.files.length} test files`}`,
    });
    const run = await runTests(group.workplace, group.files);
    if (run.status === 'broken') {
      problems.push(new GhostError('broken-runner', run.message));
      continue;
    }
    results.push(...run.results);
    failing.push(...(await judgeGroup(session, request, group, run.results, known)));
    for (const file of group.files) ran.add(file);
  }

  const concerned = new Set([...changed].flat(2));
  const over = await replayHeld(
    session,
    known.filter(({ held }) => held && concerned.has(held.file)),
    { signal },
  );
  signal?.throwIfAborted();
  const vanished = ({ testFile }: Witness) =>
    !groups.some(({ files }) => files.includes(testFile)) &&
    (!index.graph.file(testFile) || (problems.length === 0 && concerned.has(testFile))) &&
    !index.problem(testFile);
  // A test that did not get to run, because its file did not load, has not been shown to pass.
  const cutShort = new Set(results.filter(({ name }) => name === '').map(({ file }) => file));
  const didRun = ({ testFile, name }: Witness) =>
    ran.has(testFile) &&
    (name === '' ||
      !cutShort.has(testFile) ||
      results.some((result) => result.file === testFile && result.name === name));
  await recordFindings(project.root, emit, failing, (witness) =>
    witness.held ? over.has(witness.key) : didRun(witness) || vanished(witness),
  );
  if (problems.length === 0 && !request.since)
    await rememberGood(
      session,
      [...changed.keys()].filter((file) => !orphaned.has(file)),
    );

  const resultsByFile = groupBy(results, ({ file }) => file);
  const ms = Math.round(performance.now() - started);
  for (const [file, tests] of byFile) {
    const mine = tests.flatMap((test) => resultsByFile.get(test) ?? []);
    const count = (status: string) => mine.filter(({ outcome }) => outcome.status === status).length;
    const wanted = request.named(file)
      ? mine.length > 0 || problems.length === 0
      : mine.length > 0 && !index.graph.file(file)?.test;
    if (wanted) emit({ type: 'checked', file, passed: count('passed'), failed: count('failed'), ms });
  }
  return problems;
}

async function judgeGroup(
  { project, index }: Session,
  request: CheckRequest,
  group: TestGroup,
  results: TestResult[],
  known: Witness[],
): Promise<Witness[]> {
  const failed = results.flatMap(({ outcome, ...test }): Failed[] =>
    outcome.status === 'failed' ? [{ ...test, failure: outcome.failure }] : [],
  );
  const failedByFile = groupBy(failed, ({ file }) => file);
  if (failed.length === 0) return [];
  const changed = [...request.changed.keys()];
  const sources = [...failedByFile.keys()].flatMap((file) => index.graph.dependencies(file));
  const deleted = changed.filter((file) => !index.graph.file(file));
  const past = await readPast(
    project.root,
    index,
    [...new Set([...sources, ...deleted])].filter((file) => !index.graph.file(file)?.test),
    request.since,
  );

  const witnesses: Witness[] = [];
  const unexplained: Failed[] = [];
  for (const [file, failures] of failedByFile) {
    const own = group.suites.get(file);
    const judged = own
      ? await judgeOwnTests(own.site, own.suite, pastOf(index, past, file), failures)
      : { witnesses: [], left: failures };
    witnesses.push(...judged.witnesses);
    unexplained.push(...judged.left);
  }
  const inquiry: Inquiry = {
    index,
    past,
    changed,
    saved: request.occasion === 'save',
    known: new Map(known.map((witness) => [witness.key, witness])),
  };
  witnesses.push(...(await judgeRunTests(group, unexplained, inquiry)));
  return request.occasion === 'check' ? witnesses : dropFlaky(group, witnesses);
}

async function dropFlaky({ suites }: TestGroup, witnesses: Witness[]): Promise<Witness[]> {
  const flaky = witnesses.filter(({ verdict, basis }) => verdict === 'flaky' && basis);
  for (const [file, { site, suite }] of suites) {
    const remove = suite.own.filter(({ test }) =>
      flaky.some(({ testFile, name }) => testFile === file && name === test.name),
    );
    if (remove.length > 0) await changeSuite(site, file, { remove });
  }
  return witnesses.filter((witness) => !flaky.includes(witness));
}
