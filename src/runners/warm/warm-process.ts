// One sandboxed process that stays started between saves, and takes job after job, or only one if it is `singleUse`.
//
// Its side of the exchange is in node/sandboxed/warm.cjs and python/sandboxed/ghost_warm.py. It says `waiting` once.
// Then it answers each `begin` with `stale`, or with `begun` and later `ended`. In between, a runner takes `cancel`,
// and a worker takes evaluations up to an `end`.
import * as z from 'zod';
import type { RunEnvironment, WarmLease, WarmProgram } from '../../contracts/runner.js';
import type { Box, Exit, Layer, LineChannel } from '../../contracts/sandbox.js';
import { errorMessage } from '../../project/error.js';
import { Channel, openScratchLog } from '../../sandbox/channel.js';
import { openBuildCache } from '../process/build-cache.js';
import { FileSync, type FileUpdate } from './file-sync.js';

export interface BeginMessage {
  type: 'begin';
  root: string;
  files: FileUpdate[];
  job: object;
}

const replySchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('waiting') }),
  z.object({ type: z.literal('begun') }),
  /** Something that it cannot load again has changed. */
  z.object({ type: z.literal('stale'), reason: z.string() }),
  /** `spent` says what the job left behind that the next one could meet. */
  z.object({ type: z.literal('ended'), code: z.int(), spent: z.string().nullish() }),
]);

export type WarmReply = z.infer<typeof replySchema>;

const toReply = (message: unknown) => replySchema.safeParse(message).data;

export interface WarmListener {
  onDeath(exit: Exit, state: WarmProcess['state']): void;
  onSpent(reason: string): void;
}

/** What it takes to open a box. */
export type WarmOptions = Pick<RunEnvironment, 'project' | 'sandbox' | 'services'>;

type Started = Pick<WarmLease, 'box' | 'channel' | 'report'>;

const startLimitMs = 60_000;
const retryMs = 60_000;
const answerLimitMs = 10_000;
/** How long a cancelled job has to wind down, which is quicker than starting over. */
const graceMs = 500;

export class WarmProcess {
  readonly files: FileSync;
  state: 'starting' | 'waiting' | 'working' | 'failed' | 'gone' = 'starting';
  /** Settles when the present job has ended. */
  jobEnded: Promise<void> = Promise.resolve();
  /** Of the `ServiceAccess` that it was started for. */
  accessKey?: string;
  /** Where each job's services are plugged in. */
  private socketFolder = '';
  private readonly aborter = new AbortController();
  private readonly opened: Promise<Started | undefined>;
  private started?: Started;
  private sizeAtRest = 0;
  private isOutdated = false;
  private closing?: Promise<void>;

  constructor(
    options: WarmOptions,
    readonly program: WarmProgram,
    private readonly listener: WarmListener,
  ) {
    this.files = new FileSync(options.project.root);
    const box = this.openBox(options);
    // What keeps a box from opening is reported by the run that needs one.
    this.opened = box.then((opened) => this.start(opened)).catch(() => undefined);
    void this.awaitReady();
  }

  get showsEdits(): boolean {
    return this.started?.box.showsEdits ?? false;
  }

  /** Its view has been asked nothing about the project, so it will show the files as they are when the job begins. */
  get hasBlankView(): boolean {
    return this.program.singleUse?.readsAhead === false && this.showsEdits;
  }

  get hasOldSettings(): boolean {
    return this.started?.box.env.isOutdated() ?? false;
  }

  /** Nothing if it turns out to be out of date. The caller has seen that it is `waiting`. */
  async begin(
    { layer = new Map(), signal, access }: RunEnvironment,
    describeJob: (box: Box) => object,
  ): Promise<WarmLease | undefined> {
    const started = this.started as Started;
    const { channel } = started;
    const endJob = this.markWorking(channel, signal);
    let disconnect: (() => Promise<void>) | undefined;
    try {
      disconnect = await access?.connect(this.socketFolder);
    } catch (error) {
      endJob();
      throw error;
    }
    const refusal = await this.offerJob(started, layer, describeJob(started.box));
    if (refusal) {
      await disconnect?.();
      endJob(refusal);
      return undefined;
    }
    const { singleUse } = this.program;
    let spent = singleUse ? undefined : 'its job was cut short';
    const finish = async () => {
      const reply = await channel.next(toReply);
      if (!reply) await channel.running.exit;
      if (reply?.type !== 'ended') return undefined;
      if (!singleUse) spent = reply.spent || (await this.findLeftovers(started));
      return reply.code;
    };
    const release = async () => {
      if (singleUse) {
        this.retire();
        // What a test left running ends with the run, as in a cold one.
        channel.running.stop();
      }
      await disconnect?.();
      endJob(spent);
    };
    return { ...started, finish, release };
  }

