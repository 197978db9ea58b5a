// Recognises folders that hold no code of the project's own.

import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { isLinkedWorktree } from './checkouts.js';
import { manifestNames } from './file-kinds.js';
import { parentFolder } from './folders.js';

const alwaysToolFolder =
  /^(\..*|node_modules|bower_components|jspm_packages|site-packages|__pycache__|__pypackages__|.*\.egg-info)$/;
const usualOutputFolder = /^(dist|build|out|target|coverage|htmlcov|vendor|venv|storybook-static)$/;
const environmentMarks = ['pyvenv.cfg', 'conda-meta'];

/** Holds dependencies, build output, a virtual environment, a tool's own data or another worktree. */
export function isToolFolder(root: string, folder: string, otherManifests: string[]): boolean {
  const name = posix.basename(folder);
  const holds = (where: string, names: string[]) => names.some((each) => existsSync(join(root, where, each)));
  if (alwaysToolFolder.test(name) || holds(folder, environmentMarks)) return true;
  if (isLinkedWorktree(join(root, folder))) return true;
  // Tools write beside a manifest. `src/build`, or a Python package named `coverage`, is someone's code.
  if (!usualOutputFolder.test(name) || holds(folder, ['__init__.py'])) return false;
  return parentFolder(folder) === '' || holds(parentFolder(folder), [...manifestNames, ...otherManifests]);
}
