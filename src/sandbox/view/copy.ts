// A view that is a copy of the project, where no overlay works.
import { copyFileSync, symlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isWithin, listEntries, tryLstat } from '../paths.js';
import { createTemporary, removeTemporary, removeTree } from '../temporary.js';
import type { ViewChanges } from './changes.js';
import { mirror, type Stamps } from './mirror.js';
import type { Shown } from './readable.js';

/** Where dependency folders are mounted when the copy covers the real project. */
export const mountedDependencies = '/dependencies';

export interface Copy {
  path: string;
  /** The project paths of the folders that are linked and not copied. */
  dependencies: string[];
  bytes: number;
  /** Undoes what processes wrote. */
  restore(): Promise<void>;
  release(): Promise<void>;
}

interface Kept {
  root: string;
  folder: string;
  stamps: Stamps;
}

/** Bringing an earlier copy up to date is many times quicker than making one. */
const idle: Kept[] = [];
const maxIdle = 2;

export async function takeCopy(request: {
  root: string;
  changes: ViewChanges;
  shown: Shown;
  mounted: boolean;
}): Promise<Copy> {
  const { root, changes, shown, mounted } = request;
  const index = idle.findIndex((kept) => kept.root === root && tryLstat(kept.folder));
  const [reused] = index < 0 ? [] : idle.splice(index, 1);
  const kept = reused ?? { root, folder: createTemporary(root), stamps: new Map() };
  const path = join(kept.folder, basename(root));
  const copy: Copy = {
    path,
    dependencies: [],
    bytes: 0,
    async restore() {
      const places = mounted
        ? { seenAt: root, linksTo: mountedDependencies }
        : { seenAt: path, linksTo: root };
      Object.assign(copy, await mirror({ root, copy: path, changes, stamps: kept.stamps, ...places }));
      if (!mounted) await linkOuterPackages(root, path, shown);
    },
    async release() {
      idle.push(kept);
      await Promise.all(idle.splice(0, idle.length - maxIdle).map(({ folder }) => removeTemporary(folder)));
    },
  };
  try {
    await copy.restore();
  } catch (error) {
    await removeTemporary(kept.folder);
    throw error;
  }
  return copy;
}

/** A package of a workspace finds its dependencies and its `.env` in a folder above it, and so must its copy. */
async function linkOuterPackages(root: string, copy: string, shown: Shown): Promise<void> {
  const beside = dirname(copy);
  for (const { name } of listEntries(beside))
    if (name !== basename(copy)) await removeTree(join(beside, name));
  for (const [place, file] of shown.files ?? [])
    if (dirname(place) === dirname(root)) copyFileSync(file, join(beside, basename(place)));
  const nearestFirst = shown.paths
    .filter((path) => isWithin(root, dirname(path)))
    .sort((a, b) => b.length - a.length);
  for (const path of nearestFirst) {
    const link = join(beside, basename(path));
    if (!tryLstat(link)) symlinkSync(path, link);
  }
}
