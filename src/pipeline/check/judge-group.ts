import { type Past, pastFrom, readPast } from '../../judge/past.js';
import { groupBy } from '../../project/group-by.js';
import { describe } from '../../run/describe-failure.js';
import type { TestResult } from '../../run/outcome.js';
import type { Witness } from '../../state/finding.js';
import { changeSuite } from '../../suite/change-suite.js';
import { sourceOf } from '../../suite/suite.js';
import type { Session } from '../session.js';
import type { TestGroup } from './affected-tests.js';
import { judgeOwnTests } from './judge-own-tests.js';
import { judgeRunTests } from './judge-run-tests.js';
import { type CheckRequest, reviewBase } from './request.js';
import { type Failed, failuresAmong } from './rerun.js';
import { pastOf, readSurroundings } from './surroundings.js';

/** A witness for each failure of one run. `known` are those of the open findings. */
export async function judgeGroup(
  session: Session,
  request: CheckRequest,
  group: TestGroup,
  results: TestResult[],
  known: Witness[],
): Promise<Witness[]> {
  const { project, index } = session;
  const changed = [...request.changed.keys()];
  // Work that is up for review is not half typed.
  const base = reviewBase(request);
  const failed = failuresAmong(results).filter((one) => base || !waitsForTyping(session, one));
  if (failed.length === 0) return [];
  const failedByFile = groupBy(failed, ({ file }) => file);
  const used = [...failedByFile.keys()].flatMap((file) => [file, ...index.graph.dependencies(file)]);
  const deleted = changed.filter((file) => !index.graph.file(file));
  const sources = [...new Set([...used, ...deleted])].filter((file) => !index.graph.file(file)?.test);
  const past = await readPast(project.root, index, sources, request.since);

  const witnesses: Witness[] = [];
  const unexplained: Failed[] = [];
  for (const [file, failures] of failedByFile) {
    const own = group.suites.get(file);
    const judged = own && (await judgeOwnTests(own.site, own.suite, pastOf(index, past, file), failures));
    witnesses.push(...(judged?.witnesses ?? []));
    unexplained.push(...(judged?.left ?? failures));
  }

  async function* earlierStates(): AsyncGenerator<Past> {
    // Only the changed files at first, since a test may need other work that is not committed yet.
    yield new Map([...past].filter(([file]) => request.changed.has(file)));
    yield past;
    if (!request.since) {
      // A snapshot is out of date if the code moved on while Ghost was not running.
      yield await pastFrom(
        index,
        [...(request.previous ?? [])].filter(([file]) => sources.includes(file)),
      );
      yield await readPast(project.root, index, sources, 'HEAD');
    }
    const surroundings = await readSurroundings(session, request, [...failedByFile.keys()]);
    yield* surroundings;
    if (request.occasion !== 'save')
      yield new Map([past, ...surroundings].flatMap((versions) => [...versions]));
  }
  const inquiry = {
    index,
    past,
    earlierStates,
    changed,
    base,
    saved: request.occasion === 'save',
    known: new Map(known.map((witness) => [witness.key, witness])),
  };
  witnesses.push(...(await judgeRunTests(group, unexplained, inquiry)));
  return request.occasion === 'check' ? witnesses : dropFlaky(session, group, witnesses);
}

/** A test file that cannot load because it imports a half-typed file says nothing about the code. */
function waitsForTyping({ index, emit }: Session, { file, kind, failure }: Failed): boolean {
  if (kind === 'test' || !/syntax|indentation|pars(e|ing)|transform|unexpected/i.test(describe(failure)))
    return false;
  const suspects = [
    ...failure.frames.map((frame) => frame.file),
    ...index.graph.dependencies(file),
    sourceOf(index, file) ?? file,
  ];
  const broken = suspects.find((path) => index.problem(path) && !index.bytes(path));
  if (broken)
    emit({ type: 'skipped', file, reason: `it needs ${broken}, and ${index.problem(broken)}`, quiet: false });
  return broken !== undefined;
}

async function dropFlaky({ emit }: Session, { suites }: TestGroup, witnesses: Witness[]): Promise<Witness[]> {
  const flaky = witnesses.filter(({ verdict, basis }) => verdict === 'flaky' && basis);
  for (const [testFile, { site, suite }] of suites) {
    const remove = suite.own.filter(({ test }) =>
      flaky.some((witness) => witness.testFile === testFile && witness.name === test.name),
    );
    if (remove.length === 0) continue;
    await changeSuite(site, testFile, { remove });
    const names = remove.map(({ test }) => `"${test.name}"`).join(', ');
    emit({ type: 'notice', message: `Removed from ${testFile}, as flaky: ${names}.` });
  }
  return witnesses.filter((witness) => !flaky.includes(witness));
}
