// Reads the small settings files that people keep.

import { readFileSync, statSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { type Decoded, decode } from './decode.js';
import { errorMessage, GhostError, hasErrorCode } from './error.js';

const maxBytes = 1024 * 1024;

/** Reads a small text file that a person keeps, such as `ghost.toml`. Nothing if there is none. */
export async function readSettingsFile(path: string): Promise<Decoded | undefined> {
  const unreadable = (cause: string) =>
    new GhostError('config', `Could not read ${path}: ${cause}.\nRepair it, or move it away.`);
  const onError = (error: unknown) => {
    if (hasErrorCode(error, 'ENOENT')) return undefined;
    throw unreadable(errorMessage(error));
  };
  const stats = await stat(path).catch(onError);
  if (!stats) return undefined;
  if (!stats.isFile()) throw unreadable('it is not a file');
  if (stats.size > maxBytes) throw unreadable('it is larger than 1 MB');
  const bytes = await readFile(path).catch(onError);
  const decoded = bytes && decode(bytes);
  if (bytes && !decoded) throw unreadable('it is not text');
  return decoded;
}

/** The text of an optional file, such as an ignore file or a manifest; nothing if it is no readable plain file. */
export function readSettings(path: string, mostBytes = 4 * maxBytes): string | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.isFile() && stats.size <= mostBytes ? decode(readFileSync(path))?.text : undefined;
  } catch {
    return undefined;
  }
}
