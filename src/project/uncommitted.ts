// The two sides of uncommitted work: what git holds of each file, and which files differ. A submodule answers for its own.

import { join } from 'node:path';
import { findBaseRevision, groupBySubmodule } from './checkouts.js';
import { inFolder } from './folders.js';
import { gitPaths, readBlobs } from './git.js';

/** From `<<<<<<< HEAD` to `>>>>>>> other`. The group is our side. */
const conflict = /^<{7} [^\n]*\n([\s\S]*?)^(?:\|{7}(?: [^\n]*)?|={7})\r?\n[\s\S]*?^>{7} [^\n]*\n/gm;

/** The committed version of those of the files that have one. Where a merge has stopped, that is its result with our side of each conflict. */
export async function readCommittedFiles(root: string, files: string[]): Promise<Map<string, Buffer>> {
  const committed = new Map<string, Buffer>();
  for (const [submodule, group] of groupBySubmodule(root, files)) {
    const revision = findBaseRevision(join(root, submodule));
    for (const [file, bytes] of await readBlobs(root, submodule, revision, group))
      committed.set(file, revision === 'HEAD' ? bytes : keepOurSide(bytes));
  }
  return committed;
}

/** What is edited, deleted or new, in the project and in the submodules that hold one of `sources`. Nothing if there is no commit. */
export async function listUncommittedFiles(root: string, sources: string[]): Promise<string[] | undefined> {
  const own = await listInCheckout(root);
  if (!own) return undefined;
  const submodules = [...groupBySubmodule(root, sources).keys()].filter(Boolean);
  const files = own.filter((file) => !submodules.includes(file) && !file.endsWith('/'));
  for (const submodule of submodules) {
    for (const path of (await listInCheckout(join(root, submodule))) ?? [])
      files.push(inFolder(submodule, path));
  }
  return files;
}

async function listInCheckout(folder: string): Promise<string[] | undefined> {
  const diff = ['diff', '--no-ext-diff', '--no-renames', '--ignore-submodules', '--relative', '--name-only'];
  const [edited, untracked = []] = await Promise.all([
    gitPaths(folder, [...diff, '-z', findBaseRevision(folder), '--']),
    gitPaths(folder, ['ls-files', '--others', '--exclude-standard', '-z']),
  ]);
  return edited && [...edited, ...untracked];
}

function keepOurSide(bytes: Buffer): Buffer {
  return Buffer.from(bytes.toString('latin1').replace(conflict, '$1'), 'latin1');
}
