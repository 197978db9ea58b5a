import { once } from 'node:events';
import { readFindings } from '../state/findings.js';
import { type Batch, watchFiles } from '../watch/watch.js';
import { readChanges } from './read-changes.js';
import { findingEvent } from './record-findings.js';
import { Scheduler } from './scheduler.js';
import { openSession, type SessionOptions } from './session.js';

const ignoreRules = /(^|\/)(\.gitignore|\.ghostignore|ghost\.toml)$/i;

/** The daemon: runs both lanes on every save until the signal aborts. */
export async function watchProject(options: SessionOptions & { signal: AbortSignal }): Promise<void> {
  const { project, emit, signal } = options;
  const session = await openSession(options);
  const { index } = session;
  const scheduler = new Scheduler(session);
  let reading = Promise.resolve();

  function onChanges(batch: Batch): void {
    const earlier = reading;
    reading = scheduler.accept(async () => {
      await earlier;
      if (signal.aborted) return undefined;
      if (batch.bulk) await scheduler.interrupt();
      const work = await readChanges(session, batch);
      if (batch.paths.some((path) => ignoreRules.test(path))) await watcher.refresh();
      return work;
    });
  }

  const watcher = await watchFiles({
    root: project.root,
    ignored: (path, isFolder) => index.scope.ignored(path, isFolder),
    variables: project.variables.user,
    onError: ({ code, message }) => session.emitOnce({ type: 'error', code, message }),
    onChanges,
  });
  try {
    emit({ type: 'ready', ...index.graph.counts() });
    for (const finding of await readFindings(project.root)) emit(findingEvent(finding, false));
    if (!signal.aborted) await once(signal, 'abort');
  } finally {
    await scheduler.close();
    await reading;
    await watcher.close();
  }
}
