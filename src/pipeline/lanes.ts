import type { Batch, Watcher } from '../watch/watch.js';
import { DataChecks } from './data-checks.js';
import { followSymbols } from './follow-symbols.js';
import { readChanges } from './read-changes.js';
import type { Host } from './requests/host.js';
import { Scheduler } from './scheduler.js';
import type { Session } from './session.js';
import { trackUnreported } from './unreported.js';
import { Warmth } from './warmth.js';

export interface Lanes extends Host {
  take(batch: Batch): void;
  close(): Promise<void>;
}

const ignoreRules = /(^|\/)(\.gitignore|\.ghostignore|ghost\.toml)$/i;

/** Feeds the watcher's batches to the two lanes, in order. */
export function openLanes(session: Session, watcher: Watcher, watchedSince: number): Lanes {
  const warmth = new Warmth(session);
  const scheduler = new Scheduler(session, warmth);
  const dataChecks = new DataChecks(session, scheduler);
  const { project, index } = session;
  let reading = index.loadParsers().then(() => followSymbols(project.root, index.graph));
  let isClosed = false;
  const unreported = trackUnreported(session, watchedSince);
  void reading.then(() => warmth.start());

  function take(batch: Batch): Promise<void> {
    const earlier = reading;
    reading = scheduler.accept(async () => {
      await earlier;
      if (isClosed) return undefined;
      if (batch.bulk) await scheduler.interrupt();
      const work = await readChanges(session, batch);
      if (batch.paths.some((path) => ignoreRules.test(path))) await watcher.refresh();
      if (!batch.bulk) dataChecks.take(batch.paths);
      return work;
    });
    return reading;
  }

  return {
    session,
    take,
    // Through the watcher, which waits for half-written files, and tells git's work from a save.
    async catchUp(files) {
      await reading;
      await watcher.catchUp(files?.filter((file) => index.isBehind(file)) ?? unreported());
      await reading;
    },
    run: (errand, signal) => scheduler.run(errand, signal),
    findRecentCheck: (file) => scheduler.findRecentCheck(file),
    async close() {
      isClosed = true;
      await Promise.all([dataChecks.close(), scheduler.close(), warmth.close()]);
      await reading;
      index.keep();
    },
  };
}
