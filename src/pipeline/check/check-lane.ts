import type { SymbolId } from '../../graph/model.js';
import { GhostError } from '../../project/error.js';
import { groupBy } from '../../project/group-by.js';
import type { TestResult } from '../../run/outcome.js';
import { runTests } from '../../run/run-tests.js';
import type { Witness } from '../../state/finding.js';
import { readFindings } from '../../state/findings.js';
import { recordFindings } from '../record-findings.js';
import { rememberGood, versionsNow } from '../remember-good.js';
import type { Session } from '../session.js';
import { type AffectedTests, affectedTests } from './affected-tests.js';
import { judgeGroup } from './judge-group.js';
import { replayHeld } from './replay-held.js';
import type { CheckRequest } from './request.js';
import { searchChanges } from './search-changes.js';

export interface Checked {
  /** What kept tests from running. */
  problems: GhostError[];
  /** The symbols whose held tests wait no longer. */
  released: SymbolId[];
}

/** Runs the tests that the changed files can affect, and opens and closes findings. */
export async function runCheckLane(session: Session, request: CheckRequest): Promise<Checked> {
  const { project, index, emit } = session;
  const { changed, signal } = request;
  const started = performance.now();
  const tested = versionsNow(index, changed.keys());
  const affected = await affectedTests(session, changed, { signal });
  const { problems } = affected;
  for (const [file, count] of request.occasion === 'check' ? affected.outdated : []) {
    emit({
      type: 'notice',
      message: `${file} has tests of code or examples that are gone, and ${count} did not run.\nThey can fail your own test command until \`ghost generate\` updates the file.`,
    });
  }
  const known = (await readFindings(project.root)).flatMap(({ witnesses }) => witnesses);
  const results: TestResult[] = [];
  const failing: Witness[] = [];
  const ran = new Set<string>();

  for (const group of affected.groups) {
    const what = group.files.length === 1 ? group.files[0] : `${group.files.length} test files`;
    emit({ type: 'progress', message: `Running ${what}` });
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
  // A test that did not get to run, because its file did not load, has not been shown to pass.
  const cutShort = new Set(results.filter(({ name }) => name === '').map(({ file }) => file));
  const didRun = ({ testFile, name }: Witness) =>
    ran.has(testFile) &&
    (!cutShort.has(testFile) || results.some((result) => result.file === testFile && result.name === name));
  const vanished = ({ testFile }: Witness) =>
    !ran.has(testFile) &&
    !index.problem(testFile) &&
    (!index.graph.file(testFile) || (problems.length === 0 && concerned.has(testFile)));
  await recordFindings(project.root, emit, failing, (witness) =>
    witness.held ? over.has(witness.key) : didRun(witness) || vanished(witness),
  );

  const unproven = (dependent: string) => cutShort.has(dependent) || index.problem(dependent);
  for (const [file, dependents] of changed) if (dependents.some(unproven)) tested.delete(file);
  reportCounts(session, request, affected, results, Math.round(performance.now() - started));

  if (problems.length === 0) await searchChanges(session, request, known, results);
  if (problems.length === 0 && !request.since) await rememberGood(project.root, tested);
  return {
    problems,
    released: known.flatMap(({ key, held }) =>
      held && over.has(key) ? [{ file: held.file, name: held.symbol }] : [],
    ),
  };
}

function reportCounts(
  { index, emit }: Session,
  { named }: CheckRequest,
  { byFile, problems }: AffectedTests,
  results: TestResult[],
  ms: number,
): void {
  const resultsByFile = groupBy(results, ({ file }) => file);
  const isSource = (file: string) =>
    index.graph.file(file)?.test === false && index.graph.file(file)?.symbols.length !== 0;
  const counted = new Set([...byFile].flatMap(([file, tests]) => (isSource(file) ? tests : [])));
  for (const [file, tests] of byFile) {
    const mine = tests.flatMap((test) => resultsByFile.get(test) ?? []);
    const count = (status: string) => mine.filter(({ outcome }) => outcome.status === status).length;
    // A test file is reported under its own name only if no source file stands for it.
    const wanted =
      mine.length > 0
        ? named(file) || isSource(file) || (tests.includes(file) && !counted.has(file))
        : named(file) && problems.length === 0;
    if (wanted) emit({ type: 'checked', file, passed: count('passed'), failed: count('failed'), ms });
  }
}
