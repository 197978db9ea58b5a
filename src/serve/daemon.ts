// The daemon: the pipeline's watcher, with a socket for editors and agents.

import type { Emit } from '../contracts/events.js';
import type { Project } from '../contracts/project.js';
import { watchProject } from '../pipeline/daemon/watch-project.js';
import type { RequestContext } from '../pipeline/requests/contract.js';
import { errorMessage } from '../project/error.js';
import { buildId } from '../project/shipped.js';
import type { DaemonLock } from '../state/daemon-lock.js';
import { openSocket } from './socket/server.js';

export interface DaemonOptions {
  project: Project;
  sandbox: boolean;
  lock: DaemonLock;
  emit: Emit;
  stop: AbortController;
}

/** How long a daemon for editors waits for the first of them, once it is ready. */
const firstListenerMs = 10_000;

/** Watches the project and answers on its socket until it is told to stop. */
export async function runDaemon({ project, sandbox, lock, emit, stop }: DaemonOptions): Promise<void> {
  let listeners = 0;
  const endIfNoListener = () => {
    if (lock.record.forEditors && listeners === 0)
      stop.abort(new DOMException('no editor listens', 'AbortError'));
  };
  let onOpen: (host: RequestContext) => void = () => {};
  const host = new Promise<RequestContext>((resolve) => {
    onOpen = resolve;
  });
  void host.then(() => setTimeout(endIfNoListener, firstListenerMs).unref());
  const onListeners = (count: number) => {
    listeners = count;
    endIfNoListener();
  };
  const socket = await openSocket({ root: project.root, host, onListeners }).catch((error) => {
    const message = `Editors and agents cannot share this daemon, and will do their own checks: ${errorMessage(error)}`;
    emit({ type: 'notice', message });
  });
  if (socket) lock.update({ socket: socket.path, build: buildId() });
  let closed: Promise<void> | undefined;
  const close = () => (closed ??= socket?.close());
  stop.signal.addEventListener('abort', close);
  const tell: Emit = (event) => {
    emit(event);
    socket?.emit(event);
  };
  try {
    if (!stop.signal.aborted)
      await watchProject({ project, sandbox, emit: tell, signal: stop.signal, onOpen });
  } finally {
    await close();
  }
}
