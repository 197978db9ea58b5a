// The way of a save through the daemon: a batch from the watcher is read, scheduled, checked, and given new tests.

import { followSymbols } from '../../findings/follow-symbols.js';
import { rememberFailures } from '../../findings/past-failures.js';
import { errorMessage, GhostError } from '../../project/error.js';
import { holdsIgnoreRules, isToolConfiguration } from '../../project/file-kinds.js';
import { listSuiteFiles } from '../../suite/suite.js';
import type { Batch } from '../../watch/debounce.js';
import type { Watcher } from '../../watch/watch.js';
import { runCheckLane } from '../check/check-lane.js';
import { listEditedDrafts } from '../follow-drafts.js';
import type { RequestContext } from '../requests/contract.js';
import type { Session } from '../session.js';
import { retireTests } from '../write/retire-tests.js';
import { runWriteLane } from '../write/write-lane.js';
import { DataChecks } from './data-checks.js';
import { MapCompletion } from './map-completion.js';
import { readBulkChange, readChanges } from './read-changes.js';
import { Recheck } from './recheck.js';
import { type CheckJob, type CheckJobResult, Scheduler, type WriteJob } from './scheduler.js';
import { StarvedChecks } from './starved-checks.js';
import { trackUnreported } from './unreported.js';
import { WarmPool } from './warm-pool.js';

export interface Lanes extends RequestContext {
  onChanges(batch: Batch): void;
  close(): Promise<void>;
}

/** Errors that pass once there is free space, or the code compiles. */
const temporaryErrors = ['write-failed', 'sandbox-failed', 'does-not-compile'];

export function openLanes(session: Session, watcher: Watcher, watchedSince: number): Lanes {
  const { project, index } = session;
  const onError = (error: unknown) => reportError(session, error);
  const warmPool = new WarmPool(session);
  /** How many batches have had a file that the index does not read, such as data. Those start no check of a save. */
  let unreadChanges = 0;
  const scheduler = new Scheduler({
    async check(job) {
      mapCompletion.pause();
      const before = unreadChanges;
      return {
        ...(await checkChanges(session, warmPool, starvedChecks, job)),
        isOutdated: () => unreadChanges !== before,
      };
    },
    write: (job) => writeMissingTests(session, warmPool, job),
    readSettings: () => project.config.watcher,
    onChecked: (isIdle) => (isIdle ? warmPool.refreshLater() : warmPool.refresh()),
    onIdle() {
      index.unloadModels();
      session.emit({ type: 'idle' });
      mapCompletion.resume();
    },
    onError,
  });
  const dataChecks = new DataChecks(session, scheduler, onError);
  const recheck = new Recheck(session, scheduler, onError);
  const starvedChecks = new StarvedChecks(session, scheduler, onError);
  const mapCompletion = new MapCompletion(session, onError);
  const listUnreported = trackUnreported(project.root, index, watchedSince);
  let isClosed = false;
  // Batches are read one after another, and none before the index is ready.
  let reading = index.loadParsers().then(() => followSymbols(project.root, index.graph));
  void reading.then(() => warmPool.start());
  reading = reading.then(() => recheck.schedule());
  void reading.then(() => mapCompletion.resume());

  async function readBulk(paths: string[]): Promise<[] | undefined> {
    mapCompletion.pause();
    await scheduler.interrupt();
    const reindexed = await readBulkChange(session, paths);
    recheck.schedule([...paths, ...reindexed]);
    mapCompletion.resume();
    return reindexed.length > 0 ? [] : undefined;
  }

  return {
    session,
    onChanges(batch) {
      const earlier = reading;
      reading = scheduler.submitChanges(async () => {
        await earlier;
        if (isClosed) return undefined;
        const changes = await (batch.bulk ? readBulk(batch.paths) : readChanges(session, batch.paths));
        if (batch.paths.some((path) => !index.graph.file(path) || isToolConfiguration(path))) unreadChanges++;
        if (batch.paths.some(holdsIgnoreRules)) await watcher.refresh();
        if (!batch.bulk) dataChecks.onChanges(batch.paths);
        return changes;
      });
    },
    // Through the watcher, which waits for half-written files, and tells git's work from a save.
    async catchUp(files) {
      await reading;
      await watcher.catchUp(files?.filter((file) => index.isOutdated(file)) ?? listUnreported());
      await reading;
    },
    run: (request, signal) => scheduler.submitRequest(request, signal),
    findRecentCheck: (file) => scheduler.findRecentCheck(file),
    findFirstAnswer: (file) => scheduler.findFirstAnswer(file),
    async close() {
      isClosed = true;
      await Promise.all([
        dataChecks.close(),
        recheck.close(),
        scheduler.close(),
        mapCompletion.close(),
        starvedChecks.close(),
        warmPool.close(),
      ]);
      await reading;
      index.save();
      await session.testMap.save();
    },
  };
}

