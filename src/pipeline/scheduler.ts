import { setTimeout as sleep } from 'node:timers/promises';
import type { EventOf } from '../contracts/events.js';
import { GhostError, messageOf } from '../project/error.js';
import { suiteFilesOf } from '../suite/suite.js';
import { runCheckLane } from './check/check-lane.js';
import { type Errand, Errands } from './errands.js';
import type { Session } from './session.js';
import type { Warmth } from './warmth.js';
import { retireTests } from './write/retire-tests.js';
import { runWriteLane } from './write/write-lane.js';

/** What one changed file asks of the lanes. */
export interface Work {
  file: string;
  dependents: string[];
  /** The symbols to write tests for; missing if the file gets none. */
  symbols?: string[];
  /** What the file held before. */
  previous?: Buffer;
}

interface Job {
  files: string[];
  cancel: AbortController;
  done: Promise<void>;
}

/** How long the write lane stands still for a check. After that the check is waiting for its own processes. */
const rightOfWayMs = 1000;
/** How long a check answers for its files. Longer, and something that is not watched may have changed. */
const freshMs = 10_000;
/** The codes of errors that pass once there is free space. */
const passing = ['write-failed', 'sandbox-failed', 'does-not-compile'];

/** Drives the two lanes from saves. Work stays queued until a job has finished it, so a cancelled job loses none. */
export class Scheduler {
  private readonly toCheck = new Map<string, Work>();
  private readonly toWrite = new Map<string, Set<string>>();
  /** Tests that could not be written for now, and are tried again with the next save. */
  private readonly postponed = new Map<string, Set<string>>();
  private readonly errands = new Errands(() => this.advance());
  private lastCheck?: { files: Set<string>; counts: EventOf<'checked'>[]; at: number; isOutdated(): boolean };
  private rightOfWay: Promise<unknown> = Promise.resolve();
  private checking: Job | undefined;
  private writing: Job | undefined;
  private lastSaveAt = 0;
  private holds = 0;
  private idle = true;
  private closed = false;

  constructor(
    private readonly session: Session,
    private readonly warmth: Warmth,
  ) {}

  /** Runs `read`, which looks at what changed, with no job started and no `idle` said meanwhile. */
  async accept(read: () => Promise<Work[] | undefined>): Promise<void> {
    this.holds++;
    try {
      const work = await read();
      if (work) this.idle = false;
      for (const item of work ?? []) this.enqueue(item);
    } catch (error) {
      this.report(error);
    }
    this.holds--;
    this.advance();
  }

  /** Runs once the saves so far are checked. */
  run<T>(errand: Errand<T>, signal: AbortSignal): Promise<T> {
    return this.errands.run(errand, signal);
  }

  findRecentCheck(file: string): EventOf<'checked'>[] | undefined {
    const { files, counts = [], at = 0, isOutdated } = this.lastCheck ?? {};
    const stands = files?.has(file) && performance.now() - at < freshMs && !isOutdated?.();
    return stands ? counts.filter((event) => event.file === file) : undefined;
  }

  /** Ends the running jobs and forgets the tests to be written, as a branch switch asks. Saves are still checked. */
  async interrupt(): Promise<void> {
    this.toWrite.clear();
    this.postponed.clear();
    const jobs = [this.checking, this.writing];
    for (const job of jobs) job?.cancel.abort();
    this.lastCheck = undefined;
    await Promise.all([...jobs.map((job) => job?.done), this.errands.restart()]);
  }

  close(): Promise<void> {
    this.closed = true;
    return this.interrupt();
  }

  private enqueue(work: Work): void {
    const { file, dependents, symbols } = work;
    this.lastSaveAt = performance.now();
    this.toCheck.set(file, { ...work, previous: this.toCheck.get(file)?.previous ?? work.previous });
    this.checking?.cancel.abort();
    this.lastCheck = undefined;
    void this.errands.restart([file, ...dependents]);
    for (const [other, names] of this.postponed) this.enqueueWrite(other, [...names]);
    this.postponed.clear();
    if (symbols) this.enqueueWrite(file, symbols);
    if (this.writing?.files.some((target) => target === file || dependents.includes(target)))
      this.writing.cancel.abort();
  }

  private enqueueWrite(file: string, symbols: string[]): void {
    if (!this.session.project.config.watcher.write_tests) return;
    this.toWrite.set(file, new Set([...(this.toWrite.get(file) ?? []), ...symbols]));
    if (this.writing?.files.includes(file)) this.writing.cancel.abort();
  }

