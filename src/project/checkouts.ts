// Reads git's own files, to learn without starting git which checkout holds a file and whether its commit has moved.

import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { groupBy } from './collections.js';
import { ancestorFolders } from './folders.js';

/** Git writes a merge's result and its message together. A result that is further apart is left from something else. */
const longestMergeMs = 10_000;

/** That of the checkout which holds the folder. In a linked worktree or a submodule, `.git` is a file that names it. */
export function findGitFolder(folder: string): string | undefined {
  const path = join(folder, '.git');
  if (existsSync(join(path, 'HEAD'))) return path;
  const named = findNamedGitFolder(folder);
  if (named) return named;
  return dirname(folder) === folder ? undefined : findGitFolder(dirname(folder));
}

/** The part of a git folder that linked worktrees share, such as the branches. */
export function findCommonFolder(gitFolder: string): string {
  return resolve(gitFolder, readGitFile(join(gitFolder, 'commondir'))?.trim() ?? '.');
}

/** Whether `git worktree add` made this very folder. */
export function isLinkedWorktree(folder: string): boolean {
  const named = findNamedGitFolder(folder);
  return named !== undefined && existsSync(join(named, 'commondir'));
}

/** Nothing unless the folder's `.git` is a file. */
function findNamedGitFolder(folder: string): string | undefined {
  const named = /^gitdir: (.+)/.exec(readGitFile(join(folder, '.git')) ?? '')?.[1];
  return named && resolve(folder, named.trim());
}

/** Project paths, by the folder of the innermost submodule that holds them. The project's own are under the empty path. */
export function groupBySubmodule(root: string, files: Iterable<string>): Map<string, string[]> {
  const known = new Map([['', true]]);
  const isCheckout = (folder: string): boolean => {
    const answer = known.get(folder) ?? existsSync(join(root, folder, '.git'));
    known.set(folder, answer);
    return answer;
  };
  return groupBy(files, (file) => ancestorFolders(file).find(isCheckout) ?? '');
}

/** A text that changes whenever `findBaseRevision` may name other content. Empty outside a repository. */
export function stampRevision(folder: string): string {
  const gitFolder = findGitFolder(folder);
  if (!gitFolder) return '';
  const common = findCommonFolder(gitFolder);
  const head = readGitFile(join(gitFolder, 'HEAD'))?.trim() ?? '';
  const branch = /^ref: (.+)/.exec(head)?.[1];
  const commit = branch ? readGitFile(join(common, branch))?.trim() : head;
  const refStores = [
    join(common, 'packed-refs'),
    join(common, 'reftable/tables.list'),
    join(gitFolder, 'reftable/tables.list'),
  ];
  return `${commit ?? [head, ...refStores.map(readModifiedTime)].join(' ')} ${findBaseRevision(folder)}`;
}

/**
 * What uncommitted work is measured from: `HEAD`, or the tree that git made of a merge, rebase or cherry-pick that is
 * not committed yet. What the other side brings is nobody's edit.
 */
export function findBaseRevision(folder: string): string {
  const gitFolder = findGitFolder(folder);
  if (!gitFolder) return 'HEAD';
  const result = join(gitFolder, 'AUTO_MERGE');
  const isMerging = ['MERGE_MSG', 'SQUASH_MSG', 'MERGE_HEAD'].some((name) => {
    const writtenAt = readModifiedTime(join(gitFolder, name));
    return writtenAt > 0 && Math.abs(writtenAt - readModifiedTime(result)) < longestMergeMs;
  });
  const tree = isMerging ? readGitFile(result)?.trim() : undefined;
  return tree && /^[0-9a-f]+$/.test(tree) ? tree : 'HEAD';
}

function readModifiedTime(path: string): number {
  return existsSync(path) ? (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0) : 0;
}

/** git writes these in UTF-8. `ghost status` comes here too, and must not load the other encodings. */
function readGitFile(path: string): string | undefined {
  try {
    const stats = statSync(path);
    return stats.isFile() && stats.size <= 64 * 1024 ? readFileSync(path, 'utf8') : undefined;
  } catch {
    return undefined;
  }
}
