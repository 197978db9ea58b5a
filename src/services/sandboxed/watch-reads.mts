// Tells which of the project's files a command reads, from their access times in the sandbox's throwaway view.
import { existsSync, lstatSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Reads } from '../protocol.js';

const passedOver = new Set(['.git', '.ghost', '__pycache__', 'node_modules']);
/** Setting a file's times makes an overlay copy it. What is past these limits counts as read. */
const maxBytesEach = 1024 * 1024;
const mostBytes = 128 * 1024 * 1024;
/** Makes caches such as Python's bytecode miss, which would otherwise answer for a file without reading it. */
const shiftMs = 2000;

/** The project is the current folder. Where reads cannot be seen, all of it counts as read. */
export function watchReads(canSee: boolean): () => { reads: Reads; unread: string[] } {
  const all: Reads = { files: [], folders: [] };
  listProject('.', all);
  if (!canSee || !keepsAccessTimes()) return () => ({ reads: all, unread: [] });
  let bytes = 0;
  const marked = new Set<string>();
  for (const path of [...all.files, ...all.folders]) {
    try {
      const { size, mtimeMs } = lstatSync(path);
      if (size > maxBytesEach || bytes + size > mostBytes) continue;
      bytes += size;
      utimesSync(path, 0, new Date(mtimeMs - shiftMs));
      marked.add(path);
    } catch {
      // Another user's file, or one that has just gone.
    }
  }
  const wasRead = (path: string) => !marked.has(path) || wasAccessed(path);
  return () => ({
    reads: { files: all.files.filter(wasRead), folders: all.folders.filter(wasRead) },
    unread: all.files.filter((path) => !wasRead(path)),
  });
}

/**
 * Within an overlay, `cp a b` and `cat a b > c` leave the copying to the kernel, which sets no access time.
 * These are the files of `unread` that may have gone into one of `made` in that way.
 */
export function findCopied(unread: string[], made: string[]): string[] {
  const sizes = new Set(made.map(measure));
  const small: Buffer[] = [];
  let bytes = 0;
  for (const path of made.toSorted((a, b) => measure(a) - measure(b))) {
    bytes += Math.max(measure(path), 0);
    if (measure(path) > 0 && bytes <= maxBytesEach) small.push(readFileSync(path));
  }
  const joined = Buffer.concat(small);
  return unread.filter((path) => {
    const size = measure(path);
    return sizes.has(size) || (size > 0 && size < joined.length && joined.includes(readFileSync(path)));
  });
}

function measure(path: string): number {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  return stats?.isFile() ? stats.size : -1;
}

function listProject(folder: string, found: Reads): void {
  found.folders.push(folder);
  for (const entry of listEntries(folder)) {
    const path = join(folder, entry.name);
    if (passedOver.has(entry.name)) continue;
    if (entry.isFile()) found.files.push(path);
    else if (entry.isDirectory() && !holdsPackages(path)) listProject(path, found);
  }
}

function listEntries(folder: string) {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

function holdsPackages(folder: string): boolean {
  const marks = ['pyvenv.cfg', 'conda-meta', 'CACHEDIR.TAG', 'composer/installed.json'];
  return marks.some((mark) => existsSync(join(folder, mark)));
}

/** A file system may be mounted with `noatime` or `nodiratime`. */
function keepsAccessTimes(): boolean {
  const probe = '.ghost-access-probe';
  try {
    writeFileSync(probe, 'probe');
    for (const path of [probe, '.']) utimesSync(path, 0, new Date());
    readFileSync(probe);
    readdirSync('.');
    return wasAccessed(probe) && wasAccessed('.');
  } catch {
    return false;
  } finally {
    rmSync(probe, { force: true });
  }
}

function wasAccessed(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false })?.atimeMs !== 0;
}
