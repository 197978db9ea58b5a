import type { SymbolId } from '../../contracts/code-model.js';
import type { EventOf } from '../../contracts/events.js';
import type { Witness } from '../../contracts/finding.js';
import { isFileFailure, type LeftOut, type TestResult } from '../../contracts/results.js';
import { recordFindings } from '../../findings/record-findings.js';
import { rememberGood, versionsNow } from '../../findings/remember-good.js';
import { languageOf } from '../../languages/registry.js';
import type { GhostError } from '../../project/error.js';
import { isOnDisk } from '../../project/folders.js';
import { selectTests } from '../../select/select-tests.js';
import { widen } from '../../select/widen.js';
import { readFindings } from '../../state/findings.js';
import type { Session } from '../session.js';
import { affectedTests } from './affected-tests.js';
import { countsOf } from './counts.js';
import { freeNames } from './free-names.js';
import { tellLeftOut } from './left-out.js';
import { replayHeld } from './replay-held.js';
import { type CheckRequest, reviewBase } from './request.js';
import { runGroups } from './run-groups.js';
import { type Searched, searchChanges } from './search-changes.js';

export interface Checked extends Pick<Searched, 'importers'> {
  /** What kept tests from running. */
  problems: GhostError[];
  /** The symbols whose held tests wait no longer. */
  released: SymbolId[];
  counts: EventOf<'checked'>[];
  /** Each file with all that may depend on it. */
  changed: Map<string, string[]>;
  results: TestResult[];
  /** Tests that were needed and did not run. */
  leftOut: LeftOut[];
}

/** Runs the tests that the changed files can affect, and opens and closes findings. */
export async function runCheckLane(session: Session, asked: CheckRequest): Promise<Checked> {
  const { project, index, emit } = session;
  const { signal, asSaved } = asked;
  const started = performance.now();
  const tested = versionsNow(index, asked.changed.keys());
  const widened = await widen(session, asked);
  const { changed } = widened;
  const request = { ...asked, changed };
  const known = (await readFindings(project.root)).flatMap(({ witnesses }) => witnesses);
  const selection = selectTests(session, request, widened, known);
  const { groups, outdated, problems } = await affectedTests(
    session,
    selection.files,
    { signal, asSaved },
    widened.toolchains,
  );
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

  const leftOut = await tellLeftOut(session, run.leftOut, results);
  const concerned = new Set([...changed].flat(2));
  const importing = new Set([...asked.changed].flat(2));
  const over = await replayHeld(
    session,
    known.filter(({ held }) => held && importing.has(held.file)),
    { signal },
  );
  signal?.throwIfAborted();
  // A test that did not get to run, because its file did not load, has not been shown to pass.
  const cutShort = new Set([...results.filter(isFileFailure), ...run.leftOut].map(({ file }) => file));
  const didRun = ({ testFile, name }: Witness) =>
    ran.has(testFile) &&
    (!cutShort.has(testFile) ||
      results.some((result) => result.kind === 'test' && result.file === testFile && result.name === name));
  const isIgnored = (testFile: string) => languageOf(testFile) !== undefined && !index.graph.file(testFile);
  // No import leads to a test command, so one that has been taken out is among nobody's dependents.
  const wouldHaveRun = ({ file, testFile }: Witness) =>
    concerned.has(testFile) ||
    (!languageOf(testFile) && request.occasion !== 'generate' && (request.isWhole || changed.has(file)));
  const vanished = (witness: Witness) =>
    !ran.has(witness.testFile) &&
    !index.problem(witness.testFile) &&
    (!isOnDisk(project.root, witness.testFile) ||
      isIgnored(witness.testFile) ||
      (problems.length === 0 && Boolean(wouldHaveRun(witness))));
  await recordFindings(project.root, emit, failing, (witness) =>
    witness.held ? over.has(witness.key) : didRun(witness) || vanished(witness),
  );

  const unproven = (dependent: string) => cutShort.has(dependent) || index.problem(dependent);
  for (const [file, dependents] of asked.changed) if (dependents.some(unproven)) tested.delete(file);
  const counts = countsOf(
    session,
    request,
    { ...selection, problems, unimported: widened.unimported, leftOut: run.leftOut },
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
    changed,
    results,
    leftOut,
    importers,
    released: known.flatMap(({ key, held }) =>
      held && over.has(key) ? [{ file: held.file, name: held.symbol }] : [],
    ),
  };
}
