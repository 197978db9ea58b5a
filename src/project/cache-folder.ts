import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import type { Variables } from '../contracts/project.js';

/** How long something in a cache may go unused. */
export const keptMs = 30 * 86_400_000;

/** A folder in the user's own cache. */
export function cacheFolder(user: Variables, name: string): string {
  const given = (variable: string) => (isAbsolute(user[variable] ?? '') ? user[variable] : undefined);
  return join(given('XDG_CACHE_HOME') ?? join(given('HOME') ?? homedir(), '.cache'), 'ghost', name);
}
