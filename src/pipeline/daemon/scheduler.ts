// Decides when each lane runs: first the check of the saves so far, then the requests that wait, then the write lane.
import { setTimeout as sleep } from 'node:timers/promises';
import type { SymbolId } from '../../contracts/code-model.js';
import type { EventOf } from '../../contracts/events.js';
import { type QueuedRequest, RequestQueue } from './request-queue.js';

/** What one changed file asks of the lanes. */
export interface FileChange {
  file: string;
  dependents: string[];
  /** The symbols to write tests for; missing if the file gets none. */
  symbols?: string[];
  /** Those whose own code is new. `symbols` has their callers too. */
  edited?: string[];
  /** What the file held before. */
  previous?: Buffer;
}

export interface CheckJob {
  changes: FileChange[];
  /** Whether somebody, such as an agent, now waits for the end of this check. */
  isAwaited(): boolean;
  /** Lets the requests that are in a hurry go ahead with these counts, while the check goes on. */
  onFirstAnswer(counts: EventOf<'checked'>[]): void;
  signal: AbortSignal;
}

export interface CheckJobResult {
  /** The symbols whose held tests wait no longer. */
  released: SymbolId[];
  /** Missing if something kept tests from running. */
  counts?: EventOf<'checked'>[];
  /** Whether a file that is checked apart, such as data, has changed since the check began. */
  isOutdated(): boolean;
}

export interface WriteJob {
  file: string;
  symbols: string[];
  /** All that wait for tests, this one too. */
  queuedFiles: string[];
  /** Resolves once nothing has been saved for `debounce_seconds`. */
  waitForQuiet(): Promise<void>;
  /** Resolves once no check needs the processor. */
  giveWay(): Promise<void>;
  /** Has the job tried again with the next save. */
  postpone(): void;
  signal: AbortSignal;
}

export interface SchedulerOptions {
  check(job: CheckJob): Promise<CheckJobResult>;
  write(job: WriteJob): Promise<void>;
  /** Asked each time, since ghost.toml may be saved too. */
  readSettings(): { write_tests: boolean; debounce_seconds: number };
  /** Called whenever no save is left to check. `isIdle` if there has been none since `onIdle`. */
  onChecked(isIdle: boolean): void;
  onIdle(): void;
  onError(error: unknown): void;
}

interface RunningJob {
  files: string[];
  cancel: AbortController;
  done: Promise<void>;
}

/** How long the write lane stands still for a check. After that the check is waiting for its own processes. */
const rightOfWayMs = 1000;
/** How long a check answers for its files. Longer, and something that is not watched may have changed. */
const freshMs = 10_000;
/** An agent that asked this recently will ask about the next save too, a moment after its check has begun. */
const agentAtWorkMs = 120_000;

/** A file stays queued until a job has finished it, so a cancelled job loses nothing. */
export class Scheduler {
  private readonly toCheck = new Map<string, FileChange>();
  /** The symbols, by file. */
  private readonly toWrite = new Map<string, Set<string>>();
  private readonly postponed = new Map<string, Set<string>>();
  private readonly requests = new RequestQueue(() => this.advance());
  private readonly running: { check?: RunningJob; write?: RunningJob } = {};
  private lastCheck?: CheckJobResult & { files: string[]; endedAt: number };
  /** Of the check that is running. */
  private firstAnswer?: EventOf<'checked'>[];
  private lastHurriedAt = Number.NEGATIVE_INFINITY;
  private rightOfWay: Promise<void> = Promise.resolve();
  private lastSaveAt = 0;
  private readsInProgress = 0;
  private isIdle = true;
  private isClosed = false;

  constructor(private readonly options: SchedulerOptions) {}

  /**
   * Queues the changes that `read` finds. While it looks, no job starts. If it gives nothing, and not
   * even an empty list, no `onIdle` follows.
   */
  async submitChanges(read: () => Promise<FileChange[] | undefined>): Promise<void> {
    this.readsInProgress++;
    try {
      const changes = await read();
      if (changes) this.isIdle = false;
      for (const change of changes ?? []) this.enqueue(change);
    } catch (error) {
      this.options.onError(error);
    }
    this.readsInProgress--;
    this.advance();
  }

  /** It runs once the saves so far are checked. */
  submitRequest<T>(request: QueuedRequest<T>, signal: AbortSignal): Promise<T> {
    if (request.hurriedFor) this.lastHurriedAt = performance.now();
    return this.requests.submit(request, signal);
  }

  /** The counts of the file's check, if one has only just ended and no file has changed since. */
  findRecentCheck(file: string): EventOf<'checked'>[] | undefined {
    const check = this.lastCheck;
    if (!check?.files.includes(file)) return undefined;
    if (performance.now() - check.endedAt >= freshMs || check.isOutdated()) return undefined;
    return check.counts?.filter((event) => event.file === file);
  }

  /** The counts of the file's check, if that goes on only to look deeper for a change that no test notices. */
  findFirstAnswer(file: string): EventOf<'checked'> | undefined {
    const { check } = this.running;
    return check?.cancel.signal.aborted ? undefined : this.firstAnswer?.find((event) => event.file === file);
  }

