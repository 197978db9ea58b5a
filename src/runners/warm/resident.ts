import type { RunEnvironment } from '../../contracts/run-environment.js';
import type { Box, Command, Exit, Layer } from '../../contracts/sandbox.js';
import type { Toolchain } from '../../contracts/toolchain.js';
import { messageOf } from '../../project/error.js';
import { Channel } from '../process/channel.js';
import { openScratchLog, type ScratchLog } from '../process/scratch-log.js';
import { Patches } from './patches.js';
import { type Begin, toResidentReply } from './protocol.js';

/** A test runner or a worker that can stay for many jobs. */
export interface Program {
  toolchain: Toolchain;
  /** Of one toolchain's programs, those with the same name can stand in for each other. */
  name: string;
  /** How many to keep. */
  count: number;
  isWorker?: boolean;
  command(box: Box, report: string): Command;
}

export interface Listener {
  onDeath(exit: Exit, state: Resident['state']): void;
  onSpent(reason: string): void;
}

interface Started {
  box: Box;
  channel: Channel;
  report: ScratchLog;
}

/** One job of a resident. */
export interface Lease extends Started {
  /** Waits for the job's end, and gives its exit code; nothing if the process died instead. */
  finish(): Promise<number | undefined>;
  /** Hands it back, after `finish`, once its report has been read. */
  release(): Promise<void>;
}

const startLimitMs = 60_000;
const retryMs = 60_000;
const answerLimitMs = 10_000;
/** How long a cancelled job has to wind down, which is quicker than starting over. */
const graceMs = 500;

/** One sandboxed process that is kept warm between saves. */
export class Resident {
  readonly patches: Patches;
  state: 'starting' | 'waiting' | 'working' | 'failed' | 'gone' = 'starting';
  /** Settles when the present job has ended. */
  turn: Promise<void> = Promise.resolve();
  /** Of the `Access` that it was started for. */
  accessKey?: string;
  /** Where each job's services are plugged in. */
  private socketFolder = '';
  private readonly leaving = new AbortController();
  private readonly opened: Promise<Started | undefined>;
  private started?: Started;
  private sizeAtRest = 0;
  private isOutdated = false;
  private closing?: Promise<void>;

  constructor(
    runEnvironment: Pick<RunEnvironment, 'project' | 'sandbox' | 'services'>,
    readonly program: Program,
    private readonly listener: Listener,
  ) {
    this.patches = new Patches(runEnvironment.project.root);
    const box = this.openBox(runEnvironment);
    // What keeps a box from opening is reported by the run that needs one.
    this.opened = box.then((opened) => this.start(opened)).catch(() => undefined);
    void this.awaitReady();
  }

  get showsEdits(): boolean {
    return this.started?.box.showsEdits ?? false;
  }

  get hasOldSettings(): boolean {
    return this.started?.box.env.isOutdated() ?? false;
  }

  /** Nothing if it turns out to be out of date. The caller has seen that it is `waiting`. */
  async begin(
    { layer = new Map(), signal, access }: RunEnvironment,
    jobIn: (box: Box) => object,
  ): Promise<Lease | undefined> {
    const started = this.started as Started;
    const { channel } = started;
    const endTurn = this.takeTurn(channel, signal);
    let disconnect: (() => Promise<void>) | undefined;
    try {
      disconnect = await access?.connect(this.socketFolder);
    } catch (error) {
      endTurn();
      throw error;
    }
    const refusal = await this.offer(started, layer, jobIn(started.box));
    if (refusal) {
      await disconnect?.();
      endTurn(refusal);
      return undefined;
    }
    let spent: string | undefined = 'its job was cut short';
    const finish = async () => {
      const reply = await channel.next(toResidentReply);
      if (!reply) await channel.running.exit;
      if (reply?.type !== 'ended') return undefined;
      spent = reply.spent || (await this.leftovers(started));
      return reply.code;
    };
    const release = async () => {
      await disconnect?.();
      endTurn(spent);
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
    this.leaving.abort();
    this.closing ??= this.opened.then(async (started) => {
      await started?.report.close();
      await started?.box.close();
    });
    return this.closing;
  }

  private async openBox({
    project,
    sandbox,
    services,
  }: Pick<RunEnvironment, 'project' | 'sandbox' | 'services'>): Promise<Box> {
    const { isWorker, toolchain } = this.program;
    const access = await services?.prepare({ asWritten: !isWorker, isWorker, signal: this.leaving.signal });
    this.accessKey = access?.key;
    // Between jobs its ports lead nowhere.
    const unplugged = access?.sandbox(async (folder) => {
      this.socketFolder = folder;
      return async () => {};
    });
    return (unplugged ?? sandbox).open({ root: project.root, readable: toolchain.readable });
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
    const isUp = channel && (await this.answer(channel, startLimitMs))?.type === 'waiting';
    if (isUp) this.sizeAtRest = await channel.running.size();
    if (this.state === 'starting') this.state = isUp ? 'waiting' : 'failed';
    // Until then it holds its place, so that a broken configuration does not cost a start at every save.
    if (!isUp) setTimeout(() => this.retire(), retryMs).unref();
  }

  /** Gives the reason if it does not take the job. */
  private async offer(
    { box, channel, report }: Started,
    layer: Layer,
    job: object,
  ): Promise<string | undefined> {
    try {
      const files = this.patches.take(box, layer);
      if (!files) return 'a changed file is a link, or very large';
      await report.clear();
      channel.send({ type: 'begin', root: box.root, files, job } satisfies Begin);
    } catch (error) {
      return messageOf(error);
    }
    const reply = await this.answer(channel, answerLimitMs);
    return reply?.type === 'begun'
      ? undefined
      : (reply?.type === 'stale' && reply.reason) || 'it did not answer';
  }

  private async leftovers({ box, channel }: Started): Promise<string | undefined> {
    if (!box.countsWrites) return 'this sandbox cannot tell what a job wrote';
    return (await channel.running.size()) > this.sizeAtRest ? 'a job left a process running' : undefined;
  }

  private takeTurn(channel: Channel, signal: AbortSignal | undefined): (spent?: string) => void {
    let timer: NodeJS.Timeout | undefined;
    const windDown = () => {
      timer = setTimeout(() => channel.running.stop(), graceMs);
    };
    let free: () => void;
    this.state = 'working';
    this.turn = new Promise((resolve) => {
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

  private async answer(channel: Channel, limitMs: number) {
    const timer = setTimeout(() => channel.running.stop(), limitMs);
    const reply = await channel.next(toResidentReply);
    clearTimeout(timer);
    return reply;
  }
}
