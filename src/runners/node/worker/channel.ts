// The worker's line to Ghost.
import fs from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import type { WarmReply } from '../../warm/warm-process.js';
import type { WorkerReply } from '../../worker/protocol.js';

// Taken now, before project code can replace them.
const { readSync, writeSync } = fs;
const { parse, stringify } = JSON;
/** From through-pipes.sh. The watchdog's thread only replies. */
const pipes = process.env.GHOST_PIPES;
const replies = pipes ? fs.openSync(`${pipes}/replies`, 'w') : 3;
const requests = pipes && isMainThread ? fs.openSync(`${pipes}/requests`, 'r') : 4;
const newline = 0x0a;

/** Blocks, so that nothing a call left behind runs while there is no work. Nothing once Ghost has gone. */
export function receive<Message>(): Message | undefined {
  const chunks: Buffer[] = [];
  while (chunks.at(-1)?.at(-1) !== newline) {
    const chunk = Buffer.allocUnsafe(65_536);
    const length = readSync(requests, chunk);
    if (length === 0) return undefined;
    chunks.push(chunk.subarray(0, length));
  }
  return parse(Buffer.concat(chunks).toString());
}

export function send(reply: WorkerReply | WarmReply): void {
  const bytes = Buffer.from(`\n${stringify(reply)}\n`);
  for (let sent = 0; sent < bytes.length; ) sent += writeSync(replies, bytes, sent);
}
