// Brings the findings in line with the working tree after a start, and after git or a tool has changed it.

import type { FailingTest } from '../../contracts/finding.js';
import { findReturnedFailures } from '../../findings/past-failures.js';
import { readFailingTests } from '../../findings/record-findings.js';
import { readVersions } from '../../judge/baseline/versions.js';
import { isOnDisk } from '../../project/folders.js';
import { listUncommittedFiles } from '../../project/uncommitted.js';
import { isHalfTyped } from '../../select/beyond-the-graph.js';
import { filterWorthChecking, findDataFiles } from '../../select/data-files.js';
import { listSnapshotFiles } from '../../state/snapshots.js';
import { runCheckLane } from '../check/check-lane.js';
import { takeUpReturned } from '../restore-tests.js';
import type { Session } from '../session.js';
import type { Scheduler } from './scheduler.js';

/** The files that changed at once. At a start, any may have. */
type Moved = Set<string> | 'any';

/** It is queued as a request, so a save is checked first. It takes the write lane's place, and writes no test. */
export class Recheck {
  private moved?: Moved;
  private isDue = false;
  private running?: Promise<void>;
  private readonly closing = new AbortController();

  constructor(
    private readonly session: Session,
    private readonly scheduler: Scheduler,
    private readonly onError: (error: unknown) => void,
  ) {}

  /** With no paths, any file may have changed. */
  schedule(paths?: string[]): void {
    this.moved = paths && this.moved !== 'any' ? new Set([...(this.moved ?? []), ...paths]) : 'any';
    this.isDue = true;
    this.running ??= this.drain();
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.running;
  }

  private async drain(): Promise<void> {
    const { signal } = this.closing;
    const request = { paths: [''], writes: true, run: (either: AbortSignal) => this.check(either) };
    while (this.isDue && !signal.aborted) {
      await this.scheduler.submitRequest(request, signal).catch((error) => {
        if (!signal.aborted) this.onError(error);
      });
    }
    this.moved = undefined;
    this.running = undefined;
  }

  private async check(signal: AbortSignal): Promise<void> {
    const { session, scheduler } = this;
    const { project, index } = session;
    this.isDue = false;
    const open = await readFailingTests(project.root);
    const moved = this.moved ?? 'any';
    const returned = await findReturnedFailures(
      project.root,
      index,
      open,
      moved === 'any' ? new Set() : moved,
    );
    const paths = moved === 'any' ? index.graph.files().map(({ path }) => path) : moved;
    await takeUpReturned(session, paths, project.config.watcher.write_tests ? 'committed' : 'none', signal);
    const failing = [
      ...open.filter((failingTest) => mayHaveChanged(session, failingTest, moved)),
      ...returned,
    ];
    // A save that came first has been checked.
    const unproven = (await listUnprovenFiles(session, moved)).filter(
      (file) => !scheduler.findRecentCheck(file),
    );
    const files = dropHalfTyped(session, new Set([...failing.flatMap(listConcernedFiles), ...unproven]));
    signal.throwIfAborted();
    if (files.length === 0) return;
    // So that `idle` follows, as it does any save.
    await scheduler.submitChanges(async () => []);
    const { problems } = await runCheckLane(session, {
      changed: new Map(files.map((file) => [file, index.graph.dependents(file)])),
      occasion: 'save',
      isRecheck: true,
      returned,
      named: () => false,
      signal,
    });
    for (const problem of problems) this.onError(problem);
  }
}

function listConcernedFiles({ blame, held, testFile }: FailingTest): string[] {
  return [blame.file, held?.file ?? testFile];
}

/** Such as a file with the markers of a conflict. Its next save is checked. */
function dropHalfTyped({ index, emit }: Session, files: Set<string>): string[] {
  const due: string[] = [];
  for (const file of files) {
    if (isHalfTyped(index, file))
      emit({ type: 'skipped', file, reason: `${index.problem(file)}`, quiet: false });
    else due.push(file);
  }
  return due;
}

function mayHaveChanged(session: Session, { blame, held, testFile }: FailingTest, moved: Moved): boolean {
  if (moved === 'any') return true;
  const { graph } = session.index;
  const start = held?.file ?? testFile;
  if ([blame.file, start, ...graph.dependencies(start)].some((file) => moved.has(file))) return true;
  // Any test may read data, or have loaded a file that is gone.
  return [...moved].some((file) => !graph.file(file));
}

/** Work that is not committed, or not known to be good. What a commit brings is otherwise taken as it is. */
async function listUnprovenFiles(session: Session, moved: Moved): Promise<string[]> {
  const { project, index } = session;
  const { graph } = index;
  const isMoved = (file: string) => moved === 'any' || moved.has(file);
  const isSource = (file: string) => graph.file(file)?.test === false;
  const indexed = [...graph.files().map(({ path }) => path), ...index.withProblems()];
  const uncommitted = await listUncommittedFiles(project.root, indexed);
  const edited = uncommitted ?? (moved === 'any' ? [] : [...moved]);

  // With no commit to go by, only Ghost's own snapshots tell what changed while it was stopped.
  const suspects = new Set([...edited, ...(moved === 'any' ? [] : moved)]);
  if (moved === 'any' && !uncommitted)
    for (const file of await listSnapshotFiles(project.root)) suspects.add(file);
  const sources = [...suspects].filter(isSource);
  const good = await readVersions(project.root, index, sources);
  const differing = sources.filter((file) => good.get(file)?.differs ?? true);
  // Work that was good may not be so among other code, or under other tests.
  const displaced = edited.filter(isSource).filter((file) => {
    const dependents = graph.dependents(file);
    return dependents.length > 0 && [file, ...dependents, ...graph.dependencies(file)].some(isMoved);
  });

  const others = edited.filter((file) => !isSource(file) && isMoved(file));
  const isDeleted = (file: string) => index.scope.indexes(file) && !isOnDisk(project.root, file);
  const code = others.filter((file) => graph.file(file) || isHalfTyped(index, file) || isDeleted(file));
  const data = await filterWorthChecking(session, findDataFiles(session, others));
  return [...differing, ...displaced, ...code, ...data];
}
