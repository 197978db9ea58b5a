// Makes and removes Ghost's temporary folders.
import { mkdtempSync, rmSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { errorMessage, GhostError, hasErrorCode } from '../project/error.js';
import { readFolder } from '../project/folders.js';
import { isWithin, tryLstat, tryReadLink, tryRealPath } from './paths.js';
import { endStrays } from './process/tree.js';

// A process id means something only in its own namespace, and containers may share a temporary folder.
const prefix = `ghost-box-${pidNamespace()}-`;
const inUse = new Set<string>();

process.once('exit', () => {
  for (const folder of inUse) {
    try {
      rmSync(folder, { recursive: true, force: true });
    } catch {
      // The next Ghost removes it as a leftover.
    }
  }
});

/** A private folder outside the project, named for this process so that a later Ghost can clean up. */
export function createTemporary(root?: string, parents = temporaryParents()): string {
  const parent = parents.find((folder) => !root || !isWithin(folder, root));
  try {
    if (!parent) throw new Error('each temporary folder lies inside the project');
    const folder = mkdtempSync(join(parent, `${prefix}${process.pid}-`));
    inUse.add(folder);
    return folder;
  } catch (error) {
    throw new GhostError(
      'sandbox-failed',
      `Could not create a temporary folder: ${errorMessage(error)}\nSet TMPDIR to a writable folder outside the project.`,
      { cause: error },
    );
  }
}

/** Never rejects: what cannot be removed now is a leftover for later. */
export async function removeTemporary(folder: string): Promise<void> {
  await removeTree(folder).then(
    () => inUse.delete(folder),
    () => {},
  );
}

/** Removes even folders from which a test took the permissions. */
export async function removeTree(path: string): Promise<void> {
  try {
    await rm(path, { recursive: true, force: true });
  } catch {
    const { execa } = await import('execa');
    if (tryLstat(path)?.isDirectory()) await execa('/bin/chmod', ['-R', 'u+rwX', path], { reject: false });
    await rm(path, { recursive: true, force: true, maxRetries: 3 });
  }
}

export async function removeLeftovers(): Promise<void> {
  for (const parent of temporaryParents()) {
    for (const entry of readFolder(parent)) {
      if (!entry.name.startsWith(prefix) || !entry.isDirectory()) continue;
      const folder = join(parent, entry.name);
      const owner = Number.parseInt(entry.name.slice(prefix.length), 10);
      if (tryLstat(folder)?.uid !== process.getuid?.() || !isDead(owner)) continue;
      await endStrays(folder);
      await removeTemporary(folder);
    }
  }
}

export function temporaryParents(): string[] {
  // The user's folder on macOS has so long a name that a socket in it would pass the limit of 104 bytes.
  const folders = [process.platform === 'darwin' ? '/tmp' : tmpdir(), '/tmp', '/var/tmp'];
  return [...new Set(folders.flatMap((folder) => tryRealPath(folder) ?? []))];
}

function isDead(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return hasErrorCode(error, 'ESRCH');
  }
}

function pidNamespace(): string {
  return Number(tryReadLink('/proc/self/ns/pid')?.replace(/\D/g, '') ?? 0).toString(36);
}
