// The language server's connection to one project's daemon.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Emit } from '../../contracts/events.js';
import type { Request, RequestKind, RequestReply } from '../../pipeline/requests/contract.js';
import { failureEvent } from '../../report/failure.js';
import { findDaemon } from '../../state/daemon-record.js';
import { ask } from '../ask.js';
import { ensureDaemon } from '../launch-daemon.js';
import type { AskDaemonOptions } from '../socket/client.js';
import { askDaemon } from '../socket/client.js';

const lookMs = 100;

interface AttachOptions {
  sandbox: boolean;
  signal: AbortSignal;
  onEvent: Emit;
  /** `ask` works either way. */
  onAttached(isAttached: boolean): void;
}

const reattachMs = 1000;
const restartPauseMs = 60_000;

export class DaemonLink {
  isAttached = false;
  private readonly closing = new AbortController();
  private readonly asked = new Set<Promise<unknown>>();
  private listening: AbortController | undefined;
  private outcome: 'starting' | 'started' | 'failed' = 'starting';

  constructor(
    private readonly root: string,
    private readonly sandbox: boolean,
    private readonly onEvent: Emit,
    /** A daemon has come after a time with none, in which the project may have changed. */
    private readonly onReturn: () => void,
  ) {}

  get isClosed(): boolean {
    return this.closing.signal.aborted;
  }

  start(): void {
    if (this.listening || this.isClosed) return;
    this.listening = new AbortController();
    this.outcome = 'starting';
    void stayAttached(this.root, {
      sandbox: this.sandbox,
      signal: this.listening.signal,
      onEvent: (event) => {
        if (event.type === 'error' && this.outcome === 'starting') this.outcome = 'failed';
        this.onEvent(event);
      },
      onAttached: (isAttached) => {
        this.isAttached = isAttached;
        if (isAttached && this.outcome !== 'starting') this.onReturn();
        if (isAttached) this.outcome = 'started';
      },
    });
  }

  /** Starts again if the last start failed, since its cause may be mended. After `ghost stop` it does nothing. */
  retry(): void {
    if (this.outcome !== 'failed' || findDaemon(this.root)) return;
    this.listening?.abort();
    this.listening = undefined;
    this.start();
  }

  ask<K extends RequestKind>(
    request: Request<K> & { kind: K },
    { signal, onEvent }: AskDaemonOptions = {},
  ): Promise<RequestReply<K>> {
    const either = AbortSignal.any([this.closing.signal, ...(signal ? [signal] : [])]);
    const reply = this.started(either).then(() =>
      ask<K>(this.root, request, { sandbox: this.sandbox, signal: either, onEvent }),
    );
    this.asked.add(reply);
    return reply.finally(() => this.asked.delete(reply));
  }

  /** Waits for what this process runs itself to end. */
  async close(): Promise<void> {
    this.closing.abort();
    this.listening?.abort();
    await Promise.allSettled(this.asked);
  }

  /** To answer in this process meanwhile would index the project a second time. */
  private async started(signal: AbortSignal): Promise<void> {
    const isStarting = () => this.listening && this.outcome === 'starting';
    while (isStarting() && findDaemon(this.root)?.state !== 'ready')
      await sleep(lookMs, undefined, { signal });
    signal.throwIfAborted();
  }
}

/**
 * Listens to the project's daemon until the signal aborts. It starts one if none runs, and again after a crash.
 * After `ghost stop` or a failed start it only waits for the next.
 */
export async function stayAttached(root: string, options: AttachOptions): Promise<void> {
  const { sandbox, signal, onEvent, onAttached } = options;
  // A daemon greets each listener with `ready`.
  const hear: Emit = (event) => (event.type === 'ready' ? onAttached(true) : onEvent(event));
  let mayStart = true;
  let crashedAt = Number.NEGATIVE_INFINITY;
  while (!signal.aborted) {
    try {
      if (mayStart) {
        mayStart = false;
        await ensureDaemon(root, { sandbox, forEditors: true, emit: onEvent, signal });
      }
      const daemon = findDaemon(root);
      if (daemon?.state === 'ready' && daemon.socket) {
        const { status } = await askDaemon(root, { kind: 'listen' }, { signal, onEvent: hear });
        if (status !== 'no-daemon') onAttached(false);
        mayStart = status === 'cut-off' && performance.now() - crashedAt > restartPauseMs;
        if (status === 'cut-off') crashedAt = performance.now();
      }
    } catch (error) {
      if (!signal.aborted) onEvent(failureEvent(error));
    }
    await sleep(reattachMs, undefined, { signal }).catch(() => {});
  }
}
