// Removes Ghost's tests whose symbol or example is gone.
import { isOnDisk } from '../../project/folders.js';
import { changeSuite, readSuiteFile } from '../../suite/change-suite.js';
import { findOrphanedSuiteFiles, listSuiteFiles } from '../../suite/suite.js';
import { openSuiteContext } from '../open-context.js';
import { findOutdatedTests } from '../outdated-tests.js';
import type { Session } from '../session.js';

/** Takes out Ghost's outdated tests for these source files, and for any that was deleted. Gives how many went, by source. */
export async function retireTests(
  session: Session,
  sources: string[],
  isOwn = (_deleted: string) => true,
): Promise<Map<string, number>> {
  const { project, index, emit } = session;
  const orphaned = findOrphanedSuiteFiles(
    index,
    (path) => !isOwn(path) || index.graph.file(path) !== undefined || isOnDisk(project.root, path),
  );
  const removed = new Map<string, number>();
  for (const testFile of new Set([
    ...sources.flatMap((source) => listSuiteFiles(index, source)),
    ...orphaned,
  ])) {
    const context = index.problem(testFile) ? undefined : await openSuiteContext(session, testFile, {});
    if (!context || index.problem(context.source.path)) continue;
    const { path } = context.source;
    const outdated = await findOutdatedTests(context, await readSuiteFile(context, testFile));
    if (outdated.remove.length + outdated.replace.length === 0) continue;
    await changeSuite(context, testFile, outdated);
    removed.set(path, (removed.get(path) ?? 0) + outdated.remove.length);
    emit({ type: 'debug', message: `Outdated tests removed from ${testFile}: ${outdated.remove.length}` });
  }
  return removed;
}
