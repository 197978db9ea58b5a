import { type Dirent, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, posix, relative, sep } from 'node:path';
import { decode } from '../project/decode.js';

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

export function entriesOf(...parts: string[]): Dirent[] {
  try {
    return readdirSync(join(...parts), { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch {
    return [];
  }
}

export function namesIn(...parts: string[]): string[] {
  return entriesOf(...parts).map(({ name }) => name);
}

export function realPath(path: string): string | undefined {
  try {
    return realpathSync(path);
  } catch {
    return undefined;
  }
}

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** The folder and those above it, nearest first. A project path ends with `''`, the root. */
export function upwardFrom(folder: string): string[] {
  if (folder === '' || folder === '.') return [''];
  return dirname(folder) === folder ? [folder] : [folder, ...upwardFrom(dirname(folder))];
}

/** Joins project paths, with `''` for the root. */
export function joinPath(...parts: string[]): string {
  const path = posix.join('.', ...parts).replace(/\/$/, '');
  return path === '.' ? '' : path;
}

/** The way from one project path to another, whatever the working folder is. */
export function pathFrom(folder: string, path: string): string {
  return posix.relative(`/${folder}`, `/${path}`);
}

/** A package's own files, relative to it and shallowest first, without those of the packages inside it. */
export function filesOfPackage(folder: string, manifests: string[]): string[] {
  const files: string[] = [];
  const folders = [''];
  for (const inner of folders) {
    const entries = entriesOf(folder, inner);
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

/** The most frequent value; the earliest, in a tie. */
export function commonest<T>(values: T[]): T | undefined {
  const counts = new Map<T, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}

/** Reads into parsed JSON or TOML, which may hold anything. */
export function valueAt(data: unknown, ...keys: string[]): unknown {
  return keys.reduce((value, key) => tableOf(value)[key], data);
}

export function tableOf(value: unknown): Record<string, unknown> {
  return typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : {};
}

export function stringsOf(value: unknown): string[] {
  return [value].flat().filter((item) => typeof item === 'string');
}
