// The daemon's end of the socket.

import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import type { GhostEvent } from '../../contracts/events.js';
import type { RequestContext } from '../../pipeline/requests/contract.js';
import { GhostError } from '../../project/error.js';
import { failureEvent } from '../../report/failure.js';
import { createTemporary, removeTemporary, temporaryParents } from '../../sandbox/temporary.js';
import { type Question, readLines, send } from './wire.js';

export interface DaemonSocket {
  path: string;
  emit(event: GhostEvent): void;
  /** Cancels what is being answered, and tells listeners that this is no crash. */
  close(): Promise<void>;
}

interface SocketOptions {
  root: string;
  /** Questions wait for it. */
  host: Promise<RequestContext>;
  onListeners(count: number): void;
}

/** A socket's whole path may have 103 bytes on macOS, and the names below this folder take up to 45. */
const longestParent = 55;
const longestQuestion = 8_000_000;
/** A client that has stopped reading, such as a suspended editor, must not fill the daemon's memory. */
const mostUnsentBytes = 4_000_000;

/**
 * The socket lies in a folder that only the user can enter. That is outside the project, whose path may be too
 * long, whose file system may have no sockets, and which people copy.
 */
export async function openSocket({ root, host, onListeners }: SocketOptions): Promise<DaemonSocket> {
  const parents = temporaryParents().filter((parent) => Buffer.byteLength(parent) <= longestParent);
  const folder = createTemporary(root, parents);
  const path = join(folder, 'socket');
  const connections = new Map<Socket, Promise<void>>();
  const listeners = new Set<Socket>();

  async function serve(socket: Socket): Promise<void> {
    const hungUp = new AbortController();
    let answered: Promise<void> | undefined;
    for await (const line of readLines(socket, longestQuestion))
      answered ??= take(socket, line, hungUp.signal);
    hungUp.abort();
    if (listeners.delete(socket)) onListeners(listeners.size);
    await answered;
  }

  async function take(socket: Socket, line: string, signal: AbortSignal): Promise<void> {
    try {
      const question = parseQuestion(line);
      if (question.kind === 'listen') onListeners(listeners.add(socket).size);
      await Promise.race([host, once(signal, 'abort')]);
      signal.throwIfAborted();
      const ready = await host;
      if (question.kind === 'listen')
        return send(socket, { event: { type: 'ready', ...ready.session.index.graph.counts() } });
      const { answer } = await import('../../pipeline/requests/answer.js');
      send(socket, { reply: await answer(ready, question, signal) });
    } catch (error) {
      send(socket, { error: failureEvent(error) });
    }
    socket.end();
  }

  const server = createServer((socket) => {
    socket.on('error', () => {});
    const served = serve(socket).finally(() => connections.delete(socket));
    connections.set(socket, served);
  });
  await once(server.listen(path), 'listening');
  server.on('error', () => {});
  chmodSync(path, 0o600);

  return {
    path,
    emit(event) {
      if (event.type === 'debug') return;
      for (const socket of connections.keys())
        if (socket.writableLength < mostUnsentBytes) send(socket, { event });
    },
    async close() {
      server.close();
      for (const socket of listeners) send(socket, { reply: null });
      for (const socket of connections.keys()) socket.destroy();
      await Promise.all([...connections.values(), removeTemporary(folder)]);
    },
  };
}

function parseQuestion(line: string): Question {
  try {
    const question = JSON.parse(line);
    if (typeof question.kind === 'string') return question;
  } catch {
    // Refused below.
  }
  throw new GhostError(
    'usage',
    'That is no request.\nUse `ghost lsp`, `ghost mcp` or `ghost hook` to reach the daemon.',
  );
}
