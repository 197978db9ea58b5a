// Arithmetic on paths. Nothing here touches the disk.
import { dirname, isAbsolute, posix, relative, sep } from 'node:path';

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** The folder and those above it, nearest first. A project path ends with `''`, the root. */
export function listAncestors(folder: string): string[] {
  if (folder === '' || folder === '.') return [''];
  return dirname(folder) === folder ? [folder] : [folder, ...listAncestors(dirname(folder))];
}

/** Joins project paths, with `''` for the root. */
export function joinPath(...parts: string[]): string {
  const path = posix.join('.', ...parts).replace(/\/$/, '');
  return path === '.' ? '' : path;
}

/** The way from one project path to another, whatever the working folder is. */
export function relativePath(folder: string, path: string): string {
  return posix.relative(`/${folder}`, `/${path}`);
}
