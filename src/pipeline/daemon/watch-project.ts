// Starts the daemon: a watcher, a session, and the lanes that take each save from there.
import { once } from 'node:events';
import { findingEvent } from '../../findings/reconcile.js';
import { readFindings } from '../../state/findings.js';
import type { Batch } from '../../watch/debounce.js';
import { type Watcher, watchFiles } from '../../watch/watch.js';
import type { RequestContext } from '../requests/contract.js';
import { type SessionOptions, startSession } from '../session.js';
import type { Lanes } from './lanes.js';

interface WatchOptions extends SessionOptions {
  signal: AbortSignal;
  /** Called once requests can be answered. */
  onOpen(context: RequestContext): void;
}

/** Runs both lanes on every save until the signal aborts. */
export async function watchProject(options: WatchOptions): Promise<void> {
  const { project, emit, signal, onOpen } = options;
  const early: Batch[] = [];
  let watcher: Watcher | undefined;
  let lanes: Lanes | undefined;
  const watchedSince = Date.now();
  try {
    // Watching begins first, so that no save falls between the reading of a file and the watch on it.
    const session = await startSession(options, async ({ scope }) => {
      watcher = await watchFiles({
        root: project.root,
        ignored: (path, isFolder) => scope.ignored(path, isFolder),
        variables: project.variables.user,
        onError: ({ code, message }) => emit({ type: 'error', code, message }),
        onChanges: (batch) => (lanes ? lanes.onChanges(batch) : early.push(batch)),
      });
    });
    const findings = await readFindings(project.root);
    emit({ type: 'ready', ...session.index.graph.counts() });
    for (const finding of findings) emit(findingEvent(finding, false));
    const { openLanes } = await import('./lanes.js');
    lanes = openLanes(session, watcher as Watcher, watchedSince);
    for (const batch of early.splice(0)) lanes.onChanges(batch);
    onOpen(lanes);
    if (!signal.aborted) await once(signal, 'abort');
  } finally {
    await lanes?.close();
    await watcher?.close();
  }
}
