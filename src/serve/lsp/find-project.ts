// Decides whether a file that the editor opens is in a project of the user's own.

import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, relative, sep } from 'node:path';
import { findMarkedRoot } from '../../languages/find-root.js';
import { otherManifests } from '../../languages/registry.js';
import { isSharedFolder } from '../../project/find-root.js';
import { readFolder } from '../../project/folders.js';
import { isToolFolder } from '../../project/tool-folders.js';
import { resolveRealPath } from './documents.js';

/** What is installed there may bring its own manifest, and even its own ghost.toml. */
const dependencies =
  /\/(node_modules|(site|dist)-packages|pkg\/mod|(registry\/src|git\/checkouts)|(ruby|gems?)\/\d[\w.-]*\/(bundler\/)?gems)(\/|$)/;
/** Toolchains, of which several are git repositories. */
const installations =
  /^\/(usr\/(lib\w*|share|local\/(lib|go|Cellar|Homebrew))|opt\/homebrew|nix\/store|Library)(\/|$)/;
/** Where files pile up that have nothing to do with each other. */
const catchAllFolder = /^(Desktop|Documents|Downloads)$/;
const mostPlainFolders = 100;

/** The root of the user's own project that holds this real path. Go-to-definition leads to much that is in none. */
export function findProject(path: string): string | undefined {
  if (dependencies.test(path)) return undefined;
  const root = findRootOfUnsaved(path);
  if (!root || isInToolFolder(root, path)) return undefined;
  return isInstalled(root) && !usesGhost(root) ? undefined : root;
}

/** Whether a folder that was opened as a workspace is the project of `path`, though nothing marks it as one. */
export function isPlainProject(folder: string, path: string): boolean {
  if (isSharedFolder(folder) || catchAllFolder.test(relative(resolveRealPath(homedir()), folder)))
    return false;
  if (isInstalled(folder) || dependencies.test(path) || isInToolFolder(folder, path)) return false;
  // A `.ghost/` in a folder of projects would claim them, and its daemon would write tests in all.
  const found = [folder];
  for (const at of found) {
    if (found.length > mostPlainFolders || !existsSync(at) || findMarkedRoot(at)) return false;
    const inner = listSubfolders(at).map((name) => join(at, name));
    found.push(
      ...inner
        .filter((one) => !isToolFolder(folder, relative(folder, one), otherManifests))
        .slice(0, mostPlainFolders),
    );
  }
  return true;
}

export function listSubfolders(folder: string): string[] {
  return readFolder(folder)
    .filter((one) => one.isDirectory())
    .map(({ name }) => name);
}

export function usesGhost(root: string): boolean {
  return ['ghost.toml', '.ghost/'].some((name) => existsSync(join(root, name)));
}

export function containsPath(folder: string, path: string): boolean {
  return path === folder || path.startsWith(join(folder, sep));
}

/** A new file, and its folder, may not be saved yet. */
function findRootOfUnsaved(path: string): string | undefined {
  if (!existsSync(path)) return findRootOfUnsaved(dirname(path));
  return findMarkedRoot(path);
}

function isInToolFolder(root: string, path: string): boolean {
  const folders = relative(root, path).split(sep).slice(0, -1);
  return folders.some((_, at) => isToolFolder(root, folders.slice(0, at + 1).join('/'), otherManifests));
}

function isInstalled(root: string): boolean {
  // Such as `~/.pyenv`, `~/.rustup` or an editor's plugins.
  const isHiddenAtHome = /^\.[^./]/.test(relative(resolveRealPath(homedir()), root));
  return installations.test(root) || isHiddenAtHome;
}
