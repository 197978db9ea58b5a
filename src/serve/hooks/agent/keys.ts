// The keys by which an agent's session remembers findings, file versions and what it was told.

import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Finding } from '../../../contracts/finding.js';
import { shortHash } from '../../../project/hash.js';

/** File times come from a coarser clock than `Date.now`. */
const clockSlackMs = 10;

/** A bug that is fixed and made again has the same id, and is news again. */
export function findingKey({ id, openedAt }: Finding): string {
  return `${id}@${openedAt}`;
}

/** Differs after any write to the file. */
export function versionKey(path: string): string {
  return shortHash(path, String(readChangeTime(path)));
}

/** The time of its status, which a move sets too, and no program can set back. */
export function readChangeTime(path: string): number | undefined {
  try {
    return statSync(path).ctimeMs;
  } catch {
    return undefined;
  }
}

/** Whether it was written, moved or deleted since then. A deletion leaves its time on the folder. */
export function isTouchedSince(path: string, time: number): boolean {
  const at = readChangeTime(path);
  return at === undefined ? isTouchedSince(dirname(path), time) : at >= time - clockSlackMs;
}

/** True only the first time that a session meets these words. */
export function isNews(said: string[], ...words: string[]): boolean {
  const key = shortHash(...words);
  if (said.includes(key)) return false;
  said.push(key);
  return true;
}
