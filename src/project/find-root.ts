// Finds the root of the project that holds a path.

import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { realpath } from 'node:fs/promises';
import { homedir, tmpdir } from 'node:os';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { isLinkedWorktree } from './checkouts.js';
import { errorMessage, GhostError, hasErrorCode } from './error.js';

const manifests = [
  'package.json',
  'deno.json',
  'deno.jsonc',
  'pyproject.toml',
  'setup.py',
  'setup.cfg',
  'Pipfile',
  'requirements.txt',
];

/** Nothing if no folder above shows that it is a project. */
export function searchForRoot(from: string, otherManifests: string[]): string | undefined {
  const above = listCandidateRoots(resolveFolder(from));
  // A worktree that lies inside another is no part of that one's project.
  const worktree = above.findIndex(isLinkedWorktree);
  const folders = worktree < 0 ? above : above.slice(0, worktree + 1);
  const repository = folders.findIndex((folder) => existsSync(join(folder, '.git')));
  // A `.ghost/` is left by any run, so one above the repository does not claim it.
  const isMarked = (folder: string, depth: number) =>
    existsSync(join(folder, 'ghost.toml')) ||
    (existsSync(join(folder, '.ghost/')) && (repository < 0 || depth <= repository));
  return (
    folders.find(isMarked) ??
    folders[repository] ??
    folders.find(isWorkspace) ??
    folders.find((folder) => manifests.some((name) => existsSync(join(folder, name)))) ??
    // The outermost, since a workspace or a parent build has the same file as its members.
    folders.findLast((folder) => otherManifests.some((name) => existsSync(join(folder, name))))
  );
}

/** The folder itself, or the one that holds the file. */
export function resolveFolder(path: string): string {
  try {
    return realpathSync(statSync(path).isDirectory() ? path : dirname(resolve(path)));
  } catch (error) {
    const cause = hasErrorCode(error, 'ENOENT', 'ENOTDIR')
      ? `There is no file or folder ${path}.`
      : `Could not open ${path}: ${errorMessage(error)}`;
    throw new GhostError('no-such-path', `${cause}\nCheck the path, and the folder that you are in.`);
  }
}

/** As far as the path exists. */
export function withLinksResolved(path: string): string {
  if (existsSync(path)) return realpathSync(path);
  return path === dirname(path) ? path : join(withLinksResolved(dirname(path)), basename(path));
}

/** Stops below the folders that many projects share, where a marker is a stray. */
export function listCandidateRoots(start: string): string[] {
  const folders: string[] = [];
  for (let at = start; !isSharedFolder(at); at = dirname(at)) folders.push(at);
  return folders;
}

/** A home, a temporary folder or the top. An editor or an agent may start there without anyone meaning it as a project. */
export function isSharedFolder(folder: string): boolean {
  const shared = [homedir(), tmpdir(), '/tmp', '/var/tmp'].filter(existsSync);
  return folder === dirname(folder) || shared.some((one) => realpathSync(one) === folder);
}

function isWorkspace(folder: string): boolean {
  return (
    existsSync(join(folder, 'pnpm-workspace.yaml')) ||
    mentions(join(folder, 'package.json'), /"workspaces"\s*:/) ||
    ['deno.json', 'deno.jsonc'].some((name) => mentions(join(folder, name), /"workspace"\s*:/)) ||
    mentions(join(folder, 'pyproject.toml'), /^\[tool\.uv\.workspace\]/m)
  );
}

function mentions(path: string, pattern: RegExp): boolean {
  try {
    return pattern.test(readFileSync(path, 'utf8'));
  } catch {
    return false;
  }
}

/** A path as the user typed it, from the working folder, as a path in the project. */
export async function resolveTypedPath(root: string, typed: string): Promise<string> {
  const real = await realpath(resolve(typed)).catch(() => {
    throw new GhostError(
      'no-such-path',
      `There is no file or folder ${typed}.\nCheck its spelling; paths start from the current folder.`,
    );
  });
  return toProjectPath(root, real, typed);
}

export function toProjectPath(root: string, absolute: string, typed: string): string {
  const path = relative(root, absolute).split(sep).join('/');
  if (path === '..' || path.startsWith('../') || resolve(root, path) !== absolute) {
    throw new GhostError(
      'outside-project',
      `${typed} is outside the project at ${root}.\nName paths of one project at a time.`,
    );
  }
  return path;
}
