// Runs evaluations in one kind of worker program: a process in the sandbox, replaced whenever it dies.

import { withLayer } from '../../analyse/source-context.js';
import { needed } from '../../contracts/language.js';
import { type RunEnvironment, type WorkerInRunner, withAccess } from '../../contracts/runner.js';
import type { Box, Command } from '../../contracts/sandbox.js';
import type { Exploration, ExploreRequest } from '../../contracts/scenarios.js';
import type { Placement } from '../../contracts/test-syntax.js';
import type { CallResult, Evaluation } from '../../contracts/worker.js';
import { Channel } from '../../sandbox/channel.js';
import { workerProgram } from '../warm/programs.js';
import { resultOfDeath, toCallResult, WorkerProcess } from './process.js';
import { workerSettings } from './protocol.js';

const defaultLimitMs = 1000;
/** What is left of a request is sent again after each death, so requests stay small. */
const evaluationsPerRequest = 500;
/** There an import waits for the runner's compilers, and with them for a processor. */
const importSlowdownInRunner = 4;

export interface EvaluatorOptions {
  /** Without it, the program is the bare worker. */
  inRunner?: WorkerInRunner;
  env?: Command['env'];
}

/** It takes one request at a time. */
export class Evaluator {
  private box?: Box;
  private process?: WorkerProcess;
  /** The run environment, with what the setup command made. */
  private prepared?: RunEnvironment;
  private closed = false;

  constructor(
    private readonly runEnvironment: RunEnvironment,
    private readonly placement: Placement,
    private readonly options: EvaluatorOptions,
  ) {}

  async evaluate(evaluations: Evaluation[]): Promise<CallResult[]> {
    const { runEnvironment } = this;
    const { importLimitMs } = this;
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
      await runEnvironment.giveWay?.();
      this.throwIfEnded();
      for (const [position, { index }] of waiting.splice(0, results.length).entries()) {
        const result = results[position];
        if (result) answers[index] = toCallResult(result, box, runEnvironment);
      }
      const [culprit] = waiting;
      // A warm process's death may come of its age, so a process of this worker's own has to die of the same call.
      if (!death || !culprit || (process.lease && !death.hung)) continue;
      const result = resultOfDeath(
        death,
        culprit.evaluation.limitMs,
        box,
        runEnvironment.toolchain.interpreter,
      );
      waiting = waiting.filter(({ index, evaluation }) => {
        const importsIt = evaluation.imports.some(({ module }) => module === death.importing);
        if (index === culprit.index || !death.started || importsIt) answers[index] = result;
        return !answers[index];
      });
    }
    return answers;
  }

  async explore(request: ExploreRequest): Promise<Exploration> {
    const found = await (await this.ready()).explore(request, this.importLimitMs);
    await this.runEnvironment.giveWay?.();
    this.throwIfEnded();
    return found;
  }

  private get importLimitMs(): number {
    const slowdown = this.options.inRunner ? importSlowdownInRunner : 1;
    return slowdown * this.runEnvironment.project.config.tests.timeout_seconds * 1000;
  }

  /** The next evaluation starts another. */
  async stop(): Promise<void> {
    await this.process?.stop();
  }

  /** `pending` settles when the evaluations under way have ended. */
  async close(pending?: Promise<unknown>): Promise<void> {
    this.closed = true;
    await this.stop();
    await pending;
    // One that was still being started.
    await this.stop();
    const { box } = this;
    this.box = undefined;
    await box?.close();
  }

  private async ready(): Promise<WorkerProcess> {
    this.throwIfEnded();
    if (this.process && !this.process.ended) return this.process;
    await this.process?.stop();
    const { services, signal } = this.runEnvironment;
    const { inRunner, env } = this.options;
    const isWorker = !inRunner?.usesServices;
    this.prepared ??= withAccess(this.runEnvironment, await services?.prepare({ isWorker, signal }));
    const borrowed = this.process || inRunner || env ? undefined : await this.borrow(this.prepared);
    this.process = borrowed ?? (await this.start(this.prepared));
    this.throwIfEnded();
    return this.process;
  }

  private async borrow(runEnvironment: RunEnvironment): Promise<WorkerProcess | undefined> {
    const { placement } = this;
    const program = workerProgram(runEnvironment.toolchain, placement);
    const describeJob = (box: Box) => workerSettings(box, placement);
    const lease =
      program &&
      (await runEnvironment.warmRunners?.lend(runEnvironment, program, describeJob, { queues: false }));
    return lease && new WorkerProcess(lease.box, lease.channel, lease);
  }

  private async start(runEnvironment: RunEnvironment): Promise<WorkerProcess> {
    const { project, sandbox, toolchain, background, signal } = runEnvironment;
    const { inRunner, env } = this.options;
    const { layer } = inRunner ? withLayer(runEnvironment, inRunner.layer) : runEnvironment;
    this.box ??= await sandbox.open({ root: project.root, layer, readable: toolchain.readable });
    const command = inRunner?.command(this.box) ?? needed(toolchain.workerCommand)(this.box, this.placement);
    const running = this.box.start(
      { ...command, env: { ...command.env, ...env } },
      { timeMs: Number.MAX_SAFE_INTEGER, background, signal },
    );
    return new WorkerProcess(this.box, new Channel(running));
  }

  private throwIfEnded(): void {
    this.runEnvironment.signal?.throwIfAborted();
    if (this.closed) throw new Error('The worker has been closed.');
  }
}
