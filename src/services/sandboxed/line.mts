// The line to Ghost. See ../protocol.ts.
import { writeSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { ServiceReply } from '../protocol.js';

const lines = createInterface({ input: process.stdin })[Symbol.asyncIterator]();

/** Nothing once Ghost has hung up. */
export async function receive<Message>(): Promise<Message | undefined> {
  const { done, value } = await lines.next();
  return done ? undefined : JSON.parse(value);
}

export function reply(message: ServiceReply): void {
  const bytes = Buffer.from(`${JSON.stringify(message)}\n`);
  for (let sent = 0; sent < bytes.length; ) sent += writeSync(3, bytes, sent);
}