  /** Ends the running jobs and forgets the tests to be written, as a branch switch asks. Saves are still checked. */
  async interrupt(): Promise<void> {
    this.toWrite.clear();
    this.postponed.clear();
    this.lastCheck = undefined;
    const { check, write } = this.running;
    check?.cancel.abort();
    write?.cancel.abort();
    await Promise.all([check?.done, write?.done, this.requests.restart()]);
  }

  close(): Promise<void> {
    this.isClosed = true;
    return this.interrupt();
  }

  /** A save cancels whatever it makes outdated, and `advance` starts that again. */
  private enqueue(change: FileChange): void {
    const { file, dependents, symbols } = change;
    const { check, write } = this.running;
    const affected = [file, ...dependents];
    this.lastSaveAt = performance.now();
    this.lastCheck = undefined;
    const queued = this.toCheck.get(file);
    const edited = [...(queued?.edited ?? []), ...(change.edited ?? [])];
    this.toCheck.set(file, { ...change, edited, previous: queued?.previous ?? change.previous });
    check?.cancel.abort();
    void this.requests.restart(affected);
    for (const [other, names] of this.postponed) this.enqueueWrite(other, [...names]);
    this.postponed.clear();
    if (symbols) this.enqueueWrite(file, symbols);
    if (write?.files.some((source) => affected.includes(source))) write.cancel.abort();
  }

  private enqueueWrite(file: string, symbols: string[]): void {
    if (!this.options.readSettings().write_tests) return;
    this.toWrite.set(file, new Set([...(this.toWrite.get(file) ?? []), ...symbols]));
    if (this.running.write?.files.includes(file)) this.running.write.cancel.abort();
  }

  /** Starts whatever is next. Called after anything that may change what that is. */
  private advance(): void {
    const { running, requests } = this;
    if (this.isClosed || this.readsInProgress > 0) return;
    if (running.check) {
      requests.startHurried((file) => this.findFirstAnswer(file) !== undefined);
      return;
    }
    if (this.toCheck.size > 0) {
      this.startCheck();
      return;
    }
    this.options.onChecked(this.isIdle);
    if (requests.wantsToWrite) running.write?.cancel.abort();
    requests.startWaiting({ mayWrite: !running.write });
    if (running.write || requests.wantsToWrite) return;
    const latest = [...this.toWrite].at(-1);
    if (latest) {
      this.startWrite(...latest);
    } else if (!this.isIdle && requests.isEmpty) {
      this.isIdle = true;
      this.options.onIdle();
    }
  }

  private startCheck(): void {
    const files = [...this.toCheck.keys()];
    const changes = [...this.toCheck.values()];
    const done = this.start('check', files, async (signal) => {
      const isAwaited = () =>
        !this.requests.isEmpty || performance.now() - this.lastHurriedAt < agentAtWorkMs;
      const onFirstAnswer = (counts: EventOf<'checked'>[]) => {
        this.firstAnswer = counts;
        this.advance();
      };
      const result = await this.options.check({ changes, isAwaited, onFirstAnswer, signal }).finally(() => {
        this.firstAnswer = undefined;
      });
      if (!signal.aborted) this.lastCheck = { ...result, files, endedAt: performance.now() };
      // After a branch switch nothing was saved, and nothing is written.
      if (changes.some(({ symbols }) => symbols))
        for (const { file, name } of result.released) this.enqueueWrite(file, [name]);
    });
    this.rightOfWay = Promise.race([done, sleep(rightOfWayMs, undefined, { ref: false })]);
  }

  private startWrite(file: string, symbols: Set<string>): void {
    void this.start('write', [file], (signal) =>
      this.options.write({
        file,
        symbols: [...symbols],
        queuedFiles: [...this.toWrite.keys()],
        waitForQuiet: () => this.waitForQuiet(signal),
        giveWay: () => this.rightOfWay,
        postpone: () => this.postponed.set(file, symbols),
        signal,
      }),
    );
  }

  private start(
    lane: 'check' | 'write',
    files: string[],
    run: (signal: AbortSignal) => Promise<void>,
  ): Promise<void> {
    const queue = lane === 'check' ? this.toCheck : this.toWrite;
    const cancel = new AbortController();
    const done = run(cancel.signal)
      .catch((error) => {
        if (!cancel.signal.aborted) this.options.onError(error);
      })
      .then(() => {
        if (!cancel.signal.aborted) for (const file of files) queue.delete(file);
        this.running[lane] = undefined;
        this.advance();
      });
    this.running[lane] = { files, cancel, done };
    return done;
  }

  private async waitForQuiet(signal: AbortSignal): Promise<void> {
    const msLeft = () =>
      this.lastSaveAt + this.options.readSettings().debounce_seconds * 1000 - performance.now();
    while (msLeft() > 0) await sleep(Math.min(msLeft(), 60_000), undefined, { signal });
  }
}
