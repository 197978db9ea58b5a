import { realpath, stat } from 'node:fs/promises';
import { relative, resolve, sep } from 'node:path';
import { languageOf, readerOf } from '../languages/registry.js';
import type { Session } from '../pipeline/session.js';
import { GhostError } from '../project/error.js';
import { isOnDisk } from '../project/folders.js';
import { changedSince } from '../project/since.js';
import { beyondTheGraph } from './beyond-the-graph.js';

export interface Selected {
  files: string[];
  /** The files that were named one by one. */
  named: Set<string>;
  /** The commit behind `--since`. */
  since?: string;
  /** What changed since then that any test may depend on. */
  unlinked?: string[];
  /** All that changed since then and is no source. */
  others?: string[];
  /** The folders among the paths. */
  folders?: string[];
  /** No path and no commit narrowed it. */
  isWhole?: boolean;
}

/** The indexed files that a command's paths and `--since` mean. A named file that is not indexed is skipped, with the reason, unless `takesUnindexed`. */
export async function selectFiles(
  { project, index, emit }: Session,
  paths: string[],
  since?: string,
  takesUnindexed?: (path: string) => Promise<boolean>,
): Promise<Selected> {
  const all = index.graph
    .files()
    .map(({ path }) => path)
    .sort();
  const files = new Set(paths.length === 0 ? all : []);
  const named = new Set<string>();
  const folders: string[] = [];
  for (const typed of paths) {
    const path = await projectPath(project.root, typed);
    if ((await stat(resolve(project.root, path))).isDirectory()) {
      folders.push(path);
      for (const file of all) if (isWithin(file, path)) files.add(file);
    } else if (index.graph.file(path) || (await takesUnindexed?.(path))) {
      files.add(path);
      named.add(path);
    } else {
      const read = readerOf(path)?.title;
      const foreign = read
        ? `Ghost writes no tests in ${read}, and runs them only through \`[tests] command\``
        : 'it is in no language that Ghost reads';
      const reason =
        languageOf(path) || index.problem(path)
          ? (index.problem(path) ?? 'it is ignored by .gitignore, .ghostignore or ghost.toml')
          : foreign;
      emit({ type: 'skipped', file: path, reason, quiet: false });
    }
  }
  const isAsked = (file: string) => paths.length === 0 || folders.some((folder) => isWithin(file, folder));
  for (const file of takesUnindexed ? index.withProblems().filter(isAsked) : []) files.add(file);
  if (since === undefined)
    return { files: [...files], named, folders, isWhole: paths.length === 0 || folders.includes('') };
  const { commit, tracked, untracked } = await changedSince(project.root, since);
  const changed = [...new Set([...tracked, ...untracked])];
  const deleted = (file: string) => isAsked(file) && languageOf(file) && !isOnDisk(project.root, file);
  for (const file of changed.filter(isAsked)) {
    const reason = index.problem(file);
    if (reason) emit({ type: 'skipped', file, reason, quiet: false });
  }
  return {
    files: changed.filter((file) => files.has(file) || deleted(file)),
    named,
    since: commit,
    unlinked: beyondTheGraph(index, tracked.filter(isAsked)),
    others: changed.filter((file) => isAsked(file) && !readerOf(file)),
  };
}

export function isWithin(file: string, path: string): boolean {
  return path === '' || file === path || file.startsWith(`${path}/`);
}

/** A path as the user typed it, from the working folder, as a path in the project. */
export async function projectPath(root: string, typed: string): Promise<string> {
  const real = await realpath(resolve(typed)).catch(() => {
    throw new GhostError(
      'no-such-path',
      `There is no file or folder ${typed}.\nCheck its spelling; paths start from the current folder.`,
    );
  });
  return insideProject(root, real, typed);
}

export function insideProject(root: string, absolute: string, typed: string): string {
  const path = relative(root, absolute).split(sep).join('/');
  if (path === '..' || path.startsWith('../') || resolve(root, path) !== absolute) {
    throw new GhostError(
      'outside-project',
      `${typed} is outside the project at ${root}.\nName paths of one project at a time.`,
    );
  }
  return path;
}
