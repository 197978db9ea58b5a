import { readFileSync, statSync } from 'node:fs';
import { decode } from './decode.js';

const LARGEST = 4 * 1024 * 1024;

/** The text of an optional file, such as an ignore file or a manifest; nothing if it is no readable plain file. */
export function readSettings(path: string): string | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.isFile() && stats.size <= LARGEST ? decode(readFileSync(path))?.text : undefined;
  } catch {
    return undefined;
  }
}
