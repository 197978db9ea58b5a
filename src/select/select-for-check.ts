/** What `ghost check` answers for. Beside source, that is any file by which a test can fail. */

import type { Project } from '../contracts/project.js';
import { languageOf } from '../languages/registry.js';
import { isProjectSetting } from '../languages/settings.js';
import type { Session } from '../pipeline/session.js';
import { isOnDisk } from '../project/folders.js';
import { differingFrom } from '../project/since.js';
import { buildTarget, configuredCommand } from '../runners/command/detect.js';
import { keptByHand, mayAffectTests } from './data-files.js';
import { isWithin, type Selected, selectFiles } from './select-files.js';

export async function selectForCheck(session: Session, paths: string[], since?: string): Promise<Selected> {
  const selected = await selectFiles(session, paths, since, (file) => canFailTest(session, file));
  return withUnindexed(session, selected);
}

/** Adds what the selection covers and the index does not list: data, a test command, and deleted source. */
export async function withUnindexed(session: Session, selected: Selected): Promise<Selected> {
  const files = new Set(selected.files);
  if (selected.isWhole) {
    // Where no source is in reach of it, as in a project of shell scripts, a command still has to run.
    for (const file of commandFiles(session.project)) files.add(file);
  } else {
    for (const file of await changedData(session, selected)) {
      if (await canFailTest(session, file)) files.add(file);
    }
  }
  if (selected.since === undefined)
    for (const file of await deletedSources(session, selected)) files.add(file);
  return { ...selected, files: [...files] };
}

async function canFailTest(session: Session, file: string): Promise<boolean> {
  return languageOf(file) ? session.index.scope.indexes(file) : mayAffectTests(session, file);
}

async function changedData(
  { project: { root } }: Session,
  { since, others = [], unlinked = [], folders = [] }: Selected,
): Promise<string[]> {
  if (since !== undefined) {
    const untracked = others.filter((file) => !unlinked.includes(file));
    // An untracked ghost.toml or lock file would run every test at every check.
    return keptByHand(
      root,
      untracked.filter((file) => !isProjectSetting(file)),
    );
  }
  if (folders.length === 0) return [];
  const inFolders = (file: string) => folders.some((folder) => isWithin(file, folder));
  return (await differingFrom(root, 'HEAD')).filter((file) => inFolders(file) && !languageOf(file));
}

/** No path can name one, but its folder can. */
async function deletedSources(
  { project: { root }, index }: Session,
  { isWhole, folders = [] }: Selected,
): Promise<string[]> {
  if (!isWhole && folders.length === 0) return [];
  const isAsked = (file: string) => isWhole || folders.some((folder) => isWithin(file, folder));
  return (await differingFrom(root, 'HEAD')).filter(
    (file) => isAsked(file) && index.scope.indexes(file) && !isOnDisk(root, file),
  );
}

function commandFiles(project: Project): string[] {
  const command = configuredCommand(project) ?? buildTarget(project, 'any');
  return command ? [command.declaredIn] : [];
}
