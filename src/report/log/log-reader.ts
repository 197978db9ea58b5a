// Reads the log back, for `ghost logs`.

import { closeSync, lstatSync, openSync, readSync } from 'node:fs';
import { plainText } from '../plain-text.js';
import { renderEvent } from '../render-event.js';
import { localTime, plainStyle } from '../terminal-style.js';
import { listLogFiles } from './log-files.js';

/** No file of Ghost's is this long; of a longer one, only the end is read. */
const maxReadBytes = 16 * 1024 * 1024;

/** Each call gives the whole lines that were written since the call before, across rotation. */
export function createLogReader(root: string): () => string[] {
  let positions = new Map<string, number>();
  return () => {
    const reached = new Map<string, number>();
    const lines = listLogFiles(root).flatMap(({ path }) => {
      const stats = lstatSync(path, { throwIfNoEntry: false });
      if (!stats?.isFile()) return [];
      // After `.ghost/` is deleted a new file gets the old one's name, and often its inode.
      const [firstLine] = readRange(path, 0, 200).toString().split('\n');
      const key = `${path} ${firstLine}`;
      const known = positions.get(key) ?? 0;
      const start = Math.max(known > stats.size ? 0 : known, stats.size - maxReadBytes);
      const bytes = readRange(path, start, stats.size);
      const whole = bytes.lastIndexOf('\n') + 1;
      reached.set(key, start + whole);
      return bytes.toString('utf8', 0, whole).split(/\r?\n/).filter(Boolean);
    });
    positions = reached;
    return lines;
  };
}

function readRange(path: string, start: number, end: number): Buffer {
  const bytes = Buffer.alloc(end - start);
  if (bytes.length === 0) return bytes;
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    return bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, start));
  } catch {
    // Rotated away just now, or another user's.
    return Buffer.alloc(0);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export interface LogEntry {
  /** For a person, and safe to print. */
  text: string;
  /** The event as it was logged. */
  event?: object;
}

/** A line that is no event, such as ghosttest's or one torn by a full disk, is shown as it is. */
export function parseLogEntry(line: string): LogEntry {
  try {
    const event = JSON.parse(line);
    const words = renderEvent(event, plainStyle)?.trimStart();
    if (words === undefined) return { text: plainText(line), event };
    const time = `${localTime(event.time)}  `;
    const text = `${event.type === 'error' ? 'error: ' : ''}${words}`;
    return { text: plainText(time + text.replaceAll('\n', `\n${' '.repeat(time.length)}`)), event };
  } catch {
    return { text: plainText(line) };
  }
}
