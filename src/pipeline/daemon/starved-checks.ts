// Takes up a check that a busy machine cut short, once the machine is free.

import { cpus } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { runCheckLane } from '../check/check-lane.js';
import type { Session } from '../session.js';
import type { Scheduler } from './scheduler.js';

const sampleMs = 3000;
/** Free is when about one processor has had nothing to do. */
const idleProcessors = 0.8;

export class StarvedChecks {
  private readonly due = new Set<string>();
  private readonly closing = new AbortController();
  private draining?: Promise<void>;

  constructor(
    private readonly session: Session,
    private readonly scheduler: Scheduler,
    private readonly onError: (error: unknown) => void,
    private readonly isFree = isMachineFree,
  ) {}

  /** `starved` are those of the saved files whose check ran out of time. Each is taken up once, since it may simply be slow. */
  noteCheck(saved: string[], starved: string[]): void {
    for (const file of saved) this.due.delete(file);
    for (const file of starved) this.due.add(file);
    if (this.due.size > 0) this.draining ??= this.drain();
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.draining;
  }

  private async drain(): Promise<void> {
    const { signal } = this.closing;
    while (this.due.size > 0 && !signal.aborted) {
      try {
        if (await this.isFree(signal))
          await this.scheduler.submitRequest({ paths: [''], run: (either) => this.check(either) }, signal);
      } catch (error) {
        this.due.clear();
        if (!signal.aborted) this.onError(error);
      }
    }
    this.draining = undefined;
  }

  private async check(signal: AbortSignal): Promise<void> {
    const { session, scheduler } = this;
    const files = [...this.due];
    if (files.length === 0) return;
    // So that `idle` follows, as it does any save.
    await scheduler.submitChanges(async () => []);
    const { problems } = await runCheckLane(session, {
      changed: new Map(files.map((file) => [file, session.index.graph.dependents(file)])),
      occasion: 'save',
      named: () => true,
      // At full priority, so that the next thing to start does not starve it again.
      isAwaited: () => true,
      signal,
    });
    for (const file of files) this.due.delete(file);
    for (const problem of problems) this.onError(problem);
  }
}

async function isMachineFree(signal: AbortSignal): Promise<boolean> {
  // What runs at low priority gives way.
  const readSpareMs = () => cpus().reduce((sum, { times }) => sum + times.idle + times.nice, 0);
  const before = readSpareMs();
  await sleep(sampleMs, undefined, { signal });
  return readSpareMs() - before >= idleProcessors * sampleMs;
}
