// Which env files git tracks. Every box asks, so git is run again only when its index has changed.
import { existsSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { readEnvText, stampFile } from '../../project/env-files.js';
import { gitSync } from '../../project/git.js';

const byRepository = new Map<string, { stamp: string; files: Set<string> }>();

/** `path` is absolute, with no link in it. If git fails, nothing counts as tracked. */
export function isTrackedEnvFile(path: string): boolean {
  const repository = findRepository(dirname(path));
  if (!repository) return false;
  const stamp = stampFile(findIndex(repository));
  let known = byRepository.get(repository);
  if (known?.stamp !== stamp) {
    const listed = gitSync(repository, ['ls-files', '-z', '--', ':(glob,icase)**/*.env*']);
    known = { stamp, files: new Set(listed?.toString().split('\0')) };
    byRepository.set(repository, known);
  }
  return known.files.has(relative(repository, path));
}

/** The top of the work tree that holds this folder. */
export function findRepository(folder: string): string | undefined {
  if (existsSync(join(folder, '.git'))) return folder;
  return folder === dirname(folder) ? undefined : findRepository(dirname(folder));
}

/** In a linked work tree or a submodule, `.git` is a file that names the real folder. */
function findIndex(repository: string): string {
  const named = /^gitdir: (.+)/.exec(readEnvText(join(repository, '.git')))?.[1];
  return resolve(repository, named ?? '.git', 'index');
}
