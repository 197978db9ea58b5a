// Drives the daemon of an edited project, and tells when it is idle.
import { once } from 'node:events';
import { utimesSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Request } from '../../../../src/pipeline/requests/contract.js';
import { type Line, readLines, send } from '../../../../src/serve/socket/wire.js';
import { findDaemon } from '../../../../src/state/daemon-record.js';
import { type Daemon, startDaemon } from '../../daemon.js';

/** A module that no step edits, and the name of its function. */
export const sentinel = 'still';

/** Only for a save that the watcher took as part of git's work, which gets no answer. */
const touchAgainMs = 500;
const patienceMs = 120_000;

export class WatchingGhost {
  /** The messages of its `error` events. */
  readonly errors: string[] = [];
  /** All that it has said, for the report of a failure. */
  readonly events: object[] = [];
  private daemon?: Daemon;
  private onEvent: Parameters<Daemon['on']>[0] = () => {};
  /** A run that is interrupted leaves no daemon behind. */
  private readonly abandon = () => void this.daemon?.stop();

  constructor(
    private readonly command: string,
    private readonly root: string,
    private readonly sentinelPath: string,
  ) {}

  async start(): Promise<void> {
    this.daemon = startDaemon(this.command, this.root);
    process.once('exit', this.abandon);
    this.daemon.on((event) => {
      if (event.type === 'error') this.errors.push(event.message ?? '');
      if (event.type !== 'progress' && event.file !== this.sentinelPath) this.events.push(event);
      this.onEvent(event);
    });
    await this.daemon.next('ready');
  }

  async stop(signal?: NodeJS.Signals): Promise<void> {
    process.off('exit', this.abandon);
    await this.daemon?.stop(signal);
    this.daemon = undefined;
  }

  /** As an editor does. */
  async ask(request: Request): Promise<void> {
    const socket = connect(findDaemon(this.root)?.socket ?? '');
    await once(socket, 'connect');
    socket.setTimeout(patienceMs, () => socket.destroy());
    send(socket, request);
    for await (const text of readLines(socket)) {
      const line: Line = JSON.parse(text);
      if ('error' in line) throw new Error(`Ghost refused to ${request.kind}: ${line.error.message}`);
      if ('reply' in line) return;
    }
    throw new Error(`Ghost did not answer the request "${request.kind}".`);
  }

  /**
   * A step that gives Ghost nothing to do, such as a commit, brings no `idle` event. So a request that runs no test
   * waits until all changes are read, and then a save that changes nothing brings an `idle` once both lanes are done.
   */
  async waitUntilIdle(): Promise<void> {
    await this.ask({ kind: 'impact', symbol: sentinel });
    let isSeen = false;
    const idle = new Promise<true>((resolve) => {
      this.onEvent = ({ type, file }) => {
        if (type === 'skipped' && file === this.sentinelPath) isSeen = true;
        if (type === 'idle' && isSeen) resolve(true);
      };
    });
    for (let waitedMs = 0; waitedMs < patienceMs; waitedMs += touchAgainMs) {
      if (!isSeen) utimesSync(join(this.root, this.sentinelPath), new Date(), new Date());
      if (await Promise.race([idle, sleep(touchAgainMs, false)])) return;
    }
    throw new Error(`Ghost was not idle after ${patienceMs / 1000} s.`);
  }
}
