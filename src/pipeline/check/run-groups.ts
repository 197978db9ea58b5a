import type { Witness } from '../../contracts/finding.js';
import { fileFailed, type LeftOut, type TestResult } from '../../contracts/results.js';
import type { Broken, RunResult } from '../../contracts/runner.js';
import { recordFindings } from '../../findings/record-findings.js';
import { GhostError } from '../../project/error.js';
import { runTests } from '../../runners/run-tests.js';
import type { Selection } from '../../select/select-tests.js';
import type { Session } from '../session.js';
import type { TestGroup } from './affected-tests.js';
import { setAsideHalfTyped } from './half-typed.js';
import { judgeGroup } from './judge-group.js';
import { replayFirst } from './replay-first.js';
import type { CheckRequest } from './request.js';

export interface Ran {
  files: Set<string>;
  results: TestResult[];
  failing: Witness[];
  problems: GhostError[];
  leftOut: LeftOut[];
}

/** Of more than twice this many test files, this many run first, so that their bugs are heard of early. */
const likeliest = 3;
const mostRecordedSources = 100;

/** Runs and judges each group. `known` are the witnesses of the open findings. */
export async function runGroups(
  session: Session,
  request: CheckRequest,
  { groups, worthRecording }: { groups: TestGroup[] } & Pick<Selection, 'worthRecording'>,
  known: Witness[],
): Promise<Ran> {
  const { project, emit } = session;
  const ran: Ran = { files: new Set(), results: [], failing: [], problems: [], leftOut: [] };
  const stages = groups.flatMap((group) => stagesOf(session, group));
  const replaying = replayFirst(session, request, groups);
  for (const group of stages) {
    const what = group.files.length === 1 ? group.files[0] : `${group.files.length} test files`;
    emit({ type: 'progress', message: `Running ${what}` });
    const running = runRecording(session, request, group, worthRecording);
    // Both must have ended before a cancelled check gives way to the next.
    await Promise.allSettled([replaying, running]);
    const [replayed, run] = await Promise.all([replaying, running]);
    if (run.status === 'broken') {
      const bugs = await bugsInRunner(session, request, group, run, known);
      if (bugs.length === 0) ran.problems.push(new GhostError(run.code, run.message));
      ran.failing.push(...bugs);
      continue;
    }
    const judgedAs = (result: TestResult) =>
      replayed.filter(
        (one) => result.kind === 'test' && one.testFile === result.file && one.name === result.name,
      );
    const failed = run.results.filter(({ outcome }) => outcome.status === 'failed');
    const others = failed.filter((result) => judgedAs(result).length === 0);
    const { waiting, rest } = setAsideHalfTyped(session, request, others);
    const failing = [
      ...failed.flatMap(judgedAs),
      ...(await judgeGroup(session, request, group, rest, known)),
    ];
    ran.leftOut.push(...(run.leftOut ?? []), ...waiting);
    ran.results.push(...run.results);
    ran.failing.push(...failing);
    for (const file of group.files) ran.files.add(file);
    request.signal?.throwIfAborted();
    const bugs = failing.filter(({ verdict }) => verdict === 'bug');
    if (session.warmRunners && group !== stages.at(-1) && bugs.length > 0)
      await recordFindings(project.root, emit, bugs);
  }
  return ran;
}

/** A runner that fails as a whole, and did not before the change, shows a bug. Any other has only a problem. */
async function bugsInRunner(
  session: Session,
  request: CheckRequest,
  group: TestGroup,
  { code, message }: Broken,
  known: Witness[],
): Promise<Witness[]> {
  if (code !== 'broken-runner') return [];
  const failure = { kind: 'crash' as const, message, frames: [] };
  const results = group.files.map((file) => fileFailed(file, failure));
  // As the person's files, since nothing in one of Ghost's is at fault.
  const witnesses = await judgeGroup(session, request, { ...group, suites: new Map() }, results, known);
  return witnesses.filter(({ verdict, quiet }) => verdict === 'bug' && !quiet);
}

function stagesOf({ warmRunners }: Session, group: TestGroup): TestGroup[] {
  if (!warmRunners || group.files.length <= 2 * likeliest) return [group];
  return [group.files.slice(0, likeliest), group.files.slice(likeliest)].map((files) => ({
    ...group,
    files,
  }));
}

async function runRecording(
  { index, coverage }: Session,
  { changed }: CheckRequest,
  { runEnvironment, files }: TestGroup,
  worthRecording: Set<string>,
): Promise<RunResult> {
  const tests =
    runEnvironment.warmRunners && runEnvironment.toolchain.runner.capabilities.records
      ? files.filter((file) => worthRecording.has(file))
      : [];
  const loaded = new Set([
    ...changed.keys(),
    ...tests.slice(0, 20).flatMap((file) => index.graph.dependencies(file)),
  ]);
  const sources = [...loaded]
    .filter((file) => index.graph.file(file)?.test === false)
    .slice(0, mostRecordedSources);
  const record = coverage.beginRun(files);
  const run = await runTests(runEnvironment, files, {
    asWritten: true,
    record: tests.length > 0 ? { tests, sources } : undefined,
  });
  if (run.status === 'broken' || !run.uncalled) return run;
  const failed = new Set(
    run.results.filter(({ outcome }) => outcome.status === 'failed').map(({ file }) => file),
  );
  record(new Map([...run.uncalled].filter(([file]) => !failed.has(file))));
  return run;
}
