import type { SourceContext } from '../../analyse/source-context.js';
import type { Witness } from '../../contracts/finding.js';
import { recordFindings } from '../../findings/record-findings.js';
import { readPast } from '../../judge/past.js';
import { replayCases } from '../../runners/try-out.js';
import type { SuiteFile } from '../../suite/suite.js';
import type { Session } from '../session.js';
import type { TestGroup } from './affected-tests.js';
import { judgeTried } from './judge-own-tests.js';
import type { CheckRequest } from './request.js';

/** A slower call is left to the test runner. */
const limitMs = 100;

/**
 * Calls the saved files' recorded cases in a warm worker, which is sooner than any test framework can. Reports what
 * no other test's result could change, and gives a witness for each case that passed before and fails now.
 */
export async function replayFirst(
  session: Session,
  request: CheckRequest,
  groups: TestGroup[],
): Promise<Witness[]> {
  const { project, warmRunners, emit } = session;
  const { changed, signal } = request;
  const own = groups
    .flatMap(({ suites }) => [...suites.values()])
    .filter(({ context }) => changed.has(context.source.path));
  const isAlone =
    own.length === groups.flatMap(({ files }) => files).length &&
    own.every(({ suite }) => suite.own.length === suite.tests.length);
  const witnesses: Witness[] = [];
  for (const { context, suite } of warmRunners ? own : []) {
    const found = await regressionsIn(context, suite, [...changed.keys()]);
    signal?.throwIfAborted();
    // A person's test that fails too would make a bug of what is only a change so far.
    const shown = found.filter(
      (one) => isAlone || found.some(({ verdict, symbol }) => verdict === 'bug' && symbol === one.symbol),
    );
    if (shown.length > 0) await recordFindings(project.root, emit, shown);
    witnesses.push(...found);
  }
  return witnesses;
}

async function regressionsIn(
  context: SourceContext,
  suite: SuiteFile,
  changed: string[],
): Promise<Witness[]> {
  const { index, runEnvironment } = context;
  const tried = await replayCases(
    context,
    suite.own.map(({ test }) => test),
    limitMs,
  );
  const failures = tried.map((one) =>
    one?.status === 'failed' && /assertion|error/.test(one.failure.kind) ? one : undefined,
  );
  if (!failures.some(Boolean)) return [];
  const used = index.graph.dependencies(suite.path);
  const past = await readPast(
    runEnvironment.project.root,
    index,
    changed.filter((file) => used.includes(file)),
  );
  const judged = await judgeTried(context, suite, past, suite.own, failures);
  return judged.flatMap(({ witness, passedBefore }) =>
    passedBefore && /^(bug|changed)$/.test(witness.verdict) ? [witness] : [],
  );
}
