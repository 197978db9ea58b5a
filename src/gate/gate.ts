// What a chosen test must still pass: the type check, stand-ins for this machine, five varied runs, and its own file.
import type { SourceContext } from '../analyse/source-context.js';
import type { Emit } from '../contracts/events.js';
import type { Candidate } from '../contracts/generator.js';
import { type Failure, formatFailure, isFileFailure } from '../contracts/results.js';
import { groupBy } from '../project/collections.js';
import type { OwnTest } from '../suite/suite.js';
import { refuseAttempts } from './attempts.js';
import { droppedEvent } from './dropped.js';
import {
  chooseTestFile,
  findFailureInFile,
  findUncompiled,
  keepPassingInFile,
  type PlacedTests,
  placeInFile,
} from './in-place.js';
import { ReadsCheck } from './reads/check-reads.js';
import { runRounds, unsteady } from './stability.js';
import { tryWithStandIns } from './stand-ins.js';

/** The candidates that pass. `replaced` leave their files as these come in. A debug event says why each other one is dropped. */
export async function passGate(
  context: SourceContext,
  candidates: Candidate[],
  replaced: OwnTest[],
  emit: Emit,
  readsCheck = new ReadsCheck(context),
): Promise<Candidate[]> {
  const drop = (candidate: Candidate, reason: string) => emit(droppedEvent(candidate, reason));

  const leaving = groupBy(replaced, ({ testFile }) => testFile);
  const files: PlacedTests[] = [];
  for (const [path, added] of groupBy(candidates, (candidate) => chooseTestFile(context, candidate)))
    files.push(await placeInFile(context, path, added, leaving.get(path) ?? []));
  const typed = files.flatMap(({ tests }) => [...tests.keys()]);

  const tests = typed.map(({ test }) => test);
  const layer = new Map(files.filter(({ tests }) => tests.size > 0).map(({ path, text }) => [path, text]));
  const rounds = await runRounds(context, tests, layer, await tryWithStandIns(context, tests));
  const { beside } = rounds;
  const earlier = await refuseAttempts(context, typed, rounds);
  const { refusals, pinned } = await readsCheck.check(typed, earlier, rounds.reads);
  const refusal = (candidate: Candidate) => refusals[typed.indexOf(candidate)];

  const uncompiled = new Map(files.flatMap((file) => [...findUncompiled(file, beside)]));
  if (uncompiled.size > 0 && uncompiled.size < typed.length) {
    for (const [candidate, words] of uncompiled) drop(candidate, `the runner does not compile it (${words})`);
    const rest = candidates.filter((one) => !uncompiled.has(one));
    return passGate(context, rest, replaced, emit, readsCheck);
  }

  // A test with pins is another test, in another file's text, so it starts over.
  if (pinned.size > 0) {
    const next: Candidate[] = [];
    for (const candidate of candidates) {
      const reason = typed.includes(candidate) ? refusal(candidate) : explainUnplaced(files, candidate);
      if (reason && !pinned.has(candidate)) drop(candidate, reason);
      else next.push(pinned.get(candidate) ?? candidate);
    }
    return passGate(context, next, replaced, emit, readsCheck);
  }

  const fitting: Candidate[] = [];
  for (const file of files) {
    const failed = beside.filter(isFileFailure).find((result) => result.file === file.path);
    if (failed && [...file.tests.keys()].every(refusal))
      emit({ type: 'notice', message: explainUnloadable(context, failed.outcome.failure) });
    else fitting.push(...(await keepPassingInFile(context, file, beside)));
  }

  const kept = typed.filter((candidate) => !refusal(candidate) && fitting.includes(candidate));
  for (const candidate of candidates) {
    if (!typed.includes(candidate)) drop(candidate, explainUnplaced(files, candidate));
    else if (!kept.includes(candidate))
      drop(candidate, explainRefusal(refusal(candidate), findFailureInFile(files, candidate, beside)));
  }
  for (const message of readsCheck.describeUntested(kept)) emit({ type: 'notice', message });
  return kept;
}

function explainUnplaced(files: PlacedTests[], candidate: Candidate): string {
  const words = files.map(({ typeErrors }) => typeErrors?.get(candidate)).find(Boolean);
  return words ? `it fails the type check (${words})` : 'it cannot be added to its file';
}

/** A test that also fails in its file is not merely unsteady, and the runner's words say more. */
function explainRefusal(refusal: string | undefined, failure: Failure | undefined): string {
  if (refusal && (refusal !== unsteady || !failure)) return refusal;
  return failure ? `it fails in its file (${summarise(failure)})` : 'it fails in its file';
}

function summarise(failure: Failure): string {
  return formatFailure(failure).split('\n')[0]?.slice(0, 200) ?? '';
}

function explainUnloadable({ source, runEnvironment }: SourceContext, failure: Failure): string {
  if (failure.environment) return `No test of ${source.path} was kept. ${failure.environment}`;
  const cause = summarise(failure);
  return `${runEnvironment.toolchain.framework} cannot load a test of ${source.path}, so none was kept: ${cause}\nIf another runner can, name it as [tests] framework in ghost.toml.`;
}
