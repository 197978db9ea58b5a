// Looks at files that may be gone at any moment.
import { lstatSync, type Stats } from 'node:fs';
import { dirname } from 'node:path';

export function tryStat(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** For a file that is gone, its folder tells. */
export function readChangeTime(path: string): number {
  return tryStat(path)?.ctimeMs ?? (dirname(path) === path ? 0 : readChangeTime(dirname(path)));
}
