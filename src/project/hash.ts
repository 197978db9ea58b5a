import { createHash } from 'node:crypto';

/** Tells texts apart; not meant to withstand an adversary. */
export function hashOf(...parts: string[]): string {
  return createHash('sha256').update(parts.join('\0')).digest('hex').slice(0, 16);
}
