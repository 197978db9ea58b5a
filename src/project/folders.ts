// The folders of project paths, which are relative to the root and use `/`.

import { type Dirent, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

/** The project root is the empty path. */
export function parentFolder(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('/')));
}

/** Nearest first, the root last. */
export function ancestorFolders(path: string): string[] {
  const folders = [];
  for (let folder = path; folder !== ''; ) {
    folder = parentFolder(folder);
    folders.push(folder);
  }
  return folders;
}

/** Every folder that holds one of these files at any depth, shallow ones first. */
export function listHoldingFolders(files: Iterable<string>): string[] {
  const folders = new Set(['']);
  for (const file of files) {
    for (let folder = parentFolder(file); !folders.has(folder); folder = parentFolder(folder))
      folders.add(folder);
  }
  return [...folders].sort((a, b) => a.split('/').length - b.split('/').length || (a < b ? -1 : 1));
}

export function inFolder(folder: string, path: string): string {
  return folder && path ? `${folder}/${path}` : folder || path;
}

export function isOnDisk(root: string, path: string): boolean {
  return existsSync(join(root, path));
}

export function isWithin(file: string, path: string): boolean {
  return path === '' || file === path || file.startsWith(`${path}/`);
}

/** Empty for a folder that has gone, or is someone else's, such as a container's data volume. */
export function readFolder(absolute: string): Dirent[] {
  try {
    return readdirSync(absolute, { withFileTypes: true });
  } catch {
    return [];
  }
}
