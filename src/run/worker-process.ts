import { constants } from 'node:os';
import { createInterface } from 'node:readline';
import type { Box, Command, Exit, Running } from '../sandbox/contract.js';
import { toWorkerReply, type WorkerRequest, type WorkerResult } from './worker-protocol.js';
import type { Workplace } from './workplace.js';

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

/** One process of a worker program, until it dies. */
export class WorkerProcess {
  private readonly running: Running;
  private readonly lines: AsyncIterator<string>;
  private started = false;
  ended = false;

  constructor(box: Box, command: Command, { background, signal }: Workplace) {
    this.running = box.start(command, { timeMs: Number.MAX_SAFE_INTEGER, background, signal });
    this.lines = createInterface({ input: this.running.replies })[Symbol.asyncIterator]();
    void this.running.exit.then(() => {
      this.ended = true;
    });
  }

  /** After a death, `results` ends just before the evaluation that caused it. */
  async send(request: WorkerRequest): Promise<{ results: WorkerResult[]; death?: Death }> {
    const results: WorkerResult[] = [];
    let hung = false;
    let importing: string | undefined;
    const giveUp = () => {
      hung = true;
      this.running.stop();
    };
    // The program keeps its own limits, in time that it really had. This is for when it cannot.
    const longest = Math.max(request.importLimitMs, ...request.evaluations.map(({ limitMs }) => limitMs));
    const silence = setTimeout(giveUp, Math.min(60_000 + 4 * longest, 2 ** 31 - 1));
    this.running.input.write(`${JSON.stringify(request)}\n`);
    try {
      while (results.length < request.evaluations.length) {
        const line = await this.lines.next();
        if (line.done) {
          const exit = await this.running.exit;
          hung ||= exit.status === 'exited' && exit.code === endedByCpuTimer;
          return { results, death: { exit, started: this.started, hung, importing } };
        }
        const reply = hung ? undefined : toWorkerReply(line.value);
        if (reply) silence.refresh();
        if (reply?.type === 'ready') this.started = true;
        else if (reply?.type === 'importing') importing = reply.module;
        else if (reply?.type === 'result') results.push(reply.result);
        else if (reply?.type === 'hung') giveUp();
      }
      return { results };
    } finally {
      clearTimeout(silence);
    }
  }

  async stop(): Promise<void> {
    this.running.stop();
    await this.running.exit;
  }
}
