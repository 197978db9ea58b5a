import { join } from 'node:path';
import { languageOf } from '../../languages/registry.js';
import { withLinksResolved } from '../../project/find-root.js';
import { isOnDisk } from '../../project/folders.js';
import { filesAt } from '../../project/git.js';
import { insideProject, type Selected, selectFiles } from '../../select/select-files.js';
import type { Session } from '../session.js';
import { noSuchFile } from './contract.js';
import type { Host } from './host.js';

/** A request's paths as the project names them, where the root is empty. */
export function pathsInProject(host: Host, absolute: string[]): string[] {
  const { root } = host.session.project;
  const paths = [...new Set(absolute.map((path) => insideProject(root, withLinksResolved(path), path)))];
  return paths.length > 0 ? paths : [''];
}

/** As `selectFiles`, but a file that is gone counts too, if another still loads it or the last commit has it. */
export async function askedFiles(session: Session, paths: string[], since?: string): Promise<Selected> {
  const { project, index, emit } = session;
  const present = paths.filter((path) => isOnDisk(project.root, path));
  const typed = present.includes('') ? [] : present.map((path) => join(project.root, path));
  const selected: Selected =
    present.length > 0 ? await selectFiles(session, typed, since) : { files: [], named: new Set() };
  const gone = paths.filter((path) => !present.includes(path));
  const committed = await filesAt(project.root, 'HEAD', gone);
  for (const file of gone) {
    if (languageOf(file) && index.graph.dependents(file).length > 0) selected.files.push(file);
    // An import of it no longer resolves, so the graph has lost who loaded it.
    else if (committed.has(file)) selected.unlinked = [...new Set([...(selected.unlinked ?? []), file])];
    else emit({ type: 'skipped', file, reason: noSuchFile, quiet: true });
  }
  // A daemon still holds the last version that parsed, whose tests would say nothing of this one.
  const isSound = (file: string) => {
    const reason = index.problem(file);
    if (reason && selected.named.has(file)) emit({ type: 'skipped', file, reason, quiet: false });
    return !reason;
  };
  return { ...selected, files: selected.files.filter(isSound) };
}
