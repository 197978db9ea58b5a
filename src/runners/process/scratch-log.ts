import { randomUUID } from 'node:crypto';
import { type FileHandle, open } from 'node:fs/promises';
import { join } from 'node:path';
import type { Box } from '../../contracts/sandbox.js';

export const maxLogBytes = 32 * 1024 * 1024;

/** A file to which processes in a box append one JSON object a line. */
export interface ScratchLog {
  path: string;
  size(): Promise<number>;
  read(): Promise<unknown[]>;
  clear(): Promise<void>;
  close(): Promise<void>;
}

/** Opened before any process starts, so that it cannot be swapped for a link or a pipe. */
export async function openScratchLog(box: Box): Promise<ScratchLog> {
  const path = join(box.scratch, `${randomUUID()}.jsonl`);
  const handle = await open(path, 'wx+');
  return {
    path,
    size: async () => (await handle.stat()).size,
    read: () => readLines(handle),
    clear: () => handle.truncate(0),
    close: () => handle.close(),
  };
}

async function readLines(handle: FileHandle): Promise<unknown[]> {
  const buffer = Buffer.alloc(Math.min((await handle.stat()).size, maxLogBytes));
  const { bytesRead } = await handle.read(buffer, 0, buffer.length, 0);
  const lines = buffer.toString('utf8', 0, bytesRead).split('\n');
  const values: unknown[] = [];
  // Failed parses are slow, and a log that holds this many is no report.
  let patience = 1000;
  for (const line of lines) {
    if (!line.startsWith('{')) continue;
    try {
      values.push(JSON.parse(line));
    } catch {
      if (--patience === 0) break;
    }
  }
  return values;
}
