// The requests that wait for their turn between a daemon's checks. A save that makes one outdated starts it again.
import { setMaxListeners } from 'node:events';
import { isWithin } from '../../project/folders.js';

export interface QueuedRequest<T> {
  /** Files and folders. A save in one, or in what it loads, starts the request again. */
  paths: string[];
  /** It changes test files, so it takes the write lane's place. */
  writes?: boolean;
  /** It may start as soon as the running check has a first answer for each of these files. */
  hurriedFor?: string[];
  run(signal: AbortSignal): Promise<T>;
}

interface Entry<T = unknown> {
  request: QueuedRequest<T>;
  /** While it waits for its turn. */
  start?: () => void;
  /** While it runs. */
  attempt?: { restart: AbortController; ended: Promise<unknown> };
}

export class RequestQueue {
  private readonly entries = new Set<Entry>();

  /** `onChange` hears when a request begins to wait, and when one ends. */
  constructor(private readonly onChange: () => void) {}

  get isEmpty(): boolean {
    return this.entries.size === 0;
  }

  get wantsToWrite(): boolean {
    return [...this.entries].some(({ request }) => request.writes);
  }

  async submit<T>(request: QueuedRequest<T>, signal: AbortSignal): Promise<T> {
    const entry: Entry<T> = { request };
    this.entries.add(entry);
    try {
      for (;;) {
        const restart = new AbortController();
        try {
          return await this.waitAndRun(entry, restart, signal);
        } catch (error) {
          if (signal.aborted || !restart.signal.aborted) throw error;
        }
      }
    } finally {
      this.entries.delete(entry);
      this.onChange();
    }
  }

  /** Those that write run one at a time. */
  startWaiting({ mayWrite }: { mayWrite: boolean }): void {
    for (const { request, start } of this.entries) {
      const isWriting = [...this.entries].some((other) => other.request.writes && other.attempt);
      if (!request.writes || (mayWrite && !isWriting)) start?.();
    }
  }

  startHurried(isAnswered: (file: string) => boolean): void {
    for (const { request, start } of this.entries) if (request.hurriedFor?.every(isAnswered)) start?.();
  }

  /** Cancels those that depend on one of these files, or on any, to wait for another turn. Resolves once they have ended. */
  async restart(files?: string[]): Promise<void> {
    const isAffected = (path: string) => files?.some((file) => isWithin(file, path)) ?? true;
    const ending: Promise<unknown>[] = [];
    for (const { request, attempt } of this.entries) {
      if (!attempt || !request.paths.some(isAffected)) continue;
      attempt.restart.abort();
      ending.push(attempt.ended);
    }
    await Promise.allSettled(ending);
  }

  private waitAndRun<T>(entry: Entry<T>, restart: AbortController, signal: AbortSignal): Promise<T> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const giveUp = () => reject(signal.reason);
      signal.addEventListener('abort', giveUp, { once: true });
      entry.attempt = undefined;
      entry.start = () => {
        signal.removeEventListener('abort', giveUp);
        const either = AbortSignal.any([signal, restart.signal]);
        // Each process that runs listens to it.
        setMaxListeners(0, either);
        entry.start = undefined;
        entry.attempt = { restart, ended: entry.request.run(either).then(resolve, reject) };
      };
      this.onChange();
    });
  }
}
