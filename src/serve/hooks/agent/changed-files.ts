// Finds the files that changed during an agent's turn.

import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { mayBeGhosts, readHeader } from '../../../project/ghost-files.js';
import { findWorkTree, gitPaths } from '../../../project/git.js';
import { isTouchedSince } from './keys.js';

/**
 * The files that were written, moved or deleted since a time, by any means, but for Ghost's own tests. What a
 * checkout or a pull brought is nobody's edit. With no time, all that is not committed, which outside a repository is all.
 */
export async function filesChangedSince(root: string, since: number | undefined): Promise<string[]> {
  const candidates = (await uncommitted(root, since)) ?? (await allFiles(root));
  const changed: string[] = [];
  for (const path of new Set(candidates))
    if (isTouchedSince(path, since ?? 0) && !(await isGhosts(path))) changed.push(path);
  return changed;
}

/** With what was committed meanwhile. Nothing outside a repository. */
async function uncommitted(root: string, since: number | undefined): Promise<string[] | undefined> {
  const top = findWorkTree(root);
  if (!top) return undefined;
  const log = ['log', `--since=@${Math.floor((since ?? 0) / 1000)}`, '--format=', '--no-show-signature'];
  const [status, committed = []] = await Promise.all([
    gitPaths(root, ['status', '--porcelain', '--untracked-files=all', '--no-renames', '-z', '.']),
    since === undefined
      ? []
      : gitPaths(root, [...log, '--name-only', '--no-relative', '--no-renames', '-z', '.']),
  ]);
  return status && [...status.map((line) => line.slice(3)), ...committed].map((path) => join(top, path));
}

async function allFiles(root: string): Promise<string[]> {
  const [{ walk }, { loadProjectWithToml }, { Scope }] = await Promise.all([
    import('../../../analyse/walk.js'),
    import('../../../project/load.js'),
    import('../../../project/scope.js'),
  ]);
  return walk(root, new Scope(await loadProjectWithToml(root, '', {}), () => 'selected')).map((path) =>
    join(root, path),
  );
}

async function isGhosts(path: string): Promise<boolean> {
  if (!mayBeGhosts(path)) return false;
  return !existsSync(path) || readHeader(await readFile(path, 'utf8').catch(() => '')) !== undefined;
}
