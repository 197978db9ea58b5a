// The order of the stages for one source file: draft each symbol, pass the gate, write, and note what is done.

import type { SourceContext } from '../../analyse/source-context.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Emit } from '../../contracts/events.js';
import type { FailingTest } from '../../contracts/finding.js';
import type { Candidate, MeasuredCandidate } from '../../contracts/generator.js';
import { hasBuiltinGenerator } from '../../contracts/language.js';
import { readFailingTests, recordFindings } from '../../findings/record-findings.js';
import { ImportEffectError } from '../../gate/attempts.js';
import { refuseIdleTests } from '../../gate/idle-tests.js';
import { chooseTestFile } from '../../gate/in-place.js';
import { belongsToSymbol, type InstrumentedSource } from '../../gate/instrumented-source.js';
import { hasDistantNeighbours, type ListUsers } from '../../gate/neighbour-tests.js';
import { findAccess } from '../../generate/access.js';
import { readGrants } from '../../project/grants.js';
import { holdForReview } from '../../state/review.js';
import { noteUnconfirmed } from '../../state/unconfirmed.js';
import { clearWaiting } from '../../state/waiting.js';
import { noteWritten, type WrittenSymbols } from '../../state/written.js';
import { readSuiteFile } from '../../suite/change-suite.js';
import { readMarker } from '../../suite/marker.js';
import { listSuiteFiles, type OwnTest, type SuiteFile } from '../../suite/suite.js';
import { openTarget, type RunOptions } from '../open-context.js';
import type { Session } from '../session.js';
import { openDrafts, type TestsDraft } from './draft.js';
import { markCovered, needsOnlyExamples, stampSymbol, type WantedSymbols } from './due-symbols.js';
import { type Delivery, keepTests } from './keep-tests.js';
import { deservesTests, explainSkip, type Skip, type SkipOptions } from './skips.js';

export interface WriteRequest extends WantedSymbols, RunOptions, Pick<SkipOptions, 'onSkipped'> {
  file: string;
  /** The user's own choice of test file. */
  output?: string;
  delivery?: Delivery;
  /** The file's branches that the suite is known to take. */
  taken?: Set<number>;
  /** How many outdated tests were just taken out, for the report. */
  removed?: number;
  /** Resolves when a model may be called. */
  quiet?: () => Promise<void>;
  /** Resolves when the files before this one have been searched. */
  turn?: Promise<void>;
  /** Called when only the gate is left, on which no other file's tests depend. */
  onSearched?: () => void;
  /** The whole suite runs at the end. */
  isBackfill?: boolean;
  onKept?: (kept: Candidate[]) => void;
}

interface Counts {
  kept: number;
  healed: number;
  dropped: number;
  removed: number;
  /** Where the first test went, which a mock can make another file than the usual one. */
  testFile?: string;
}

export const noCounts: Counts = { kept: 0, healed: 0, dropped: 0, removed: 0 };

interface Written {
  /** Missing if the file has no test of Ghost's and none was proposed, so that the skips say all. */
  counts?: Counts;
  skips: Skip[];
}

/** Gives what was done, or why nothing in the file can have a test. */
export async function writeTests(
  session: Session,
  context: SourceContext,
  suite: SuiteFile[],
  symbols: CodeSymbol[],
  request: WriteRequest,
): Promise<Written | string> {
  const { project, model } = session;
  /** By symbol, why the last test that was dropped went. */
  const drops = new Map<string, string>();
  const emit: Emit = (event) => {
    if (event.type === 'debug' && event.dropped) drops.set(event.dropped.symbol, event.dropped.reason);
    session.emit(event);
  };
  const { path } = context.source;
  const target = await openTarget(context);
  const own = suite.flatMap((file) => file.own);
  const examplesOnly = new Set(symbols.filter((symbol) => needsOnlyExamples(symbol, own, request)));
  try {
    const { entryPoints, obstacle } = await findAccess(target, symbols);
    if (obstacle && entryPoints.length === 0) return obstacle;
    await request.turn;
    const redone = request.force ? await findRedoable(project.root, own, symbols) : [];
    const existing = suite
      .flatMap(({ tests }) => tests)
      .filter((test) => !redone.some((old) => old.test === test));
    const options = {
      session: { ...session, emit },
      target,
      access: { obstacle, entryPoints: entryPoints.filter(({ symbol }) => !examplesOnly.has(symbol)) },
      taken: request.force ? undefined : request.taken,
      quiet: request.quiet,
      record: (failingTests: FailingTest[]) => recordFindings(project.root, emit, failingTests),
    };
    const drafts = await openDrafts(options, symbols, existing);

    const counts = { ...noCounts };
    const skips: Skip[] = [];
    // A model is slow, so what it gives is saved symbol by symbol.
    for (const batch of model ? drafts.map((draft) => [draft]) : [drafts]) {
      const chosen: MeasuredCandidate[] = [];
      const withOtherTests = new Set<CodeSymbol>();
      const replaced: OwnTest[] = [];
      for (const draft of batch.filter(({ symbol }) => !examplesOnly.has(symbol))) {
        const message = `Writing tests for ${draft.symbol.name} in ${path}`;
        emit({ type: 'progress', message, done: drafts.indexOf(draft), total: drafts.length });
        if (!(await draft.fill())) continue;
        const selection = await draft.select();
        const old = redone.filter(({ symbol }) => symbol === draft.symbol.name);
        // Half a redo, during a finding or an outage or with a model that gave nothing, would lose tests.
        const gaveNothing = !hasBuiltinGenerator(context.language) && selection.chosen.length === 0;
        if (old.length > 0 && (!draft.complete || gaveNothing)) continue;
        if (await draft.hasOtherTests()) withOtherTests.add(draft.symbol);
        chosen.push(...selection.chosen);
        replaced.push(...old);
      }
      counts.removed += replaced.length;
      if (!model) request.onSearched?.();
      const listUsers = await openUsers(session, chosen);
      const noticing = await refuseIdleTests(target, chosen, withOtherTests, emit);
      const kept = await keepTests(target, noticing, replaced, emit, {
        delivery: request.delivery,
        listUsers,
      });
      if (kept.length > 0 && hasDistantNeighbours(target, listUsers))
        await leaveUnconfirmed(session, target, kept, request);
      const names = batch.map(({ symbol }) => symbol.name);
      const held = request.delivery === 'review' ? kept : [];
      await holdForReview(project.root, { file: path, testFile: context.placement.testFile }, names, held);
      request.onKept?.(kept);
      counts.kept += kept.length;
      if (kept[0] && !request.delivery) counts.testFile ??= chooseTestFile(context, kept[0]);
      counts.healed += kept.filter(({ healed }) => healed).length;
      counts.dropped += batch.reduce((sum, { dropped }) => sum + dropped, chosen.length - kept.length);
      const tested = await listTested(target);
      const withTests = [...tested.any, ...held.map(({ symbol }) => symbol.name)];
      for (const draft of batch) {
        const { symbol } = draft;
        const hasTest = withTests.some((name) => belongsToSymbol(name, symbol));
        if (hasTest || !deservesTests(target, symbol)) continue;
        const shortfall = { ...(await draft.findShortfall()), dropped: drops.get(symbol.name) };
        skips.push({ symbol: symbol.name, ...explainSkip(shortfall) });
      }
      await noteFinished(target, batch, { examplesOnly, tested: tested.own, skips });
    }
    const isBlank = existing.length + counts.kept + counts.dropped === 0;
    const isExplained = skips.some(({ isRoutine }) => !isRoutine) && drafts.some(({ reason }) => reason);
    return isBlank && isExplained ? { skips } : { counts, skips };
  } catch (error) {
    // Nothing is noted as done, since the remedy may lie in another file.
    if (error instanceof ImportEffectError) return error.message;
    throw error;
  } finally {
    await target.worker.close();
  }
}

