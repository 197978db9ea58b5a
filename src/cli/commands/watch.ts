// `ghost watch`: makes this process the project's daemon until it is told to stop.

import { setFlagsFromString } from 'node:v8';
import type { Emit, GhostEvent } from '../../contracts/events.js';
import { loadProject } from '../../languages/open-project.js';
import { errorMessage, GhostError } from '../../project/error.js';
import { errorStack, failureEvent } from '../../report/failure.js';
import { openOutput } from '../../report/output.js';
import { printJson } from '../../report/print.js';
import type { DaemonOptions } from '../../serve/daemon.js';
import { type DaemonLock, lockDaemon } from '../../state/daemon-lock.js';
import { cleanUpLimitMs } from '../../state/daemon-process.js';
import { stopEditorsDaemon } from '../../state/daemon-record.js';
import type { CommonFlags } from '../parse-arguments.js';
import { stopOnSignals } from '../stop-signal.js';

interface WatchFlags extends CommonFlags {
  verbose?: boolean;
  /** Started by `ghost start`, which reads standard output up to `ready` and then leaves. */
  background?: boolean;
  forEditors?: boolean;
}

export async function run([path = '.']: string[], flags: WatchFlags): Promise<0 | 2> {
  // With much memory free, V8 lets its heap grow fourfold between collections.
  setFlagsFromString('--heap-growing-percent=25');
  const stop = stopOnSignals({ whenOutputCloses: !flags.background });
  const project = await loadProject(path);
  if (!flags.forEditors) await stopEditorsDaemon(project.root);
  const lock = await lockDaemon(project.root, (error) => stop.abort(error));
  if (flags.forEditors) lock.update({ forEditors: true });
  const output = await openOutput(project, { ...flags, silent: flags.background });
  const emit: Emit = (event) => {
    const isAwaited = flags.background && lock.record.state !== 'ready';
    keepCount(lock, event);
    output.emit(event);
    if (isAwaited) printJson(event);
  };
  try {
    emit({ type: 'debug', message: `Started with pid ${process.pid}.` });
    await Promise.race([
      watch({ project, emit, sandbox: flags.sandbox, lock, stop }),
      overdue(stop.signal, lock),
    ]);
    if (stop.signal.reason instanceof GhostError) throw stop.signal.reason;
    emit({ type: 'debug', message: `Stopped: ${errorMessage(stop.signal.reason)}.` });
    return 0;
  } catch (error) {
    if (!(error instanceof GhostError)) emit({ type: 'debug', message: errorStack(error) });
    emit(failureEvent(error));
    return 2;
  } finally {
    await output.close();
    lock.release();
  }
}

async function watch(options: DaemonOptions): Promise<void> {
  const { signal } = options.stop;
  const { runDaemon } = await import('../../serve/daemon.js');
  try {
    await runDaemon(options);
  } catch (error) {
    // A stop during start-up surfaces as the signal's own reason.
    const isStop = error === signal.reason || (error instanceof Error && error.name === 'AbortError');
    if (!signal.aborted || !isStop) throw error;
  }
}

/** Rejects when the work has not ended some time after it was told to. */
function overdue(signal: AbortSignal, lock: DaemonLock): Promise<never> {
  return new Promise((_resolve, reject) => {
    signal.addEventListener('abort', () => {
      lock.update({ state: 'stopping' });
      const message = 'Ghost did not finish its work in time, and left it.\nThe next start carries on.';
      setTimeout(() => reject(new GhostError('stop-timed-out', message)), cleanUpLimitMs);
    });
  });
}

function keepCount(lock: DaemonLock, event: GhostEvent): void {
  const { state, checks, testsKept } = lock.record;
  if (event.type === 'ready' && state !== 'stopping') {
    lock.update({ state: 'ready', files: event.files, symbols: event.symbols });
  }
  if (event.type === 'checked') lock.update({ checks: checks + 1 });
  if (event.type === 'tests') lock.update({ testsKept: testsKept + event.kept });
}
