// What a check answers for. Beside source, that is any file by which a test can fail.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { findLanguage, findReadLanguage } from '../languages/registry.js';
import { isProjectSetting } from '../languages/settings.js';
import { isOnDisk, isWithin } from '../project/folders.js';
import { listChangedFiles } from '../project/since.js';
import { buildTarget, configuredCommand } from '../runners/command/detect.js';
import { filterBeyondTheGraph } from './beyond-the-graph.js';
import { filterHandwritten, matchTestInputs } from './data-files.js';
import {
  type SelectedFiles,
  type SelectionContext,
  selectFiles,
  selectRequestedFiles,
} from './select-files.js';

/** For `ghost check`. */
export async function selectForCheck(
  context: SelectionContext,
  paths: string[],
  since?: string,
): Promise<SelectedFiles> {
  const canFailTest = matchCheckable(context);
  return addUnindexed(context, await selectFiles(context, paths, since, canFailTest), canFailTest);
}

/** For an editor or an agent. Any test may depend on a named data or set-up file. */
export async function selectForCheckRequest(
  context: SelectionContext,
  paths: string[],
  since?: string,
): Promise<SelectedFiles> {
  const { project, index, emit } = context;
  const { graph } = index;
  const isData = (path: string) =>
    !findReadLanguage(path) && isOnDisk(project.root, path) && statSync(join(project.root, path)).isFile();
  const isUnloaded = (path: string) => graph.file(path) && graph.dependents(path).length === 0;
  const beyond = filterBeyondTheGraph(
    index,
    paths.filter((path) => isData(path) || (!since && isUnloaded(path))),
  );
  const others = paths.filter((path) => !beyond.includes(path) || graph.file(path));
  const requested = await selectRequestedFiles(context, others, since);
  const selected = await addUnindexed(context, requested, matchCheckable(context));
  const files = new Set(selected.files);
  reportUnparsed(context, files, since ? [] : paths);
  const unlinked = [...new Set([...(selected.unlinked ?? []), ...beyond])];
  if (since && files.size + unlinked.length === 0) {
    const reason = `no code in it differs from ${since}`;
    for (const path of paths) emit({ type: 'skipped', file: path || 'The project', reason, quiet: true });
  }
  return { ...selected, unlinked };
}

/** A daemon runs a file with a syntax error as it last parsed, and would say that all is well. */
function reportUnparsed(
  { index, emit }: SelectionContext,
  selected: Set<string>,
  askedPaths: string[],
): void {
  const { graph } = index;
  for (const file of index.unparsed()) {
    const linked = graph.file(file)?.test ? graph.dependencies(file) : graph.dependents(file);
    if (askedPaths.some((path) => isWithin(file, path)) || linked.some((one) => selected.has(one)))
      emit({ type: 'skipped', file, reason: index.problem(file) as string, quiet: false });
  }
}

/** Gives a test of whether a file can make a test fail. */
function matchCheckable({ project, index }: SelectionContext): (file: string) => Promise<boolean> {
  const mayAffectTests = matchTestInputs(project, index);
  return async (file) => (findLanguage(file) ? index.scope.indexes(file) : mayAffectTests(file));
}

/** Adds what the selection covers and the index does not list: data, a test command, and deleted source. */
async function addUnindexed(
  { project, index }: SelectionContext,
  selected: SelectedFiles,
  canFailTest: (file: string) => Promise<boolean>,
): Promise<SelectedFiles> {
  const { root } = project;
  const files = new Set(selected.files);
  const unlisted = await findUnlistedChanges(root, selected);
  if (selected.isWhole) {
    // Where no source is in reach of it, as in a project of shell scripts, a command still has to run.
    const command = configuredCommand(project) ?? buildTarget(project, 'any');
    if (command) files.add(command.declaredIn);
  } else {
    for (const file of unlisted) if (!findLanguage(file) && (await canFailTest(file))) files.add(file);
  }
  // No path can name a deleted source, but its folder can.
  for (const file of unlisted) if (index.scope.indexes(file) && !isOnDisk(root, file)) files.add(file);
  return { ...selected, files: [...files] };
}

/** Under `--since`, the new data files. Otherwise all in the selected folders that differs from the last commit. */
async function findUnlistedChanges(
  root: string,
  { since, isWhole, others = [], unlinked = [], folders = [] }: SelectedFiles,
): Promise<string[]> {
  if (since !== undefined) {
    // An untracked ghost.toml or lock file would run every test at every check.
    const untracked = others.filter((file) => !unlinked.includes(file) && !isProjectSetting(file));
    return filterHandwritten(root, untracked);
  }
  if (!isWhole && folders.length === 0) return [];
  const isAsked = (file: string) => isWhole || folders.some((folder) => isWithin(file, folder));
  return (await listChangedFiles(root, 'HEAD')).filter(isAsked);
}
