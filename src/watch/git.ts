// Tells from the files in .git whether git is rewriting the working tree, and when it last did.
import { closeSync, openSync, readSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { tryStat } from './stat.js';

/** Git writes at least one of these after it has rewritten the working tree. `git status` and `git add` write none. */
const marks = [
  'HEAD',
  'ORIG_HEAD',
  'AUTO_MERGE',
  'MERGE_HEAD',
  'REBASE_HEAD',
  'CHERRY_PICK_HEAD',
  'REVERT_HEAD',
  'reftable/tables.list',
];
/** A lock this much older than a change is a crashed git's, or waits on a commit message. */
const staleLockMs = 10_000;
/** A git that holds a lock but has written no file for this long is not rewriting the tree. */
const stalledMs = 1000;
/** Between releasing the index and writing a mark. */
const finishingMs = 200;
const rebaseStepMs = 2000;

/** In a linked worktree or a submodule, `.git` is a file that names the folder. */
export function findGitFolder(folder: string): string | undefined {
  const path = join(folder, '.git');
  if (tryStat(join(path, 'HEAD'))) return path;
  const named = /^gitdir: (.+)/.exec(readEnd(path))?.[1];
  if (named) return resolve(folder, named.trim());
  return dirname(folder) === folder ? undefined : findGitFolder(dirname(folder));
}

/** Whether files that changed between these times may belong to an operation that is still under way. */
export function isGitAtWork(git: string, firstChange: number, lastChange: number): boolean {
  const readModifiedTime = (name: string) => tryStat(join(git, name))?.mtimeMs ?? 0;
  const isRecent = (time: number, withinMs: number) => Math.abs(Date.now() - time) < withinMs;
  const isLocked = ['index.lock', 'HEAD.lock'].some(
    (name) => readModifiedTime(name) > firstChange - staleLockMs,
  );
  if (isLocked && isRecent(lastChange, stalledMs)) return true;
  const indexed = readModifiedTime('index');
  if (indexed >= firstChange && isRecent(indexed, finishingMs)) return true;
  const waitsForPerson = readModifiedTime('rebase-merge/stopped-sha') > 0;
  return (
    !waitsForPerson &&
    ['rebase-merge', 'rebase-apply'].some((name) => isRecent(readModifiedTime(name), rebaseStepMs))
  );
}

/** When git last finished a switch, merge, rebase, reset or stash. */
export function readLastOperationTime(git: string): number {
  const lastEntry = readEnd(join(git, 'logs/HEAD')).trimEnd().split('\n').at(-1) ?? '';
  const names = lastEntry.includes('\tcommit') ? marks : [...marks, 'logs/HEAD'];
  return Math.max(...names.map((name) => tryStat(join(git, name))?.ctimeMs ?? 0));
}

function readEnd(path: string): string {
  const stats = tryStat(path);
  if (!stats?.isFile()) return '';
  const buffer = Buffer.alloc(4096);
  try {
    const file = openSync(path, 'r');
    const length = readSync(file, buffer, 0, buffer.length, Math.max(0, stats.size - buffer.length));
    closeSync(file);
    return buffer.toString('utf8', 0, length);
  } catch {
    return '';
  }
}
