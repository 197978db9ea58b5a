// The two ways in which a process in a box speaks to Ghost, each in lines of JSON: over a pipe, and into a file.
import { randomUUID } from 'node:crypto';
import { type FileHandle, open } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Box, LineChannel, Running, ScratchLog } from '../contracts/sandbox.js';

/** The results of some 300,000 tests. */
export const maxLogBytes = 128 * 1024 * 1024;

export class Channel implements LineChannel {
  readonly next: LineChannel['next'];
  ended = false;

  constructor(readonly running: Running) {
    const lines = createInterface({ input: running.replies })[Symbol.asyncIterator]();
    this.next = (read) => readMessage(lines, read);
    void running.exit.then(() => {
      this.ended = true;
    });
  }

  send(message: object | string): void {
    this.running.input.write(`${JSON.stringify(message)}\n`);
  }
}

async function readMessage<T>(
  lines: AsyncIterator<string>,
  read: (message: unknown) => T | undefined,
): Promise<T | undefined> {
  for (let line = await lines.next(); !line.done; line = await lines.next()) {
    const message = line.value.startsWith('{') ? read(parseLine(line.value)) : undefined;
    if (message) return message;
  }
  return undefined;
}

/** Opened before any process starts, so that it cannot be swapped for a link or a pipe. */
export async function openScratchLog(box: Box): Promise<ScratchLog> {
  const path = join(box.scratch, `${randomUUID()}.jsonl`);
  const handle = await open(path, 'wx+');
  return {
    path,
    size: async () => (await handle.stat()).size,
    read: async () => parseLines(await readBytes(handle, 0)),
    async readFrom(start) {
      const bytes = await readBytes(handle, start);
      const whole = bytes.subarray(0, bytes.lastIndexOf('\n') + 1);
      return { values: parseLines(whole), end: start + whole.length };
    },
    clear: () => handle.truncate(0),
    close: () => handle.close(),
  };
}

async function readBytes(handle: FileHandle, start: number): Promise<Buffer> {
  const buffer = Buffer.alloc(Math.max(0, Math.min((await handle.stat()).size, maxLogBytes) - start));
  const { bytesRead } = await handle.read(buffer, 0, buffer.length, start);
  return buffer.subarray(0, bytesRead);
}

function parseLines(bytes: Buffer): unknown[] {
  const lines = bytes.toString('utf8').split('\n');
  const values: unknown[] = [];
  // Failed parses are slow, and a log that holds this many is no report.
  let failuresLeft = 1000;
  for (const line of lines) {
    if (!line.startsWith('{')) continue;
    const value = parseLine(line);
    if (value) values.push(value);
    else if (--failuresLeft === 0) break;
  }
  return values;
}

function parseLine(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}
