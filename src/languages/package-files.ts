// Reads a project's files and folders, any of which may be missing.

import { type Dirent, readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from '../project/decode.js';
import { readFolder } from '../project/folders.js';

const maxFileBytes = 2 * 1024 * 1024;
const maxFolders = 5000;
const passedOver =
  /^(?:\..*|node_modules|__pycache__|site-packages|venv|dist|build|coverage|vendor|(?:__)?fixtures?(?:__)?)$/;

/** Nothing for what is missing, unreadable, binary, huge or no plain file. */
export function readText(...parts: string[]): string | undefined {
  try {
    const stats = statSync(join(...parts));
    return stats.isFile() && stats.size <= maxFileBytes
      ? decode(readFileSync(join(...parts)))?.text
      : undefined;
  } catch {
    return undefined;
  }
}

export function listFolderEntries(...parts: string[]): Dirent[] {
  return readFolder(join(...parts)).sort((a, b) => (a.name < b.name ? -1 : 1));
}

export function listFolderNames(...parts: string[]): string[] {
  return listFolderEntries(...parts).map(({ name }) => name);
}

export function realPath(path: string): string | undefined {
  try {
    return realpathSync(path);
  } catch {
    return undefined;
  }
}

/** A package's own files, relative to it and shallowest first, without those of the packages inside it. */
export function filesOfPackage(folder: string, manifests: string[]): string[] {
  const files: string[] = [];
  const folders = [''];
  for (const inner of folders) {
    const entries = listFolderEntries(folder, inner);
    if (inner && entries.some(({ name }) => manifests.includes(name))) continue;
    for (const entry of entries) {
      const path = inner ? `${inner}/${entry.name}` : entry.name;
      if (entry.isFile()) files.push(path);
      else if (entry.isDirectory() && !passedOver.test(entry.name) && folders.length < maxFolders)
        folders.push(path);
    }
  }
  return files;
}
