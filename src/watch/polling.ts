// When and how often to poll, where the kernel reports no changes.
import { statfsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join, posix } from 'node:path';
import type { ChokidarOptions } from 'chokidar';
import type { Variables } from '../contracts/project.js';

/** 9P, which is how WSL 2 mounts Windows drives, and VirtualBox's shared folders. */
const silentFileSystems = [0x01021997, 0x786f4256];
const shortestIntervalMs = 500;
const looksPerSecond = 1000;

export function mustPoll(root: string, variables: Variables, readType = fileSystemType): boolean {
  const forced = variables.GHOST_POLL?.trim().toLowerCase();
  if (forced) return !['0', 'false', 'no', 'off'].includes(forced);
  return silentFileSystems.includes(readType(root));
}

/** A larger project is polled less often, so that the load stays the same. */
export async function pollingOptions(
  root: string,
  ignored: (path: string, isFolder: boolean) => boolean,
): Promise<ChokidarOptions> {
  const folders = [''];
  let count = 0;
  for (const folder of folders) {
    for (const entry of await readdir(join(root, folder), { withFileTypes: true }).catch(() => [])) {
      const path = posix.join(folder, entry.name);
      if (ignored(path, entry.isDirectory())) continue;
      if (entry.isDirectory()) folders.push(path);
      count++;
    }
  }
  const pollingInterval = Math.max(shortestIntervalMs, (count * 1000) / looksPerSecond);
  return { backend: 'polling', pollingInterval, pollingBinaryInterval: pollingInterval * 10 };
}

function fileSystemType(path: string): number {
  try {
    return statfsSync(path).type;
  } catch {
    return 0;
  }
}
