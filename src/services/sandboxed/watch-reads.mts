// Tells which of the project's files a command reads, from their access times in the sandbox's throwaway view.
import { existsSync, lstatSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Reads } from '../protocol.js';

const passedOver = new Set(['.git', '.ghost', '__pycache__', 'node_modules']);
/** Setting a file's times makes an overlay copy it. What is past these limits counts as read. */
const mostBytesEach = 1024 * 1024;
const mostBytes = 128 * 1024 * 1024;
/** Makes caches such as Python's bytecode miss, which would otherwise answer for a file without reading it. */
const shiftMs = 2000;

/** The project is the current folder. Where reads cannot be seen, all of it counts as read. */
export function watchReads(canSee: boolean): () => Reads {
  const all: Reads = { files: [], folders: [] };
  listProject('.', all);
  if (!canSee || !keepsAccessTimes()) return () => all;
  let bytes = 0;
  const marked = new Set<string>();
  for (const path of [...all.files, ...all.folders]) {
    try {
      const { size, mtimeMs } = lstatSync(path);
      if (size > mostBytesEach || bytes + size > mostBytes) continue;
      bytes += size;
      utimesSync(path, 0, new Date(mtimeMs - shiftMs));
      marked.add(path);
    } catch {
      // Another user's file, or one that has just gone.
    }
  }
  const wasRead = (path: string) => !marked.has(path) || wasAccessed(path);
  return () => ({ files: all.files.filter(wasRead), folders: all.folders.filter(wasRead) });
}

function listProject(folder: string, found: Reads): void {
  found.folders.push(folder);
  for (const entry of entriesOf(folder)) {
    const path = join(folder, entry.name);
    if (passedOver.has(entry.name)) continue;
    if (entry.isFile()) found.files.push(path);
    else if (entry.isDirectory() && !holdsPackages(path)) listProject(path, found);
  }
}

function entriesOf(folder: string) {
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
