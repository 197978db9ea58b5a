// Tells the folders of installed packages from the project's own.
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { readFolder } from '../../project/folders.js';
import { isWithin, tryLstat, tryRealPath } from '../paths.js';

/** Tools write to these in node_modules, so they must not lead to the real ones. */
export const packageCaches = new Set(['.cache', '.tmp', '.vite', '.vite-temp', '.vitest']);

/** Installed packages: too many files to search or copy. */
export function isDependencyFolder(path: string): boolean {
  return (
    basename(path) === 'node_modules' ||
    (basename(path) === 'vendor' && existsSync(join(path, 'autoload.php'))) ||
    (basename(path) === 'target' && existsSync(join(path, 'CACHEDIR.TAG'))) ||
    existsSync(join(path, 'pyvenv.cfg')) ||
    existsSync(join(path, 'conda-meta'))
  );
}

/**
 * Vite must write in the nearest node_modules. Where that lies outside the project, and so is read-only, the
 * project gets one of its own. Returns the links in it, or nothing if it needs none.
 */
export function ownPackageFolder(root: string, shown: string[]): Map<string, string> | undefined {
  const path = join(root, 'node_modules');
  if (!tryLstat(path)) return seesOuterPackages(root, shown) ? new Map() : undefined;
  const real = tryRealPath(path);
  if (!real || isWithin(real, root) || !isShown(real, shown)) return undefined;
  const names = readFolder(real)
    .map(({ name }) => name)
    .filter((name) => !packageCaches.has(name));
  return new Map(names.map((name) => [`node_modules/${name}`, join(real, name)]));
}

function seesOuterPackages(folder: string, shown: string[]): boolean {
  if (folder === '/') return false;
  const real = tryRealPath(join(dirname(folder), 'node_modules'));
  return (real !== undefined && isShown(real, shown)) || seesOuterPackages(dirname(folder), shown);
}

function isShown(path: string, shown: string[]): boolean {
  return shown.some((folder) => isWithin(path, folder));
}
