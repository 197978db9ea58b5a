import type { Language } from '../languages/contract/language.js';
import type { Placement } from '../languages/contract/toolchain.js';
import type { Box } from '../sandbox/contract.js';
import type { CallResult, Evaluation, Worker } from './worker-contract.js';
import { WorkerProcess } from './worker-process.js';
import { resultOfDeath, toCallResult } from './worker-results.js';
import type { Workplace } from './workplace.js';

const defaultLimitMs = 1000;
/** What is left of a request is sent again after each death, so requests stay small. */
const evaluationsPerRequest = 500;

/** Nothing starts until the first evaluation. */
export function startWorker(workplace: Workplace, language: Language, placement: Placement): Worker {
  return new SandboxedWorker(workplace, language, placement);
}

class SandboxedWorker implements Worker {
  private box?: Box;
  private process?: WorkerProcess;
  private queue: Promise<unknown> = Promise.resolve();
  private closed = false;

  constructor(
    private readonly workplace: Workplace,
    private readonly language: Language,
    private readonly placement: Placement,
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
      const { box, process } = await this.ready();
      const sent = waiting.slice(0, evaluationsPerRequest).map(({ evaluation }) => evaluation);
      const { results, death } = await process.send({ evaluations: sent, importLimitMs });
      this.throwIfEnded();
      for (const [position, { index }] of waiting.splice(0, results.length).entries()) {
        const result = results[position];
        if (result) answers[index] = toCallResult(result, box, workplace);
      }
      const [culprit] = waiting;
      if (!death || !culprit) continue;
      const result = resultOfDeath(death, culprit.evaluation.limitMs, box, workplace);
      waiting = waiting.filter(({ index, evaluation }) => {
        const importsIt = evaluation.imports.some(({ module }) => module === death.importing);
        if (index === culprit.index || !death.started || importsIt) answers[index] = result;
        return !answers[index];
      });
    }
    return answers;
  }

  private async ready(): Promise<{ box: Box; process: WorkerProcess }> {
    const { project, sandbox, toolchain, layer } = this.workplace;
    this.throwIfEnded();
    const probes = await this.language.probes();
    this.box ??= await sandbox.open({ root: project.root, layer, readable: toolchain.readable });
    this.throwIfEnded();
    if (!this.process || this.process.ended) {
      const command = probes.workerCommand(this.box, toolchain, this.placement);
      this.process = new WorkerProcess(this.box, command, this.workplace);
    }
    return { box: this.box, process: this.process };
  }

  private throwIfEnded(): void {
    this.workplace.signal?.throwIfAborted();
    if (this.closed) throw new Error('The worker has been closed.');
  }
}
