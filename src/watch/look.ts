import { lstatSync, type Stats } from 'node:fs';
import { dirname } from 'node:path';

export function look(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** For a file that is gone, its folder tells. */
export function changedAt(path: string): number {
  return look(path)?.ctimeMs ?? (dirname(path) === path ? 0 : changedAt(dirname(path)));
}
