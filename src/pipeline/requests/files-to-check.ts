import { statSync } from 'node:fs';
import { join } from 'node:path';
import { readerOf } from '../../languages/registry.js';
import { isOnDisk } from '../../project/folders.js';
import { beyondTheGraph } from '../../select/beyond-the-graph.js';
import { isWithin, type Selected } from '../../select/select-files.js';
import { withUnindexed } from '../../select/select-for-check.js';
import type { Session } from '../session.js';
import { askedFiles } from './asked-files.js';

/**
 * As `askedFiles`, for a check: any test may depend on a named data or set-up file, and a syntax error in what the check
 * rests on is told.
 */
export async function filesToCheck(session: Session, paths: string[], since?: string): Promise<Selected> {
  const { project, index, emit } = session;
  const isData = (path: string) =>
    !readerOf(path) && isOnDisk(project.root, path) && statSync(join(project.root, path)).isFile();
  const isUnloaded = (path: string) => index.graph.file(path) && index.graph.dependents(path).length === 0;
  const beyond = beyondTheGraph(
    index,
    paths.filter((path) => isData(path) || (!since && isUnloaded(path))),
  );
  const others = paths.filter((path) => !beyond.includes(path) || index.graph.file(path));
  const selected = await withUnindexed(session, await askedFiles(session, others, since));
  const isAsked = (file: string) => !since && paths.some((path) => isWithin(file, path));
  const files = new Set(selected.files);
  // A daemon runs such a file as it last parsed, and would say that all is well.
  const isNeeded = (file: string) =>
    index.graph[index.graph.file(file)?.test ? 'dependencies' : 'dependents'](file).some((one) =>
      files.has(one),
    );
  for (const file of index.unparsed().filter((file) => isAsked(file) || isNeeded(file)))
    emit({ type: 'skipped', file, reason: index.problem(file) as string, quiet: false });
  const unlinked = [...new Set([...(selected.unlinked ?? []), ...beyond])];
  for (const file of since && files.size + unlinked.length === 0 ? paths : [])
    emit({
      type: 'skipped',
      file: file || 'The project',
      reason: `no code in it differs from ${since}`,
      quiet: true,
    });
  return { ...selected, unlinked };
}
