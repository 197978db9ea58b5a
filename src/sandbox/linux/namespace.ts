// What the two Linux back ends share.
import { readFileSync } from 'node:fs';
import { release } from 'node:os';
import type { BoxPlan } from '../back-end.js';
import { findTool } from '../paths.js';
import type { Settings } from '../settings.js';

export const ownFolders = { home: '/home/sandbox', temporary: '/tmp' };
export const mountedCache = '/var/cache/ghost';
export const privateFolders = [ownFolders.home, ownFolders.temporary, '/var/tmp'];

const threadsPerProcess = 32;

const nobody = '65534';

/** The ids that a process sees as its own. Outside its namespace it has the user's either way. */
export function innerIds({ forServers }: BoxPlan): { uid: string; gid: string } {
  if (forServers) return { uid: nobody, gid: nobody };
  return { uid: String(process.getuid?.()), gid: String(process.getgid?.()) };
}

/** Before 6.6 a tmpfs lacks the attributes that an overlay needs, so writes go to a watched folder on disk. */
export function stageOptions(settings: Settings): string {
  return kernelIsAtLeast(6, 6) ? `size=${settings.diskBytes},nr_inodes=500k,mode=755` : '';
}

/**
 * Process 1 of the namespace: a shell that reaps orphans, and whose end ends all the others. The command gets
 * a session of its own, so that it cannot signal the launcher's group.
 */
export function firstProcess(settings: Settings): string[] {
  // Holds a fork bomb until the next look at the tree. Older kernels would count all the user's processes.
  const capped = kernelIsAtLeast(5, 14) && findTool('prlimit');
  const cap = capped
    ? ['prlimit', `--nproc=${Math.min(settings.processes * threadsPerProcess, taskLimit())}`, '--']
    : [];
  return ['/bin/sh', '-c', '"$@"; exit $?', 'ghost', 'setsid', ...cap];
}

/** A limit can only be lowered. */
function taskLimit(): number {
  return Number(/^Max processes +(\d+)/m.exec(readFileSync('/proc/self/limits', 'utf8'))?.[1] ?? Infinity);
}

function kernelIsAtLeast(major: number, minor: number): boolean {
  const [ownMajor = 0, ownMinor = 0] = release()
    .split('.')
    .map((part) => Number.parseInt(part, 10));
  return ownMajor > major || (ownMajor === major && ownMinor >= minor);
}
