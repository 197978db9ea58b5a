// What changed since a git ref, for `--since`.

import { join } from 'node:path';
import { GhostError } from './error.js';
import { inFolder, isOnDisk } from './folders.js';
import { findSubmoduleCommit, git, gitPaths, runGit } from './git.js';

export interface GitChanges {
  /** The commit at which this work left the ref. */
  commit: string;
  /** The files that differ from it. A renamed one is here under both names. */
  tracked: string[];
  untracked: string[];
}

const diff = ['diff', '--no-ext-diff', '--relative', '-z'];
const namesDiffering = (commit: string): string[] => [...diff, '--name-only', '--no-renames', commit, '--'];

/** Fails rather than guess: a wrong base, or a list cut short, would pass a pull request that nobody checked. */
export async function changedSince(root: string, ref: string): Promise<GitChanges> {
  const commit = await findMergeBase(root, ref);
  const list = async (...args: string[]) => (await gitOrThrow(root, args)).split('\0').filter(Boolean);
  const [tracked, untracked] = await Promise.all([
    list(...namesDiffering(commit)),
    list('ls-files', '--others', '--exclude-standard', '-z'),
  ]);
  return { commit, tracked: await addSubmoduleFiles(root, commit, tracked), untracked };
}

/** The tracked files that differ from a commit. None outside a repository, or before its first commit. */
export async function listChangedFiles(root: string, commit: string): Promise<string[]> {
  return addSubmoduleFiles(root, commit, (await gitPaths(root, namesDiffering(commit))) ?? []);
}

/** Git names a changed submodule as one path. This adds what differs inside it from the commit that was recorded. */
async function addSubmoduleFiles(root: string, commit: string, changed: string[]): Promise<string[]> {
  const files = [...changed];
  for (const submodule of changed.filter((path) => isOnDisk(root, `${path}/.git`))) {
    const recorded = await findSubmoduleCommit(root, commit, submodule);
    const inner = recorded ? await listChangedFiles(join(root, submodule), recorded) : [];
    files.push(...inner.map((path) => inFolder(submodule, path)));
  }
  return files;
}

/** For each file that git takes for renamed since the commit, its name there. */
export async function renamedSince(root: string, commit: string): Promise<Map<string, string>> {
  const onlyRenames = ['--name-status', '--find-renames', '--diff-filter=R'];
  const output = await git(root, [...diff, ...onlyRenames, commit, '--']);
  const renames = String(output ?? '').matchAll(/R\d+\0([^\0]+)\0([^\0]+)\0/g);
  return new Map([...renames].map(([, from, to]) => [to as string, from as string]));
}

async function findMergeBase(root: string, ref: string): Promise<string> {
  const isShallow = (await gitOrThrow(root, ['rev-parse', '--is-shallow-repository'])).trim() === 'true';
  const line = async (...args: string[]) => (await git(root, args))?.toString().trim();
  const resolveCommit = (name: string) =>
    line('rev-parse', '--verify', '--end-of-options', `${name}^{commit}`);
  // A CI's clone has the base branch only as the remote's.
  const named =
    (await resolveCommit(ref)) ?? (ref ? await resolveCommit(`refs/remotes/origin/${ref}`) : undefined);

  if (!named) {
    const message = isShallow
      ? `git knows no commit "${ref}" in this shallow clone.\nFetch that branch and its history, as actions/checkout does with \`fetch-depth: 0\`.`
      : `git knows no commit "${ref}" here.\nName a branch, tag or commit of this repository, or \`git fetch\` it first.`;
    throw new GhostError('unknown-ref', message);
  }
  const base = await line('merge-base', named, 'HEAD');
  // Behind a commit whose parents were cut off there may be a later common ancestor.
  const isSure = async () =>
    !isShallow || base === named || (await line('rev-list', '--max-parents=0', `${named}...HEAD`)) === '';
  if (base && (await isSure())) return base;
  throw new GhostError(
    'no-merge-base',
    isShallow
      ? `This clone is too shallow to show where the work left "${ref}".\nRun \`git fetch --unshallow\`, or give actions/checkout \`fetch-depth: 0\`.`
      : `The work here has no commit in common with "${ref}".\nName the branch that it started from.`,
  );
}

async function gitOrThrow(root: string, args: string[]): Promise<string> {
  const { stdout, stderr, code, failed, timedOut } = await runGit(root, args);
  if (!failed) return Buffer.from(stdout).toString();
  if (code === 'ENOENT')
    throw new GhostError('git', '--since needs git, which is not on the PATH.\nInstall it.');
  const said = timedOut ? 'it took over a minute' : Buffer.from(stderr).toString().trim();
  // Of a repository that another user owns, git's own words hold the remedy.
  throw new GhostError(
    'git',
    said.includes('not a git repository')
      ? `--since needs a git repository, and ${root} is in none.\nClone the project, or leave out --since.`
      : `git could not read this repository, so --since has nothing to compare with:\n${said}`,
  );
}
