// Runs the tests that a saved data file can reach.
import { setTimeout as sleep } from 'node:timers/promises';
import { filterWorthChecking, findDataFiles } from '../../select/data-files.js';
import { runCheckLane } from '../check/check-lane.js';
import type { Session } from '../session.js';
import type { Scheduler } from './scheduler.js';
import { TimeShare } from './time-share.js';

/**
 * A program may write such a file all day, so these checks are queued as requests, which neither cancel nor hold up
 * the check of a save, and they get only a share of the time.
 */
export class DataChecks {
  private readonly due = new Set<string>();
  /** Written again during their check. They go last and apart, or they would cancel that of the others each time. */
  private readonly volatile = new Set<string>();
  /** A tenth of the time, after the first half minute. */
  private readonly time = new TimeShare(0.1, 30_000);
  private readonly closing = new AbortController();
  private running?: { files: string[]; cancel: AbortController };
  private draining?: Promise<void>;

  constructor(
    private readonly session: Session,
    private readonly scheduler: Scheduler,
    private readonly onError: (error: unknown) => void,
  ) {}

  onChanges(paths: string[]): void {
    const files = findDataFiles(this.session, paths);
    for (const file of files) this.due.add(file);
    // A rerun on newer data would make a sound test look flaky.
    const rewritten = files.filter((file) => this.running?.files.includes(file));
    for (const file of rewritten) this.volatile.add(file);
    if (rewritten.length > 0) this.running?.cancel.abort();
    if (this.due.size > 0) this.draining ??= this.drain();
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.draining;
  }

  private async drain(): Promise<void> {
    const { signal } = this.closing;
    do {
      await sleep(this.time.msToWait(performance.now()), undefined, { signal }).catch(() => {});
      const stable = [...this.due].filter((file) => !this.volatile.has(file));
      const files = stable.length > 0 ? stable : [...this.due].slice(0, 1);
      const cancel = new AbortController();
      for (const file of files) this.due.delete(file);
      this.running = { files, cancel };
      const either = AbortSignal.any([signal, cancel.signal]);
      await this.check(files, either).catch((error) => {
        if (!either.aborted) this.onError(error);
      });
      for (const file of files) {
        if (cancel.signal.aborted) this.due.add(file);
        else this.volatile.delete(file);
      }
    } while (this.due.size > 0 && !signal.aborted);
    this.running = undefined;
    this.draining = undefined;
  }

  private async check(files: string[], asked: AbortSignal): Promise<void> {
    const { session, scheduler } = this;
    asked.throwIfAborted();
    const worth = await this.timed(() => filterWorthChecking(session, files));
    if (worth.length === 0) return;
    const changed = new Map(worth.map((file) => [file, session.index.graph.dependents(file)]));
    const run = (signal: AbortSignal) =>
      this.timed(() => runCheckLane(session, { changed, occasion: 'save', named: () => true, signal }));
    const checking = scheduler.submitRequest({ paths: [''], run }, asked);
    // So that `idle` follows, as it does any save.
    const [{ problems }] = await Promise.all([checking, scheduler.submitChanges(async () => [])]);
    for (const problem of problems) this.onError(problem);
  }

  private async timed<T>(work: () => Promise<T>): Promise<T> {
    const from = performance.now();
    return work().finally(() => this.time.spend(from, performance.now()));
  }
}