async function openUsers({ testMap }: Session, chosen: Candidate[]): Promise<ListUsers> {
  if (chosen.length > 0) await testMap.update();
  return (module) => testMap.listUsers(module);
}

/** The gate ran only the nearest test files beside these. A daemon runs the others when it is idle. */
async function leaveUnconfirmed(
  { project, sandbox, emitOnce }: Session,
  { source }: SourceContext,
  kept: Candidate[],
  { delivery, background, isBackfill }: WriteRequest,
): Promise<void> {
  if (isBackfill) return;
  const symbols = kept.map(({ symbol }) => symbol.name);
  if (!delivery) await noteUnconfirmed(project.root, source.path, symbols);
  // A run that nobody asked for reaches no port of the host.
  const needsPort = readGrants(project.root, project.variables.user).ports.length > 0;
  const isTakenUp = !delivery && !needsPort && project.config.watcher.map_tests && sandbox.name !== 'none';
  if (background && isTakenUp) return;
  const remedy = isTakenUp
    ? 'Run your test command, or leave `ghost watch` idle: it runs the others, and withdraws a new test that fails one.'
    : 'Run your test command to try the others.';
  const message = `The new tests ran beside only the nearest of the test files that share their modules.\n${remedy}`;
  emitOnce({ type: 'notice', message });
}

/** Ghost's own tests of these symbols, but for those that fail in an open finding. */
async function findRedoable(root: string, own: OwnTest[], symbols: CodeSymbol[]): Promise<OwnTest[]> {
  const failing = (await readFailingTests(root)).filter(({ held }) => !held);
  const isFrozen = ({ test, testFile }: OwnTest) =>
    failing.some((failingTest) => failingTest.testFile === testFile && failingTest.name === test.name);
  return own.filter((old) => symbols.some(({ name }) => name === old.symbol) && !isFrozen(old));
}

/** The symbols that have a test in Ghost's files: one that is still its `own`, or `any`, edited ones included. */
async function listTested(target: InstrumentedSource): Promise<Record<'own' | 'any', Set<string>>> {
  const files = await Promise.all(
    listSuiteFiles(target.index, target.source.path).map((path) => readSuiteFile(target, path)),
  );
  const comments = files.flatMap(({ tests }) => tests.map(({ comment }) => comment));
  return {
    own: new Set(files.flatMap(({ own }) => own.map(({ symbol }) => symbol))),
    any: new Set(comments.flatMap((comment) => readMarker(comment)?.symbol ?? [])),
  };
}

async function noteFinished(
  target: InstrumentedSource,
  drafts: TestsDraft[],
  { examplesOnly, tested, skips }: { examplesOnly: Set<CodeSymbol>; tested: Set<string>; skips: Skip[] },
): Promise<void> {
  const { root } = target.runEnvironment.project;
  const written: WrittenSymbols = {};
  for (const { symbol, complete } of drafts) {
    const stamp = complete ? stampSymbol(target, symbol) : '';
    const skip = skips.find((one) => one.symbol === symbol.name);
    written[symbol.name] = {
      stamp: examplesOnly.has(symbol) ? markCovered(stamp) : stamp,
      tested: tested.has(symbol.name),
      skip: skip && { reason: skip.reason, isRoutine: skip.isRoutine },
    };
  }
  await noteWritten(root, target.source.path, written);
  for (const { symbol } of drafts) if (!examplesOnly.has(symbol)) await clearWaiting(root, symbol);
}
