import type { Language } from '../languages/contract/language.js';
import { needed } from '../languages/contract/language.js';
import type { Probes } from '../languages/contract/probes.js';
import type { Placement } from '../languages/contract/toolchain.js';
import { workerSettings } from '../languages/worker-program.js';
import type { Box, Command } from '../sandbox/contract.js';
import { Channel } from './channel.js';
import { workerProgram } from './resident/programs.js';
import type { CallResult, Evaluation, Worker } from './worker-contract.js';
import { WorkerProcess } from './worker-process.js';
import { resultOfDeath, toCallResult } from './worker-results.js';
import { type Workplace, withAccess } from './workplace.js';

const defaultLimitMs = 1000;
/** What is left of a request is sent again after each death, so requests stay small. */
const evaluationsPerRequest = 500;

/** Nothing starts until the first evaluation. With variables of its own, it is never a warm one. */
export function startWorker(
  workplace: Workplace,
  language: Language,
  placement: Placement,
  env?: Command['env'],
): Worker {
  return new SandboxedWorker(
    env ? { ...workplace, residents: undefined } : workplace,
    language,
    placement,
    env,
  );
}

class SandboxedWorker implements Worker {
  private box?: Box;
  private process?: WorkerProcess;
  /** The workplace, with what the setup command made. */
  private prepared?: Workplace;
  private queue: Promise<unknown> = Promise.resolve();
  private closed = false;

  constructor(
    private readonly workplace: Workplace,
    private readonly language: Language,
    private readonly placement: Placement,
    private readonly env?: Command['env'],
  ) {}

  evaluate(evaluations: Evaluation[]): Promise<CallResult[]> {
    const results = this.queue.then(() => this.evaluateBatch(evaluations));
    this.queue = results.catch(() => undefined);
    return results;
  }

  async restart(): Promise<void> {
    await this.queue;
    await this.process?.stop();
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.process?.stop();
    await this.queue;
    // One that was still being started.
    await this.process?.stop();
    const { box } = this;
    this.box = undefined;
    await box?.close();
  }

  private async evaluateBatch(evaluations: Evaluation[]): Promise<CallResult[]> {
    const { workplace } = this;
    const importLimitMs = workplace.project.config.tests.timeout_seconds * 1000;
    const answers: CallResult[] = new Array(evaluations.length);
    let waiting = evaluations.map((evaluation, index) => ({
      index,
      evaluation: { ...evaluation, limitMs: evaluation.limitMs ?? defaultLimitMs },
    }));
    while (waiting.length > 0) {
      const process = await this.ready();
      const { box } = process;
      const sent = waiting.slice(0, evaluationsPerRequest).map(({ evaluation }) => evaluation);
      const { results, death } = await process.send({ evaluations: sent, importLimitMs });
      await workplace.giveWay?.();
      this.throwIfEnded();
      for (const [position, { index }] of waiting.splice(0, results.length).entries()) {
        const result = results[position];
        if (result) answers[index] = toCallResult(result, box, workplace);
      }
      const [culprit] = waiting;
      // A resident's death may come of its age, so a process of this worker's own has to die of the same call.
      if (!death || !culprit || (process.lease && !death.hung)) continue;
      const result = resultOfDeath(death, culprit.evaluation.limitMs, box, workplace);
      waiting = waiting.filter(({ index, evaluation }) => {
        const importsIt = evaluation.imports.some(({ module }) => module === death.importing);
        if (index === culprit.index || !death.started || importsIt) answers[index] = result;
        return !answers[index];
      });
    }
    return answers;
  }

  private async ready(): Promise<WorkerProcess> {
    this.throwIfEnded();
    if (this.process && !this.process.ended) return this.process;
    await this.process?.stop();
    const probes = await this.language.probes();
    const { services, signal } = this.workplace;
    this.prepared ??= withAccess(this.workplace, await services?.prepare({ isWorker: true, signal }));
    const borrowed = this.process ? undefined : await this.borrow(probes, this.prepared);
    this.process = borrowed ?? (await this.start(probes, this.prepared));
    this.throwIfEnded();
    return this.process;
  }

  private async borrow(probes: Probes, workplace: Workplace): Promise<WorkerProcess | undefined> {
    const { placement } = this;
    const program = workerProgram(workplace.toolchain, probes, placement);
    const jobIn = (box: Box) => workerSettings(box, placement);
    const lease = program && (await workplace.residents?.lend(workplace, program, jobIn, { queues: false }));
    return lease && new WorkerProcess(lease.box, lease.channel, lease);
  }

  private async start(probes: Probes, workplace: Workplace): Promise<WorkerProcess> {
    const { project, sandbox, toolchain, layer, background, signal } = workplace;
    this.box ??= await sandbox.open({ root: project.root, layer, readable: toolchain.readable });
    const command = needed(probes.workerCommand)(this.box, toolchain, this.placement);
    const running = this.box.start(
      { ...command, env: { ...command.env, ...this.env } },
      { timeMs: Number.MAX_SAFE_INTEGER, background, signal },
    );
    return new WorkerProcess(this.box, new Channel(running));
  }

  private throwIfEnded(): void {
    this.workplace.signal?.throwIfAborted();
    if (this.closed) throw new Error('The worker has been closed.');
  }
}
