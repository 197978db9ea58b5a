import { constants } from 'node:os';
import type { Box, Exit } from '../../contracts/sandbox.js';
import type { Channel } from '../process/channel.js';
import type { Lease } from '../warm/resident.js';
import { toWorkerReply, type WorkerRequest, type WorkerResult } from './protocol.js';

export interface Death {
  exit: Exit;
  /** False when the program itself could not start. */
  started: boolean;
  hung: boolean;
  /** The module that it was importing. */
  importing?: string;
}

/** A worker program may leave it to the kernel's CPU timer to end code that it cannot interrupt. */
const endedByCpuTimer = 128 + constants.signals.SIGPROF;
const endLimitMs = 2000;

/** One process of a worker program until it dies, or one job of a resident. */
export class WorkerProcess {
  private started = false;
  private isBusy = false;
  private stopping?: Promise<void>;

  constructor(
    readonly box: Box,
    private readonly channel: Channel,
    readonly lease?: Lease,
  ) {}

  get ended(): boolean {
    return this.channel.ended || this.stopping !== undefined;
  }

  /** After a death, `results` ends just before the evaluation that caused it. */
  async send(request: WorkerRequest): Promise<{ results: WorkerResult[]; death?: Death }> {
    const { running } = this.channel;
    const results: WorkerResult[] = [];
    let hung = false;
    let importing: string | undefined;
    const giveUp = () => {
      hung = true;
      running.stop();
    };
    // The program keeps its own limits, in time that it really had. This is for when it cannot.
    const longest = Math.max(request.importLimitMs, ...request.evaluations.map(({ limitMs }) => limitMs));
    const silence = setTimeout(giveUp, Math.min(60_000 + 4 * longest, 2 ** 31 - 1));
    this.isBusy = true;
    this.channel.send(request);
    try {
      while (results.length < request.evaluations.length) {
        const reply = await this.channel.next((message) => (hung ? undefined : toWorkerReply(message)));
        if (!reply) {
          const exit = await running.exit;
          hung ||= exit.status === 'exited' && exit.code === endedByCpuTimer;
          return { results, death: { exit, started: this.started, hung, importing } };
        }
        silence.refresh();
        if (reply.type === 'ready') this.started = true;
        else if (reply.type === 'importing') importing = reply.module;
        else if (reply.type === 'result') results.push(reply.result);
        else giveUp();
      }
      return { results };
    } finally {
      this.isBusy = false;
      clearTimeout(silence);
    }
  }

  stop(): Promise<void> {
    this.stopping ??= this.end();
    return this.stopping;
  }

  private async end(): Promise<void> {
    const { channel, lease } = this;
    if (lease && !this.isBusy) {
      channel.send({ type: 'end' });
      const limit = setTimeout(channel.running.stop, endLimitMs);
      await lease.finish();
      clearTimeout(limit);
    } else {
      channel.running.stop();
      await channel.running.exit;
    }
    await lease?.release();
  }
}
