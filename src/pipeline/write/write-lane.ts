import { PersonsTests } from '../../gate/persons-tests.js';
import type { Candidate } from '../../generate/candidate.js';
import type { Target } from '../../generate/target.js';
import type { CodeSymbol, FileModel } from '../../graph/model.js';
import { readPast } from '../../judge/past.js';
import { describe } from '../../judge/wording.js';
import { GhostError } from '../../project/error.js';
import { type Site, siblingOf } from '../../run/site.js';
import { readFindings } from '../../state/findings.js';
import { clearWaiting } from '../../state/waiting.js';
import { noteWritten } from '../../state/written.js';
import { readSuiteFile } from '../../suite/change-suite.js';
import { readHeader, readMarker } from '../../suite/marker.js';
import { type SuiteFile, suiteFilesOf } from '../../suite/suite.js';
import { type Manner, openSite, openTarget } from '../open-target.js';
import { rememberGood } from '../remember-good.js';
import type { Session } from '../session.js';
import { type Desk, Draft } from './draft.js';
import { dueSymbols, stampOf, type Wanted } from './due-symbols.js';
import { keepTests } from './keep-tests.js';

export interface WriteRequest extends Wanted, Manner {
  file: string;
  /** The user's own choice of test file. */
  output?: string;
  /** How many outdated tests were just taken out, for the report. */
  removed?: number;
  /** Resolves when a model may be called. */
  quiet?: () => Promise<void>;
}

/** Writes the missing tests for one source file. */
export async function runWriteLane(session: Session, request: WriteRequest): Promise<void> {
  const { index, emit } = session;
  const { file, removed = 0 } = request;
  const source = index.graph.file(file);
  if (!source) return;
  const started = performance.now();
  const site = await openOwnSite(session, source, request);
  const { testFile } = site.placement;
  const suite = await Promise.all(
    [...new Set([testFile, ...suiteFilesOf(index, file)])].map((path) => readSuiteFile(site, path)),
  );
  const due = await dueSymbols(
    site,
    suite.flatMap(({ own }) => own),
    request,
  );
  const done = typeof due === 'string' ? due : await writeTests(session, site, suite, due, request);
  await rememberGood(session, [file]);
  if (typeof done === 'string' && removed === 0)
    return emit({ type: 'skipped', file, reason: done, quiet: done === due });
  const counts = typeof done === 'string' ? { kept: 0, healed: 0, dropped: 0, removed: 0 } : done;
  emit({
    type: 'tests',
    file,
    testFile,
    ...counts,
    removed: removed + counts.removed,
    ms: Math.round(performance.now() - started),
  });
}

/** Where Ghost's tests for the file already are, else their usual place, but never in somebody else's file. */
async function openOwnSite(
  session: Session,
  source: FileModel,
  { output, background, signal }: WriteRequest,
): Promise<Site> {
  const existing = suiteFilesOf(session.index, source.path).find((path) => !path.includes('_mocked_'));
  const site = await openSite(session, source, { testFile: output ?? existing, background, signal });
  const { testFile } = site.placement;
  const { text } = await readSuiteFile(site, testFile);
  if (!text.trim() || readHeader(text) === source.path) return site;
  if (!output)
    return openOwnSite(session, source, {
      file: source.path,
      output: siblingOf(testFile, '2'),
      background,
      signal,
    });
  throw new GhostError(
    'not-ghosts-file',
    `${testFile} is not Ghost's file for ${source.path}, so Ghost does not write to it.\nName a new file with --output.`,
  );
}

interface Counts {
  kept: number;
  healed: number;
  dropped: number;
  removed: number;
}

/** Gives the counts, or why nothing could be written. */
async function writeTests(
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
    const past = await readPast(project.root, index, [path]);
    const desk: Desk = { session, target, past, person: new PersonsTests(target) };
    const frozen = (await readFindings(project.root)).flatMap(({ witnesses }) =>
      witnesses.filter(({ held }) => !held),
    );
    const redone = suite
      .flatMap(({ own }) => own)
      .filter(
        ({ symbol, test, testFile }) =>
          request.force &&
          symbols.some(({ name }) => name === symbol) &&
          !frozen.some((witness) => witness.testFile === testFile && witness.name === test.name),
      );
    const existing = suite
      .flatMap(({ tests }) => tests)
      .filter((test) => !redone.some((old) => old.test === test));
    const drafts = symbols.map(
      (symbol) =>
        new Draft(
          desk,
          symbol,
          existing.filter(({ comment }) => readMarker(comment)?.symbol === symbol.name),
        ),
    );
    // Every example is tried before anything else, because a bug is the most urgent thing to hear of.
    for (const draft of drafts) await draft.addExamples();

    const counts: Counts = { kept: 0, healed: 0, dropped: 0, removed: redone.length };
    // A model is slow, so what it gives is saved symbol by symbol.
    for (const batch of model ? drafts.map((draft) => [draft]) : [drafts]) {
      const chosen: Candidate[] = [];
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
        chosen.push(...(await draft.selection()).chosen);
      }
      const replaced = redone.filter(({ symbol }) => batch.some((draft) => draft.symbol.name === symbol));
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
