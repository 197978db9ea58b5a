import type { Batch } from '../watch/watch.js';
import { readChanges } from './read-changes.js';
import { Scheduler } from './scheduler.js';
import type { Session } from './session.js';
import { Warmth } from './warmth.js';

export interface Lanes {
  take(batch: Batch): void;
  close(): Promise<void>;
}

const ignoreRules = /(^|\/)(\.gitignore|\.ghostignore|ghost\.toml)$/i;

/** Feeds the watcher's batches to the two lanes, in order. */
export function openLanes(session: Session, onIgnoreRules: () => Promise<void>): Lanes {
  const warmth = new Warmth(session);
  const scheduler = new Scheduler(session, warmth);
  let reading = session.index.loadParsers();
  let isClosed = false;
  void reading.then(() => warmth.start());
  return {
    take(batch) {
      const earlier = reading;
      reading = scheduler.accept(async () => {
        await earlier;
        if (isClosed) return undefined;
        if (batch.bulk) await scheduler.interrupt();
        const work = await readChanges(session, batch);
        if (batch.paths.some((path) => ignoreRules.test(path))) await onIgnoreRules();
        return work;
      });
    },
    async close() {
      isClosed = true;
      await Promise.all([scheduler.close(), warmth.close()]);
      await reading;
      session.index.keep();
    },
  };
}
