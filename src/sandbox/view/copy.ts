// A view that is a copy of the project, where no overlay works.
import {
  constants,
  copyFileSync,
  type Dirent,
  mkdirSync,
  type Stats,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { setImmediate as yieldToEvents } from 'node:timers/promises';
import { hasErrorCode } from '../../project/error.js';
import { readFolder } from '../../project/folders.js';
import { isWithin, tryLstat, tryReadLink } from '../paths.js';
import { createTemporary, removeTemporary, removeTree } from '../temporary.js';
import type { ViewChanges } from './changes.js';
import { isDependencyFolder, packageCaches } from './dependencies.js';
import { modeOfChange } from './overlay.js';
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

/** For each copied file, what it and its original looked like then. */
type Stamps = Map<string, string>;

/** One pass that brings a copy up to date. */
interface Job {
  root: string;
  copy: string;
  changes: ViewChanges;
  stamps: Stamps;
  /** Where processes see the copy. */
  seenAt: string;
  /** What stands for the project root in links to dependencies. */
  linksTo: string;
  /** The names that the changes add to each folder. */
  added: Map<string, Set<string>>;
  dependencies: string[];
  bytes: number;
}

/** Two writes this close together can get the same time stamp. */
const clockTickMs = 20;

export async function takeCopy(
  root: string,
  changes: ViewChanges,
  shown: Shown,
  mounted: boolean,
): Promise<Copy> {
  const index = idle.findIndex((kept) => kept.root === root && tryLstat(kept.folder));
  const [reused] = index < 0 ? [] : idle.splice(index, 1);
  const kept = reused ?? { root, folder: createTemporary(root), stamps: new Map() };
  const { folder, stamps } = kept;
  const path = join(folder, basename(root));
  const copy: Copy = {
    path,
    dependencies: [],
    bytes: 0,
    async restore() {
      const places = mounted
        ? { seenAt: root, linksTo: mountedDependencies }
        : { seenAt: path, linksTo: root };
      const added = namesByFolder(changes);
      const job: Job = { root, copy: path, changes, stamps, ...places, added, dependencies: [], bytes: 0 };
      await mirrorFolder(job, '.', 'project');
      copy.dependencies = job.dependencies;
      copy.bytes = job.bytes;
      if (!mounted) await linkOuterPackages(root, path, shown);
    },
    async release() {
      idle.push(kept);
      await Promise.all(idle.splice(0, idle.length - maxIdle).map((old) => removeTemporary(old.folder)));
    },
  };
  try {
    await copy.restore();
  } catch (error) {
    await removeTemporary(folder);
    throw error;
  }
  return copy;
}

/** A package of a workspace finds its dependencies and its `.env` in a folder above it, and so must its copy. */
async function linkOuterPackages(root: string, copy: string, shown: Shown): Promise<void> {
  const beside = dirname(copy);
  for (const { name } of readFolder(beside))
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

/** Makes the copy equal to the changed project, touching only what differs, and never through a link. */
async function mirrorFolder(
  job: Job,
  folder: string,
  source: 'project' | 'dependency' | 'none',
): Promise<void> {
  const target = join(job.copy, folder);
  const present = tryLstat(target);
  if (!present?.isDirectory() || (present.mode & 0o700) !== 0o700) {
    if (present) await removeTree(target);
    mkdirSync(target);
  }
  const isCache = (name: string) =>
    name === '__pycache__' || (source === 'dependency' && packageCaches.has(name));
  const listed =
    source === 'none' ? [] : readFolder(join(job.root, folder)).filter(({ name }) => !isCache(name));
  const entries = new Map(listed.map((entry) => [entry.name, entry]));
  const names = new Set([...entries.keys(), ...(job.added.get(folder) ?? [])]);
  for (const { name } of readFolder(target)) if (!names.has(name)) await removeTree(join(target, name));
  for (const name of names)
    await mirrorEntry(job, join(folder, name), entries.get(name), source === 'dependency');
  await yieldToEvents();
}

async function mirrorEntry(
  job: Job,
  path: string,
  entry: Dirent | undefined,
  inDependency: boolean,
): Promise<void> {
  const content = job.changes.files.get(path);
  if (content !== undefined) {
    await removeTree(join(job.copy, path));
    return writeFileSync(join(job.copy, path), content, {
      mode: modeOfChange(job.root, path, job.changes),
      flag: 'wx',
    });
  }
  if (job.changes.links.has(path)) return link(job, path, job.changes.links.get(path));
  const isChanged = job.added.has(path);
  if (job.changes.emptied.includes(path) || (isChanged && !entry?.isDirectory()))
    return mirrorFolder(job, path, 'none');
  if (entry?.isSymbolicLink()) return link(job, path, retarget(job, path));
  if (!entry?.isDirectory()) return entry?.isFile() ? copyFile(job, path) : removeTree(join(job.copy, path));

  if (!inDependency) {
    const isGitObjects = /(^|\/)\.git\/(objects|lfs)$/.test(path);
    // A vendor folder's autoloader finds the project from its own real path, so a link would lead out of the copy.
    const isLinked = entry.name !== 'vendor' && isDependencyFolder(join(job.root, path));
    if (!isGitObjects && !isLinked) return mirrorFolder(job, path, 'project');
    job.dependencies.push(path);
  }
  // These are real folders, so that they can be written and a workspace's links lead into the copy.
  const isIndex = /^(node_modules|\.bin|@.*)$/.test(entry.name);
  return isIndex || isChanged
    ? mirrorFolder(job, path, 'dependency')
    : link(job, path, join(job.linksTo, path));
}

async function copyFile(job: Job, path: string): Promise<void> {
  const from = join(job.root, path);
  const to = join(job.copy, path);
  const original = tryLstat(from);
  const present = tryLstat(to);
  job.bytes += (original?.blocks ?? 0) * 512;
  if (present && job.stamps.get(path) === stampFiles(original, present)) return;
  if (present) await removeTree(to);
  job.stamps.delete(path);
  if (!original) return;
  try {
    const settled = Date.now() - original.ctimeMs > clockTickMs;
    copyFileSync(from, to, constants.COPYFILE_FICLONE | constants.COPYFILE_EXCL);
    if (settled) job.stamps.set(path, stampFiles(original, tryLstat(to)));
  } catch (error) {
    if (!hasErrorCode(error, 'ENOENT', 'EACCES')) throw error;
  }
}

function stampFiles(...files: (Stats | undefined)[]): string {
  return files.map((stats) => stats && `${stats.ino} ${stats.size} ${stats.ctimeMs}`).join();
}

async function link(job: Job, path: string, target: string | undefined): Promise<void> {
  const at = join(job.copy, path);
  if (tryLstat(at)) {
    if (tryReadLink(at) === target) return;
    await removeTree(at);
  }
  if (target !== undefined) symlinkSync(target, at);
}

/** A link into the project leads into the copy; any other leads where it did. */
function retarget({ root, seenAt }: Job, path: string): string | undefined {
  const target = tryReadLink(join(root, path));
  if (target === undefined) return undefined;
  const end = resolve(root, dirname(path), target);
  if (!isWithin(end, root)) return end;
  return isAbsolute(target) ? join(seenAt, relative(root, end)) : target;
}

function namesByFolder(changes: ViewChanges): Map<string, Set<string>> {
  const added = new Map<string, Set<string>>();
  for (const file of [...changes.files.keys(), ...changes.links.keys(), ...changes.emptied]) {
    for (let path = file; path !== '.'; path = dirname(path)) {
      added.set(dirname(path), (added.get(dirname(path)) ?? new Set<string>()).add(basename(path)));
    }
  }
  return added;
}
