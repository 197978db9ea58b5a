import { PersonsTests } from '../../gate/persons-tests.js';
import { branchesTakenBy } from '../../gate/strength.js';
import { HelperProof } from '../../generate/builtin/choose/helper-proof.js';
import type { Candidate } from '../../generate/candidate.js';
import type { Target } from '../../generate/target.js';
import type { CodeSymbol } from '../../graph/model.js';
import { readPast } from '../../judge/past.js';
import { describe } from '../../judge/wording.js';
import { GhostError } from '../../project/error.js';
import type { Site } from '../../run/site.js';
import { readFindings } from '../../state/findings.js';
import { clearWaiting } from '../../state/waiting.js';
import { noteWritten } from '../../state/written.js';
import { readSuiteFile } from '../../suite/change-suite.js';
import { readMarker } from '../../suite/marker.js';
import { type OwnTest, type SuiteFile, suiteFilesOf } from '../../suite/suite.js';
import { type Manner, openTarget } from '../open-target.js';
import type { Session } from '../session.js';
import { type Desk, Draft } from './draft.js';
import { stampOf, type Wanted } from './due-symbols.js';
import { keepTests } from './keep-tests.js';

export interface WriteRequest extends Wanted, Manner {
  file: string;
  /** The user's own choice of test file. */
  output?: string;
  /** How many outdated tests were just taken out, for the report. */
  removed?: number;
  /** Resolves when a model may be called. */
  quiet?: () => Promise<void>;
  /** Resolves when the files before this one have been searched. */
  turn?: Promise<void>;
  /** Called when only the gate is left, on which no other file's tests depend. */
  onSearched?: () => void;
}

interface Counts {
  kept: number;
  healed: number;
  dropped: number;
  removed: number;
}

/** Gives the counts, or why nothing could be written. */
export async function writeTests(
  session: Session,
  site: Site,
  suite: SuiteFile[],
  symbols: CodeSymbol[],
  request: WriteRequest,
): Promise<Counts | string> {
  const { project, index, model, emit } = session;
  const { path } = site.source;
  const target = await openTarget(site);
  try {
    const obstacle = await importObstacle(target, symbols[0] as CodeSymbol);
    if (obstacle) return obstacle;
    await request.turn;
    const past = await readPast(project.root, index, [path]);
    const redone = request.force ? await redoable(project.root, suite, symbols) : [];
    const existing = suite
      .flatMap(({ tests }) => tests)
      .filter((test) => !redone.some((old) => old.test === test));
    const testsOf = ({ name }: CodeSymbol) =>
      existing.filter(({ comment }) => readMarker(comment)?.symbol === name);
    const others = existing.filter((test) => !symbols.some((symbol) => testsOf(symbol).includes(test)));
    const helpers = new HelperProof(target, await branchesTakenBy(target, others));
    const desk: Desk = { session, target, past, person: new PersonsTests(target), helpers };
    const drafts = symbols.map((symbol) => new Draft(desk, symbol, testsOf(symbol)));
    // Every example is tried before anything else, because a bug is the most urgent thing to hear of.
    for (const draft of drafts) await draft.addExamples();

    const counts: Counts = { kept: 0, healed: 0, dropped: 0, removed: 0 };
    // A model is slow, so what it gives is saved symbol by symbol.
    for (const batch of model ? drafts.map((draft) => [draft]) : [drafts]) {
      const chosen: Candidate[] = [];
      const replaced: OwnTest[] = [];
      for (const draft of batch) {
        emit({
          type: 'progress',
          message: `Writing tests for ${draft.symbol.name} in ${path}`,
          done: drafts.indexOf(draft),
          total: drafts.length,
        });
        await draft.addWaiting();
        await draft.addExplored();
        if (model) await request.quiet?.();
        if (model) await draft.addInferred(model);
        const selection = await draft.selection();
        const old = redone.filter(({ symbol }) => symbol === draft.symbol.name);
        // Half a redo, during a finding or an outage, would lose tests.
        if (old.length > 0 && !draft.complete) continue;
        chosen.push(...selection.chosen);
        replaced.push(...old);
      }
      counts.removed += replaced.length;
      if (!model) request.onSearched?.();
      const kept = await keepTests(target, chosen, replaced, emit);
      counts.kept += kept.length;
      counts.healed += kept.filter(({ healed }) => healed).length;
      counts.dropped += batch.reduce((sum, { dropped }) => sum + dropped, chosen.length - kept.length);
      await noteFinished(target, batch);
    }
    const reason = drafts.find((draft) => draft.reason)?.reason;
    return reason && existing.length + counts.kept + counts.dropped === 0 ? reason : counts;
  } finally {
    await target.worker.close();
  }
}

/** Ghost's own tests of these symbols, but for those that fail in an open finding. */
async function redoable(root: string, suite: SuiteFile[], symbols: CodeSymbol[]): Promise<OwnTest[]> {
  const failing = (await readFindings(root)).flatMap(({ witnesses }) =>
    witnesses.filter(({ held }) => !held),
  );
  const isFrozen = ({ test, testFile }: OwnTest) =>
    failing.some((witness) => witness.testFile === testFile && witness.name === test.name);
  return suite
    .flatMap(({ own }) => own)
    .filter((old) => symbols.some(({ name }) => name === old.symbol) && !isFrozen(old));
}

async function importObstacle(
  { worker, syntax, placement }: Target,
  symbol: CodeSymbol,
): Promise<string | undefined> {
  const [result] = await worker.evaluate([
    { imports: syntax.reach({ symbol, placement }).imports, setup: [], expression: '0' },
  ]);
  if (result?.outcome.status !== 'unusable') return undefined;
  const { failure } = result.outcome;
  if (failure.environment)
    throw new GhostError('environment', `${symbol.file} cannot be imported. ${failure.environment}`);
  return `it cannot be imported: ${describe(failure).split('\n')[0]}`;
}

async function noteFinished(target: Target, drafts: Draft[]): Promise<void> {
  const { root } = target.workplace.project;
  const files = await Promise.all(
    suiteFilesOf(target.index, target.source.path).map((path) => readSuiteFile(target, path)),
  );
  const tested = new Set(files.flatMap(({ own }) => own.map(({ symbol }) => symbol)));
  const entries = drafts.map(({ symbol, complete }) => [
    symbol.name,
    { stamp: complete ? stampOf(target, symbol) : '', tested: tested.has(symbol.name) },
  ]);
  await noteWritten(root, target.source.path, Object.fromEntries(entries));
  for (const { symbol } of drafts) await clearWaiting(root, symbol);
}
