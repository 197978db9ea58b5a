// Removes Ghost's tests whose symbol or example is gone, or whose first draft has moved on.
import type { CodeSymbol } from '../../contracts/code-model.js';
import { filterFirstDrafts, readUncommittedSymbols } from '../../judge/first-drafts.js';
import { groupBy } from '../../project/collections.js';
import { isOnDisk } from '../../project/folders.js';
import { noteAwayTests } from '../../state/away.js';
import { readWaiting, setAside } from '../../state/waiting.js';
import { noteWritten, readWritten } from '../../state/written.js';
import { changeSuite, readSuiteFile } from '../../suite/change-suite.js';
import { findOrphanedSuiteFiles, listSuiteFiles } from '../../suite/suite.js';
import { noteFirstDrafts } from '../follow-drafts.js';
import { openSuiteContext } from '../open-context.js';
import { findOutdatedTests, type OutdatedTests } from '../outdated-tests.js';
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
    await noteLeaving(project.root, path, outdated);
    await changeSuite(context, testFile, outdated);
    removed.set(path, (removed.get(path) ?? 0) + outdated.remove.length);
    emit({ type: 'debug', message: `Outdated tests removed from ${testFile}: ${outdated.remove.length}` });
  }
  await noteNewSymbols(session, sources);
  return removed;
}

async function noteLeaving(root: string, file: string, { away, overtaken }: OutdatedTests): Promise<void> {
  if (away.length > 0)
    await noteAwayTests(
      root,
      file,
      groupBy(away, ({ symbol }) => symbol),
    );
  const dueAgain = overtaken.map(({ symbol }) => [symbol, { stamp: '', tested: false }]);
  if (dueAgain.length > 0) await noteWritten(root, file, Object.fromEntries(dueAgain));
}

/** A symbol that the commit lacks is a first draft, or has come from elsewhere. */
async function noteNewSymbols({ project, index }: Session, sources: string[]): Promise<void> {
  const { root } = project;
  const uncommitted = await readUncommittedSymbols(root, index, sources);
  const drafts = await filterFirstDrafts(root, index, uncommitted);
  for (const file of sources) {
    const isRetired = ![file, ...listSuiteFiles(index, file)].some((path) => index.problem(path));
    if (isRetired) await noteFirstDrafts(root, index, file, drafts);
  }

  // Waiting tests find their symbol by its code. One that was edited as it moved is known by its head.
  for (const symbol of uncommitted.added.filter(({ file }) => sources.includes(file))) {
    const old = uncommitted.gone.find((gone) => describeHead(gone) === describeHead(symbol));
    const waiting = old && old.shapeHash !== symbol.shapeHash && (await readWaiting(root, old));
    if (waiting && !(await readWritten(root, symbol.file))[symbol.name]?.tested)
      await setAside(root, waiting, symbol);
  }
}

function describeHead({ kind, name, parameters }: CodeSymbol): string {
  return [kind, name, ...parameters.map((parameter) => parameter.name)].join();
}
