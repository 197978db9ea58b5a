import type { Witness } from '../../contracts/finding.js';
import type { TestResult } from '../../contracts/results.js';
import { groupBy } from '../../project/group-by.js';
import { changeSuite } from '../../suite/change-suite.js';
import type { Session } from '../session.js';
import type { TestGroup } from './affected-tests.js';
import { readEarlierStates } from './earlier-states.js';
import { judgeOwnTests } from './judge-own-tests.js';
import { judgeRunTests } from './judge-run-tests.js';
import { type CheckRequest, reviewBase } from './request.js';
import { type Failed, failuresAmong } from './rerun.js';
import { pastOf } from './surroundings.js';

/** A witness for each failure of one run. `known` are those of the open findings. */
export async function judgeGroup(
  session: Session,
  request: CheckRequest,
  group: TestGroup,
  results: TestResult[],
  known: Witness[],
): Promise<Witness[]> {
  const { index } = session;
  const changed = [...request.changed.keys()];
  const base = reviewBase(request);
  const failed = failuresAmong(results);
  if (failed.length === 0) return [];
  const failedByFile = groupBy(failed, ({ file }) => file);
  const earlier = await readEarlierStates(session, request, [...failedByFile.keys()]);
  const { past } = earlier;

  const witnesses: Witness[] = [];
  const unexplained: Failed[] = [];
  for (const [file, failures] of failedByFile) {
    const own = group.suites.get(file);
    const judged = own && (await judgeOwnTests(own.context, own.suite, pastOf(index, past, file), failures));
    witnesses.push(...(judged?.witnesses ?? []));
    unexplained.push(...(judged?.left ?? failures));
  }

  const inquiry = {
    index,
    past,
    earlierStates: earlier.states,
    changed,
    base,
    asSaved: request.asSaved,
    saved: request.occasion === 'save',
    known: new Map(known.map((witness) => [witness.key, witness])),
  };
  witnesses.push(...(await judgeRunTests(group, unexplained, inquiry)));
  return request.occasion === 'check' ? witnesses : dropFlaky(session, group, witnesses);
}

async function dropFlaky({ emit }: Session, { suites }: TestGroup, witnesses: Witness[]): Promise<Witness[]> {
  const flaky = witnesses.filter(({ verdict, basis }) => verdict === 'flaky' && basis);
  for (const [testFile, { context, suite }] of suites) {
    const remove = suite.own.filter(({ test }) =>
      flaky.some((witness) => witness.testFile === testFile && witness.name === test.name),
    );
    if (remove.length === 0) continue;
    await changeSuite(context, testFile, { remove });
    const names = remove.map(({ test }) => `"${test.name}"`).join(', ');
    emit({ type: 'notice', message: `Removed from ${testFile}, as flaky: ${names}.` });
  }
  return witnesses.filter((witness) => !flaky.includes(witness));
}