  private advance(): void {
    if (this.closed || this.holds > 0 || this.checking) return;
    if (this.toCheck.size > 0) {
      this.check();
      return;
    }
    this.warmth.tendSoon(this.idle ? 'at leisure' : 'now');
    if (this.errands.wantsToWrite) this.writing?.cancel.abort();
    this.errands.startWaiting(!this.writing);
    if (this.writing || this.errands.wantsToWrite) return;
    if (this.toWrite.size > 0) this.write();
    else if (!this.idle && this.errands.isEmpty) {
      this.idle = true;
      this.session.index.shed();
      this.session.emit({ type: 'idle' });
    }
  }

  private check(): void {
    const work = [...this.toCheck.values()];
    const changed = new Map(work.map(({ file, dependents }) => [file, dependents]));
    const previous = new Map(
      work.flatMap(({ file, previous }) => (previous ? [[file, previous] as const] : [])),
    );
    const named = (file: string) => this.session.index.graph.file(file) !== undefined;
    this.checking = this.start(
      [...changed.keys()],
      this.toCheck,
      () => (this.checking = undefined),
      async (signal) => {
        // A data file can change a result, and is checked apart.
        const isOutdated = this.session.coverage.mark();
        const { problems, released, counts } = await runCheckLane(this.session, {
          changed,
          previous,
          symbols: work.flatMap(({ symbols = [] }) => symbols),
          onSelected: (testFiles) => this.warmth.use(testFiles),
          occasion: 'save',
          isAwaited: () => !this.errands.isEmpty,
          named,
          signal,
        });
        if (problems.length === 0 && !signal.aborted)
          this.lastCheck = { files: new Set(changed.keys()), counts, at: performance.now(), isOutdated };
        for (const problem of problems) this.report(problem, work[0]?.file);
        // After a branch switch nothing was saved, and nothing is written.
        if (work.some(({ symbols }) => symbols))
          for (const { file, name } of released) this.enqueueWrite(file, [name]);
      },
    );
    this.rightOfWay = Promise.race([this.checking.done, sleep(rightOfWayMs, undefined, { ref: false })]);
  }

  private write(): void {
    const [file, symbols] = [...this.toWrite].at(-1) as [string, Set<string>];
    this.writing = this.start(
      [file],
      this.toWrite,
      () => (this.writing = undefined),
      async (signal) => {
        // All queued files at once, so that a symbol which moved between two of them takes its tests along.
        const removed = (await retireTests(this.session, [...this.toWrite.keys()])).get(file);
        const quiet = () => this.quiet(signal);
        await runWriteLane(this.session, {
          file,
          symbols: [...symbols],
          removed,
          quiet,
          background: true,
          giveWay: async () => void (await this.rightOfWay),
          signal,
        }).catch((error) => {
          if (error instanceof GhostError && passing.includes(error.code)) this.postponed.set(file, symbols);
          throw error;
        });
        this.warmth.use(suiteFilesOf(this.session.index, file).slice(0, 1));
      },
    );
  }

  private start(
    files: string[],
    queue: Map<string, unknown>,
    ended: () => void,
    run: (signal: AbortSignal) => Promise<void>,
  ): Job {
    const cancel = new AbortController();
    const done = run(cancel.signal)
      .catch((error) => cancel.signal.aborted || this.report(error))
      .then(() => {
        if (!cancel.signal.aborted) for (const file of files) queue.delete(file);
        ended();
        this.advance();
      });
    return { files, cancel, done };
  }

  private async quiet(signal: AbortSignal): Promise<void> {
    const left = () =>
      this.lastSaveAt + this.session.project.config.watcher.debounce_seconds * 1000 - performance.now();
    while (left() > 0) await sleep(Math.min(left(), 60_000), undefined, { signal });
  }

  /** Code that does not compile is work in progress. That is worth a line only if the error is not in the `saved` file. */
  report(error: unknown, saved?: string): void {
    const { emit, emitOnce } = this.session;
    if (error instanceof GhostError && error.code === 'does-not-compile') {
      const first = error.message.split('\n')[1] ?? '';
      const quiet = first.startsWith(`${saved}:`);
      if (saved)
        emit({ type: 'skipped', file: saved, reason: `it waits for the code to compile: ${first}`, quiet });
    } else if (error instanceof GhostError)
      emitOnce({ type: 'error', code: error.code, message: error.message });
    else {
      emitOnce({
        type: 'error',
        code: 'internal',
        message: `Ghost met a fault of its own and carries on: ${messageOf(error)}\n\`ghost logs\` has the details.`,
      });
      emit({ type: 'debug', message: (error as Error)?.stack ?? String(error) });
    }
  }
}
