/** What `ghost check` answers for. Beside source, that is any file by which a test can fail. */

import { languageOf } from '../languages/registry.js';
import { isSetting } from '../languages/settings.js';
import type { Project } from '../project/project.js';
import { differingFrom } from '../project/since.js';
import { buildTarget, configuredCommand } from '../runners/command/detect.js';
import { isOnDisk } from './open-suite.js';
import { isWithin, type Selected, selectFiles } from './select-files.js';
import type { Session } from './session.js';
import { keptByHand, mayAffectTests } from './unlinked/data-files.js';

export async function selectForCheck(session: Session, paths: string[], since?: string): Promise<Selected> {
  const { project, index } = session;
  const takes = async (file: string) =>
    languageOf(file) ? index.scope.indexes(file) : mayAffectTests(session, file);
  const selected = await selectFiles(session, paths, since, takes);
  const files = new Set(selected.files);
  if (selected.isWhole) {
    // Where no source is in reach of it, as in a project of shell scripts, a command still has to run.
    for (const file of commandFiles(project)) files.add(file);
  } else if (since !== undefined) {
    const others = (selected.others ?? []).filter(
      (file) => !selected.unlinked?.includes(file) && !isSetting(file),
    );
    for (const file of await keptByHand(project.root, others)) if (await takes(file)) files.add(file);
  } else if (selected.folders?.length) {
    const inFolders = (file: string) => selected.folders?.some((folder) => isWithin(file, folder));
    const edited = (await differingFrom(project.root, 'HEAD')).filter(
      (file) => inFolders(file) && !languageOf(file),
    );
    for (const file of edited) if (await takes(file)) files.add(file);
  }
  if (since === undefined) for (const file of await deletedSources(session, selected)) files.add(file);
  return { ...selected, files: [...files] };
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
