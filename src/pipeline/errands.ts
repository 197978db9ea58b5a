import { setMaxListeners } from 'node:events';
import { isWithin } from '../select/select-files.js';

/** Work that somebody waits for, done between a daemon's checks. */
export interface Errand<T> {
  /** Files and folders. A save in one, or in what it loads, starts the errand again. */
  paths: string[];
  /** It changes test files, so it takes the write lane's place. */
  writes?: boolean;
  run(signal: AbortSignal): Promise<T>;
}

interface Entry {
  errand: Errand<unknown>;
  /** While it waits for its turn. */
  begin?: () => void;
  /** While it runs. */
  attempt?: { restart: AbortController; ended: Promise<unknown> };
}

export class Errands {
  private readonly entries = new Set<Entry>();

  /** `onChange` hears when an errand begins to wait, and when one ends. */
  constructor(private readonly onChange: () => void) {}

  get isEmpty(): boolean {
    return this.entries.size === 0;
  }

  get wantsToWrite(): boolean {
    return [...this.entries].some(({ errand }) => errand.writes);
  }

  async run<T>(errand: Errand<T>, signal: AbortSignal): Promise<T> {
    const entry: Entry = { errand };
    this.entries.add(entry);
    try {
      for (;;) {
        const restart = new AbortController();
        try {
          return await this.attempt(entry, restart, signal, errand);
        } catch (error) {
          if (signal.aborted || !restart.signal.aborted) throw error;
        }
      }
    } finally {
      this.entries.delete(entry);
      this.onChange();
    }
  }

  /** Those that write run one at a time, and only if `mayWrite`. */
  startWaiting(mayWrite: boolean): void {
    for (const { errand, begin } of this.entries) {
      const isWriting = [...this.entries].some((other) => other.errand.writes && other.attempt);
      if (!errand.writes || (mayWrite && !isWriting)) begin?.();
    }
  }

  /** Starts again those that rest on one of these files, or all. Resolves once they have let go. */
  async restart(files?: string[]): Promise<void> {
    const restsOn = (path: string) => files?.some((file) => isWithin(file, path)) ?? true;
    const attempts = [...this.entries].flatMap(({ errand, attempt }) =>
      attempt && errand.paths.some(restsOn) ? [attempt] : [],
    );
    for (const { restart } of attempts) restart.abort();
    await Promise.allSettled(attempts.map(({ ended }) => ended));
  }

  private attempt<T>(
    entry: Entry,
    restart: AbortController,
    signal: AbortSignal,
    errand: Errand<T>,
  ): Promise<T> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const giveUp = () => reject(signal.reason);
      signal.addEventListener('abort', giveUp, { once: true });
      entry.attempt = undefined;
      entry.begin = () => {
        signal.removeEventListener('abort', giveUp);
        const either = AbortSignal.any([signal, restart.signal]);
        // Each process that runs listens to it.
        setMaxListeners(0, either);
        const ended = errand.run(either).then(resolve, reject);
        Object.assign(entry, { begin: undefined, attempt: { restart, ended } });
      };
      this.onChange();
    });
  }
}