  /** It takes no further job, and goes once the present one has ended. */
  retire(): void {
    this.isOutdated = true;
    if (this.state !== 'working') this.state = 'gone';
  }

  close(): Promise<void> {
    this.state = 'gone';
    this.aborter.abort();
    this.closing ??= this.opened.then(async (started) => {
      await started?.report.close();
      await started?.box.close();
    });
    return this.closing;
  }

  private async openBox({ project, sandbox, services }: WarmOptions): Promise<Box> {
    const { isWorker, toolchain } = this.program;
    const access = await services?.prepare({ asWritten: !isWorker, isWorker, signal: this.aborter.signal });
    this.accessKey = access?.key;
    // Between jobs its ports lead nowhere.
    const unplugged = access?.sandbox(async (folder) => {
      this.socketFolder = folder;
      return async () => {};
    });
    const cache = toolchain.builds ? await openBuildCache(project) : undefined;
    return (unplugged ?? sandbox).open({ root: project.root, readable: toolchain.readable, cache });
  }

  private async start(box: Box): Promise<Started> {
    try {
      const report = await openScratchLog(box);
      const rests = () => this.state === 'waiting';
      const running = box.start(this.program.command(box, report.path), {
        timeMs: Number.MAX_SAFE_INTEGER,
        rests,
      });
      void running.exit.then((exit) => {
        if (exit.status !== 'stopped')
          this.listener.onDeath({ ...exit, output: box.env.mask(exit.output) }, this.state);
        if (this.state !== 'starting' && this.state !== 'failed') this.retire();
      });
      this.started = { box, report, channel: new Channel(running) };
      return this.started;
    } catch (error) {
      await box.close();
      throw error;
    }
  }

  private async awaitReady(): Promise<void> {
    const channel = (await this.opened)?.channel;
    const isUp = channel && (await this.awaitReply(channel, startLimitMs))?.type === 'waiting';
    if (isUp) this.sizeAtRest = await channel.running.size();
    if (this.state === 'starting') this.state = isUp ? 'waiting' : 'failed';
    // Until then it holds its place, so that a broken configuration does not cost a start at every save.
    if (!isUp) setTimeout(() => this.retire(), retryMs).unref();
  }

  /** Gives the reason if it does not take the job. */
  private async offerJob(
    { box, channel, report }: Started,
    layer: Layer,
    job: object,
  ): Promise<string | undefined> {
    try {
      const files = this.files.takeUpdates(box, layer);
      if (!files) return 'a changed file is a link, or very large';
      await report.clear();
      channel.send({ type: 'begin', root: box.root, files, job } satisfies BeginMessage);
    } catch (error) {
      return errorMessage(error);
    }
    const reply = await this.awaitReply(channel, answerLimitMs);
    if (reply?.type === 'begun') return undefined;
    return (reply?.type === 'stale' && reply.reason) || 'it did not answer';
  }

  private async findLeftovers({ box, channel }: Started): Promise<string | undefined> {
    if (!box.countsWrites) return 'this sandbox cannot tell what a job wrote';
    return (await channel.running.size()) > this.sizeAtRest ? 'a job left a process running' : undefined;
  }

  /** Gives the function that ends the job. With a reason, that also ends the process. */
  private markWorking(channel: LineChannel, signal: AbortSignal | undefined): (spent?: string) => void {
    let timer: NodeJS.Timeout | undefined;
    const windDown = () => {
      timer = setTimeout(() => channel.running.stop(), this.program.singleUse ? 0 : graceMs);
    };
    let free: () => void;
    this.state = 'working';
    this.jobEnded = new Promise((resolve) => {
      free = resolve;
    });
    signal?.addEventListener('abort', windDown);
    return (spent) => {
      if (spent) this.listener.onSpent(spent.slice(0, 300));
      signal?.removeEventListener('abort', windDown);
      clearTimeout(timer);
      if (this.state === 'working') this.state = spent || this.isOutdated ? 'gone' : 'waiting';
      free();
    };
  }

  private async awaitReply(channel: LineChannel, limitMs: number) {
    const timer = setTimeout(() => channel.running.stop(), limitMs);
    const reply = await channel.next(toReply);
    clearTimeout(timer);
    return reply;
  }
}
