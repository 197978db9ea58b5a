// The folder in which compilers keep their work between runs.
import { mkdirSync, realpathSync, utimesSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { isAbsolute, join } from 'node:path';
import type { Project } from '../../contracts/project.js';
import { cacheFolder, keptMs } from '../../project/cache-folder.js';
import { shortHash } from '../../project/hash.js';
import { writeFailure } from '../../project/write-file.js';
import { removeTree } from '../../sandbox/temporary.js';

const swept = new Set<string>();

/** One for each project, since its code can write there. Not in the project, where a clone could bring a link. */
export async function openBuildCache({ root, variables: { user } }: Project): Promise<string> {
  const caches = cacheFolder(user, 'build');
  const chosen = user.GHOST_BUILD_CACHE ?? '';
  const folder = isAbsolute(chosen) ? chosen : join(caches, shortHash(root));
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    utimesSync(folder, new Date(), new Date());
  } catch (error) {
    throw writeFailure(folder, error);
  }
  // Another Ghost may be removing the same.
  if (!swept.has(caches)) await removeUnused(caches).catch(() => {});
  swept.add(caches);
  return realpathSync(folder);
}

async function removeUnused(caches: string): Promise<void> {
  for (const name of await readdir(caches)) {
    const folder = join(caches, name);
    if (Date.now() - (await stat(folder)).mtimeMs > keptMs) await removeTree(folder);
  }
}
