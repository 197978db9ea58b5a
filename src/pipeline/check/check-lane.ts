import type { SymbolId } from '../../graph/model.js';
import type { GhostError } from '../../project/error.js';
import { groupBy } from '../../project/group-by.js';
import { isFileFailure, type TestResult } from '../../run/outcome.js';
import type { Witness } from '../../state/finding.js';
import { readFindings } from '../../state/findings.js';
import type { EventOf } from '../events.js';
import { recordFindings } from '../record-findings.js';
import { rememberGood, versionsNow } from '../remember-good.js';
import type { Session } from '../session.js';
import { affectedTests } from './affected-tests.js';
import { freeNames } from './free-names.js';
import { replayHeld } from './replay-held.js';
import { type CheckRequest, reviewBase } from './request.js';
import { runGroups } from './run-groups.js';
import { type Searched, searchChanges } from './search-changes.js';
import { type Selection, selectTests } from './select-tests.js';

export interface Checked extends Pick<Searched, 'importers'> {
  /** What kept tests from running. */
  problems: GhostError[];
  /** The symbols whose held tests wait no longer. */
  released: SymbolId[];
  counts: EventOf<'checked'>[];
}

/** Runs the tests that the changed files can affect, and opens and closes findings. */
export async function runCheckLane(session: Session, request: CheckRequest): Promise<Checked> {
  const { project, index, emit } = session;
  const { changed, signal } = request;
  const started = performance.now();
  const tested = versionsNow(index, changed.keys());
  const known = (await readFindings(project.root)).flatMap(({ witnesses }) => witnesses);
  const selection = selectTests(session, request, known);
  const { groups, outdated, problems } = await affectedTests(session, selection.files, { signal });
  for (const [file, count] of request.occasion === 'check' ? outdated : []) {
    emit({
      type: 'notice',
      message: `${file} has tests of code or examples that are gone, and ${count} did not run.\nThey can fail your own test command until \`ghost generate\` updates the file.`,
    });
  }
  await freeNames(session, request, groups);
  request.onSelected?.(
    groups.flatMap(({ files, suites }) => [...files.slice(0, 1), ...[...suites.keys()].slice(0, 1)]),
  );
  const {
    files: ran,
    results,
    failing,
    ...run
  } = await runGroups(session, request, { ...selection, groups }, known);
  problems.push(...run.problems);

  const concerned = new Set([...changed].flat(2));
  const over = await replayHeld(
    session,
    known.filter(({ held }) => held && concerned.has(held.file)),
    { signal },
  );
  signal?.throwIfAborted();
  // A test that did not get to run, because its file did not load, has not been shown to pass.
  const cutShort = new Set(results.filter(isFileFailure).map(({ file }) => file));
  const didRun = ({ testFile, name }: Witness) =>
    ran.has(testFile) &&
    (!cutShort.has(testFile) ||
      results.some((result) => result.kind === 'test' && result.file === testFile && result.name === name));
  const vanished = ({ testFile }: Witness) =>
    !ran.has(testFile) &&
    !index.problem(testFile) &&
    (!index.graph.file(testFile) || (problems.length === 0 && concerned.has(testFile)));
  await recordFindings(project.root, emit, failing, (witness) =>
    witness.held ? over.has(witness.key) : didRun(witness) || vanished(witness),
  );

  const unproven = (dependent: string) => cutShort.has(dependent) || index.problem(dependent);
  for (const [file, dependents] of changed) if (dependents.some(unproven)) tested.delete(file);
  const counts = countsOf(
    session,
    request,
    { ...selection, problems },
    results,
    Math.round(performance.now() - started),
  );
  for (const event of counts) emit(event);

  const base = reviewBase(request);
  if (base) {
    const { checkExamples } = await import('./check-examples.js');
    await checkExamples(session, [...changed.keys()], { since: base, signal });
  }
  // Their last good version stays, for `ghost check` to compare with.
  const { starved = [], importers = [] } =
    problems.length === 0 ? await searchChanges(session, request, known, results) : {};
  for (const file of starved) tested.delete(file);
  if (problems.length === 0 && !request.since) await rememberGood(project.root, tested);
  return {
    problems,
    counts,
    importers,
    released: known.flatMap(({ key, held }) =>
      held && over.has(key) ? [{ file: held.file, name: held.symbol }] : [],
    ),
  };
}

function countsOf(
  { index }: Session,
  { named }: CheckRequest,
  { byFile, spared, problems }: Selection & Pick<Checked, 'problems'>,
  results: TestResult[],
  ms: number,
): EventOf<'checked'>[] {
  const resultsByFile = groupBy(results, ({ file }) => file);
  const isSource = (file: string) =>
    index.graph.file(file)?.test === false && index.graph.file(file)?.symbols.length !== 0;
  const counted = new Set([...byFile].flatMap(([file, tests]) => (isSource(file) ? tests : [])));
  // A test file is reported under its own name only if no source file stands for it, and any other file only if neither does.
  const standsIn = (file: string, tests: string[]) =>
    resultsByFile.has(file)
      ? !counted.has(file)
      : tests.some((test) => resultsByFile.has(test) && !counted.has(test) && !byFile.has(test));
  return [...byFile].flatMap(([file, tests]) => {
    const mine = tests.flatMap((test) => resultsByFile.get(test) ?? []);
    const count = (status: string) => mine.filter(({ outcome }) => outcome.status === status).length;
    const wanted =
      mine.length > 0
        ? named(file) || isSource(file) || standsIn(file, tests)
        : named(file) && problems.length === 0;
    const counts = { passed: count('passed'), failed: count('failed'), spared: spared.get(file) ?? 0 };
    return wanted ? [{ type: 'checked' as const, file, ...counts, ms }] : [];
  });
}
