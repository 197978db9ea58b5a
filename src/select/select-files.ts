// Turns the paths that a command or a request names, and `--since`, into files of the project.

import { stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { CodeIndex } from '../analyse/code-index.js';
import type { Emit } from '../contracts/events.js';
import type { Project } from '../contracts/project.js';
import { findLanguage, findReadLanguage } from '../languages/registry.js';
import { resolveTypedPath } from '../project/find-root.js';
import { isOnDisk, isWithin } from '../project/folders.js';
import { readFilesAtCommit } from '../project/git.js';
import { changedSince } from '../project/since.js';
import { filterBeyondTheGraph } from './beyond-the-graph.js';

export interface SelectionContext {
  project: Project;
  index: CodeIndex;
  /** Hears which files are skipped, and why. */
  emit: Emit;
}

export interface SelectedFiles {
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

/** Why a path is skipped that does not exist, and that nothing loads. */
export const noSuchFile = 'there is no such file';

/** For a command. A named file that is not indexed is skipped, with the reason, unless `takesUnindexed`. */
export async function selectFiles(
  context: SelectionContext,
  paths: string[],
  since?: string,
  takesUnindexed?: (path: string) => Promise<boolean>,
): Promise<SelectedFiles> {
  const { project, index, emit } = context;
  const all = index.graph
    .files()
    .map(({ path }) => path)
    .sort();
  const files = new Set(paths.length === 0 ? all : []);
  const named = new Set<string>();
  const folders: string[] = [];
  for (const typed of paths) {
    const path = await resolveTypedPath(project.root, typed);
    if ((await stat(resolve(project.root, path))).isDirectory()) {
      folders.push(path);
      for (const file of all) if (isWithin(file, path)) files.add(file);
    } else if (index.graph.file(path) || (await takesUnindexed?.(path))) {
      files.add(path);
      named.add(path);
    } else {
      emit({ type: 'skipped', file: path, reason: explainUnindexed(index, path), quiet: false });
    }
  }
  const isAsked = (file: string) => paths.length === 0 || folders.some((folder) => isWithin(file, folder));
  if (takesUnindexed) for (const file of index.withProblems().filter(isAsked)) files.add(file);
  if (since !== undefined) return { named, ...(await selectChanged(context, since, files, isAsked)) };
  return { files: [...files], named, folders, isWhole: paths.length === 0 || folders.includes('') };
}

/** For an editor or an agent. A file that is gone counts too, if another still loads it or the last commit has it. */
export async function selectRequestedFiles(
  context: SelectionContext,
  paths: string[],
  since?: string,
): Promise<SelectedFiles> {
  const { project, index, emit } = context;
  const present = paths.filter((path) => isOnDisk(project.root, path));
  const typed = present.includes('') ? [] : present.map((path) => join(project.root, path));
  const selected: SelectedFiles =
    present.length > 0 ? await selectFiles(context, typed, since) : { files: [], named: new Set() };
  const gone = paths.filter((path) => !present.includes(path));
  const committed = await readFilesAtCommit(project.root, 'HEAD', gone);
  for (const file of gone) {
    if (findLanguage(file) && index.graph.dependents(file).length > 0) selected.files.push(file);
    // An import of it no longer resolves, so the graph has lost who loaded it.
    else if (committed.has(file)) selected.unlinked = [...new Set([...(selected.unlinked ?? []), file])];
    else emit({ type: 'skipped', file, reason: noSuchFile, quiet: true });
  }
  // A daemon still holds the last version that parsed, whose tests would say nothing of this one.
  for (const file of selected.files) {
    const reason = index.problem(file);
    if (reason && selected.named.has(file)) emit({ type: 'skipped', file, reason, quiet: false });
  }
  return { ...selected, files: selected.files.filter((file) => !index.problem(file)) };
}

/** Narrows `files` to what differs from the ref. */
async function selectChanged(
  { project, index, emit }: SelectionContext,
  ref: string,
  files: Set<string>,
  isAsked: (file: string) => boolean,
): Promise<Omit<SelectedFiles, 'named'>> {
  const { commit, tracked, untracked } = await changedSince(project.root, ref);
  const changed = [...new Set([...tracked, ...untracked])];
  const isDeleted = (file: string) => isAsked(file) && findLanguage(file) && !isOnDisk(project.root, file);
  for (const file of changed.filter(isAsked)) {
    const reason = index.problem(file);
    if (reason) emit({ type: 'skipped', file, reason, quiet: false });
  }
  return {
    files: changed.filter((file) => files.has(file) || isDeleted(file)),
    since: commit,
    unlinked: filterBeyondTheGraph(index, tracked.filter(isAsked)),
    others: changed.filter((file) => isAsked(file) && !findReadLanguage(file)),
  };
}

function explainUnindexed(index: CodeIndex, path: string): string {
  const problem = index.problem(path);
  if (problem) return problem;
  if (findLanguage(path)) return 'it is ignored by .gitignore, .ghostignore or ghost.toml';
  const title = findReadLanguage(path)?.title;
  if (title) return `Ghost writes no tests in ${title}, and runs them only through \`[tests] command\``;
  return 'it is in no language that Ghost reads';
}