async function checkChanges(
  session: Session,
  warmPool: WarmPool,
  starvedChecks: StarvedChecks,
  job: CheckJob,
): Promise<Omit<CheckJobResult, 'isOutdated'>> {
  const { changes, isAwaited, onFirstAnswer, signal } = job;
  const previous = new Map<string, Buffer>();
  for (const change of changes) if (change.previous) previous.set(change.file, change.previous);
  const { problems, released, counts, starved } = await runCheckLane(session, {
    changed: new Map(changes.map(({ file, dependents }) => [file, dependents])),
    previous,
    symbols: changes.flatMap(({ symbols = [] }) => symbols),
    edited: new Map(changes.map(({ file, edited = [] }) => [file, edited])),
    onSelected: (testFiles) => warmPool.noteUse(testFiles),
    occasion: 'save',
    isAwaited,
    onFirstAnswer,
    named: (file) => session.index.graph.file(file) !== undefined,
    signal,
  });
  for (const problem of problems) reportError(session, problem, changes[0]?.file);
  const saved = changes.map(({ file }) => file);
  starvedChecks.noteCheck(saved, starved);
  released.push(...(await listEditedDrafts(session.project.root, session.index, saved)));
  return { released, counts: problems.length === 0 ? counts : undefined };
}

async function writeMissingTests(session: Session, warmPool: WarmPool, job: WriteJob): Promise<void> {
  const { file, symbols, waitForQuiet: quiet, giveWay, signal } = job;
  // All queued files at once, so that a symbol which moved between two of them takes its tests along.
  const removed = (await retireTests(session, job.queuedFiles)).get(file);
  try {
    await runWriteLane(session, { file, symbols, removed, quiet, background: true, giveWay, signal });
  } catch (error) {
    if (error instanceof GhostError && temporaryErrors.includes(error.code)) job.postpone();
    throw error;
  }
  await rememberFailures(session.project.root, session.index, ({ held }) => held?.file === file);
  warmPool.noteUse(listSuiteFiles(session.index, file).slice(0, 1));
}

/** No error ends the daemon. */
function reportError(
  { emit, emitOnce }: Pick<Session, 'emit' | 'emitOnce'>,
  error: unknown,
  saved?: string,
): void {
  if (!(error instanceof GhostError)) {
    const message = `Ghost met a fault of its own and carries on: ${errorMessage(error)}\n\`ghost logs\` has the details.`;
    emitOnce({ type: 'error', code: 'internal', message });
    emit({ type: 'debug', message: (error as Error)?.stack ?? String(error) });
  } else if (error.code !== 'does-not-compile') {
    emitOnce({ type: 'error', code: error.code, message: error.message });
  } else if (saved) {
    // Such code is work in progress. That is worth a line only if the error is not in the saved file.
    const firstError = error.message.split('\n')[1] ?? '';
    const reason = `it waits for the code to compile: ${firstError}`;
    emit({ type: 'skipped', file: saved, reason, quiet: firstError.startsWith(`${saved}:`) });
  }
}
