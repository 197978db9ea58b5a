// Watches what a process tree uses, and says when that is too much.
import { statfsSync } from 'node:fs';
import { join } from 'node:path';
import type { Exit } from '../../contracts/sandbox.js';
import { listEntries, tryLstat } from '../paths.js';
import { megabyte, type Settings } from '../settings.js';
import { listTree } from './tree.js';

export interface Breach {
  status: Exclude<Exit['status'], 'exited'>;
  /** A last line for the output. */
  reason?: string;
}

/** The folders on disk that a process can write, and what they held at its start. */
export interface WritableFolders {
  folders: string[];
  bytesBefore: number;
}

/** Without /proc each look costs a `ps`. */
const intervalMs = process.platform === 'linux' ? 200 : 1000;
const ticksAtRest = 25;

/** Looks at the tree from outside, since a limit on address space breaks Node and WebAssembly. */
export function watchUsage(
  pid: number,
  written: WritableFolders,
  settings: Settings,
  end: (breach: Breach) => void,
  rests?: () => boolean,
): () => void {
  const wroteTooMuch = diskCheck(written, settings.diskBytes);
  let ticks = 0;
  const timer = setInterval(async () => {
    if (++ticks % ticksAtRest !== 0 && rests?.()) return;
    const tree = await listTree(pid);
    if (tree.reduce((sum, { bytes }) => sum + bytes, 0) > settings.memoryBytes) {
      end({
        status: 'out-of-memory',
        reason: limitReason('used', settings.memoryBytes / megabyte, 'MEMORY_MB'),
      });
    } else if (tree.length > settings.processes) {
      end({ status: 'out-of-memory', reason: limitReason('started', settings.processes, 'PROCESSES') });
    } else if (wroteTooMuch()) {
      end({
        status: 'too-much-output',
        reason: limitReason('wrote', settings.diskBytes / megabyte, 'DISK_MB'),
      });
    }
  }, intervalMs);
  return () => clearInterval(timer);
}

export function limitReason(verb: string, limit: number, setting: string): string {
  const unit = setting.endsWith('_MB') ? 'MB' : 'processes';
  return `\nghost: ended because it ${verb} more than ${limit} ${unit}; GHOST_SANDBOX_${setting} raises the limit.\n`;
}

/** Adding up a copy's files is slow, so that waits until the disk as a whole has lost some space. */
function diskCheck({ folders, bytesBefore }: WritableFolders, limitBytes: number): () => boolean {
  const isCheap = bytesBefore < megabyte;
  let free = freeBytes(folders);
  let lost = 0;
  let looks = 0;
  return () => {
    const now = freeBytes(folders);
    lost += Math.abs(free - now);
    free = now;
    const isDue = isCheap && ++looks % 10 === 0;
    if (lost < limitBytes / 8 && !isDue) return false;
    lost = 0;
    return folders.reduce((sum, folder) => sum + measureFolder(folder), 0) - bytesBefore > limitBytes;
  };
}

function freeBytes([folder = '/']: string[]): number {
  try {
    const { bfree, bsize } = statfsSync(folder);
    return bfree * bsize;
  } catch {
    return 0;
  }
}

function measureFolder(folder: string): number {
  return listEntries(folder).reduce((sum, entry) => {
    const path = join(folder, entry.name);
    return sum + (entry.isDirectory() ? measureFolder(path) : (tryLstat(path)?.blocks ?? 0) * 512);
  }, 0);
}
