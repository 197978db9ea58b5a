import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';

/** Installed packages: too many files to search or copy. */
export function isDependencyFolder(path: string): boolean {
  return (
    basename(path) === 'node_modules' ||
    existsSync(join(path, 'pyvenv.cfg')) ||
    existsSync(join(path, 'conda-meta'))
  );
}
