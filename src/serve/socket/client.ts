// Puts one question to the daemon.

import { once } from 'node:events';
import { lstatSync } from 'node:fs';
import { connect, type Socket } from 'node:net';
import { dirname } from 'node:path';
import type { Emit } from '../../contracts/events.js';
import { GhostError } from '../../project/error.js';
import { buildId } from '../../project/shipped.js';
import { isSuspended } from '../../state/daemon-process.js';
import { type DaemonRecord, findDaemon } from '../../state/daemon-record.js';
import { type Line, type Question, readLines, send } from './wire.js';

export interface AskDaemonOptions {
  signal?: AbortSignal;
  /** Hears all that the pipeline says while the question is open, other people's saves included. */
  onEvent?: Emit;
}

export type Exchange = { status: 'answered'; reply: unknown } | { status: 'no-daemon' | 'cut-off' };

/** Throws what the daemon's answer threw, or the signal's reason. */
export async function askDaemon(
  root: string,
  question: Question,
  { signal, onEvent }: AskDaemonOptions,
): Promise<Exchange> {
  const daemon = findDaemon(root);
  const objection = daemon?.socket && question.kind !== 'listen' && describeUnusable(daemon);
  if (objection) onEvent?.({ type: 'notice', message: objection });
  const socket = daemon && !objection && (await connectDaemon(daemon));
  if (!socket) return { status: 'no-daemon' };
  const hangUp = () => socket.destroy();
  signal?.addEventListener('abort', hangUp);
  try {
    signal?.throwIfAborted();
    send(socket, question);
    for await (const text of readLines(socket)) {
      const line: Line = JSON.parse(text);
      if ('reply' in line) return { status: 'answered', reply: line.reply };
      if ('error' in line) throw new GhostError(line.error.code, line.error.message);
      onEvent?.(line.event);
    }
    signal?.throwIfAborted();
    return { status: 'cut-off' };
  } finally {
    signal?.removeEventListener('abort', hangUp);
    hangUp();
  }
}

function describeUnusable(daemon: DaemonRecord): string | undefined {
  // It would take the connection, and never answer.
  if (isSuspended(daemon))
    return `The daemon (pid ${daemon.pid}) is suspended, so checks start cold.\nResume it with \`fg\`, or run \`ghost stop\`.`;
  if (daemon.build !== buildId())
    return 'The daemon is of another build of Ghost, so checks start cold.\nRestart it with `ghost stop` and `ghost start`.';
  return undefined;
}

async function connectDaemon({ socket: path, state }: DaemonRecord): Promise<Socket | undefined> {
  try {
    if (!path || state === 'stopping' || !isPrivate(dirname(path))) return undefined;
    const socket = connect(path);
    await once(socket, 'connect');
    return socket.on('error', () => {});
  } catch {
    return undefined;
  }
}

/** Another user's daemon, or a folder that took the place of a removed one, is not asked. */
function isPrivate(folder: string): boolean {
  const stats = lstatSync(folder);
  return stats.isDirectory() && stats.uid === process.getuid?.() && (stats.mode & 0o077) === 0;
}
