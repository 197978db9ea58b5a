// The messages between the daemon and its clients.

import type { Socket } from 'node:net';
import type { GhostEvent } from '../../contracts/events.js';
import type { Request } from '../../pipeline/requests/contract.js';

/**
 * A connection carries one question, as a line of JSON. The daemon sends its events for as long as the question
 * is open, and then one last line. Hanging up cancels. `listen` is greeted with `ready`, and stays
 * open until the daemon stops.
 */
export type Question = Request | { kind: 'listen' };
export type Line = { event: GhostEvent } | { reply: unknown } | { error: { code: string; message: string } };

export function send(socket: Socket, message: Question | Line): void {
  if (socket.writable) socket.write(`${JSON.stringify(message)}\n`);
}

/** Ends quietly with the connection, and drops a line that was cut short. */
export async function* readLines(socket: Socket, longest = Number.POSITIVE_INFINITY): AsyncGenerator<string> {
  let rest = '';
  try {
    for await (const chunk of socket.setEncoding('utf8')) {
      const [first, ...others] = (chunk as string).split('\n');
      const lines = [rest + first, ...others];
      rest = lines.pop() ?? '';
      yield* lines;
      if (rest.length > longest) return;
    }
  } catch {
    // The other side is gone.
  }
}
