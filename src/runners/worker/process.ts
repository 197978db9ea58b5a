// Talks to one process of a worker program, and reads its replies and its death as results.

import { constants } from 'node:os';
import type { Failure } from '../../contracts/results.js';
import type { RunEnvironment, WarmLease } from '../../contracts/runner.js';
import type { Box, Exit } from '../../contracts/sandbox.js';
import type { Exploration, ExploreRequest } from '../../contracts/scenarios.js';
import type { CallOutcome, CallResult } from '../../contracts/worker.js';
import type { Channel } from '../../sandbox/channel.js';
import { cleanText, toFailure } from '../process/failure.js';
import { effectText } from '../process/probe-log.js';
import { toExploration, toWorkerReply, type WorkerRequest, type WorkerResult } from './protocol.js';

interface Death {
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
/** A runner may first have to migrate its test database. */
const longestStartMs = 300_000;

/** One process of a worker program until it dies, or one job of a warm process. */
export class WorkerProcess {
  private started = false;
  private isBusy = false;
  private stopping?: Promise<void>;

  constructor(
    readonly box: Box,
    private readonly channel: Channel,
    readonly lease?: WarmLease,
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

  async explore(request: ExploreRequest, importLimitMs: number): Promise<Exploration> {
    const { channel, box } = this;
    const silence = setTimeout(channel.running.stop, longestStartMs + 2 * request.limitMs);
    channel.send({ explore: request, importLimitMs });
    const found = await channel.next(toExploration).finally(() => clearTimeout(silence));
    if (!found) {
      const cause = cleanText(describeExit(await channel.running.exit), box)
        .trim()
        .split('\n')
        .at(-1);
      return { scenarios: [], reason: `its runner ended while Ghost tried it (${cause})` };
    }
    this.started = true;
    const holdsNoSecret = (text: string) => box.env.mask(text) === text;
    const scenarios = found.scenarios.filter((one) => holdsNoSecret(JSON.stringify(one)));
    return { scenarios, isHarmful: found.isHarmful, reason: found.reason && cleanText(found.reason, box) };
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

export function toCallResult(reported: WorkerResult, box: Box, runEnvironment: RunEnvironment): CallResult {
  const result = withoutSecrets(reported, box);
  const effect = result.effect && { effect: effectText(result.effect, box) };
  const look = result.look && { look: effectText(result.look, box) };
  return { ...result, ...effect, ...look, outcome: toOutcome(result.outcome, box, runEnvironment) };
}

/** The result of the evaluation during which the process died. */
export function resultOfDeath(death: Death, limitMs: number, box: Box, interpreter: string): CallResult {
  const cause = cleanText(describeExit(death.exit), box);
  if (!death.started) {
    const message = `Ghost's worker did not start: ${cause}`;
    const environment = `${message}\nRun \`ghost doctor\` to check ${interpreter}.`;
    return failedImport({ kind: 'crash', message, frames: [], environment });
  }
  if (death.importing !== undefined) {
    const what = death.hung ? 'did not finish.' : `ended the process: ${cause}`;
    const message = `Importing ${death.importing} ${what}`;
    return failedImport({ kind: death.hung ? 'timeout' : 'crash', message, frames: [] });
  }
  const message = `The call ended the process: ${cause}`;
  return {
    outcome: death.hung ? { status: 'timed-out', limitMs } : { status: 'crashed', message },
    branches: [],
  };
}

/** What a call gave or compared goes into tests and into the inputs of later calls, where a secret must not. */
function withoutSecrets(result: WorkerResult, box: Box): WorkerResult {
  const { observation, compared, patterns, ...rest } = result;
  const text = JSON.stringify([observation, compared, patterns]);
  return box.env.mask(text) === text ? result : { ...rest, effect: rest.effect ?? 'uses a secret of .env' };
}

function toOutcome(outcome: WorkerResult['outcome'], box: Box, runEnvironment: RunEnvironment): CallOutcome {
  if (outcome.status === 'returned') return { ...outcome, shown: cleanText(outcome.shown, box) };
  if (outcome.status === 'crashed') return { ...outcome, message: cleanText(outcome.message, box) };
  if (outcome.status === 'timed-out') return outcome;
  const { error, ...rest } = outcome;
  return { ...rest, failure: toFailure(error, box, runEnvironment) };
}

function failedImport(failure: Failure): CallResult {
  return { outcome: { status: 'unusable', stage: 'import', failure }, branches: [] };
}

function describeExit(exit: Exit): string {
  if (exit.status === 'out-of-memory' || exit.output.includes('out of memory'))
    return 'it ran out of memory.';
  if (exit.status === 'too-much-output') return 'it wrote too much.';
  const status = exit.status === 'exited' ? `it exited with status ${exit.code}.` : 'it was stopped.';
  return `${status}\n${exit.output.slice(-1000)}`;
}
