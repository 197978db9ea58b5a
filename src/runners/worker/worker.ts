// The `Worker` for interpreted languages: a process in the sandbox, replaced whenever it dies.

import { needed } from '../../contracts/language.js';
import { type RunEnvironment, withAccess } from '../../contracts/runner.js';
import type { Box, Command } from '../../contracts/sandbox.js';
import type { Placement } from '../../contracts/test-syntax.js';
import type { Values } from '../../contracts/values.js';
import type { CallResult, Evaluation, SymbolCall, Worker } from '../../contracts/worker.js';
import { findLanguage } from '../../languages/registry.js';
import { Channel } from '../../sandbox/channel.js';
import { workerProgram } from '../warm/programs.js';
import { resultOfDeath, toCallResult, WorkerProcess } from './process.js';
import { workerSettings } from './protocol.js';
import { writeCall } from './write-call.js';

const defaultLimitMs = 1000;
/** What is left of a request is sent again after each death, so requests stay small. */
const evaluationsPerRequest = 500;

/** Nothing starts until the first evaluation. With variables of its own, it is never a warm one. */
export function startWorker(
  runEnvironment: RunEnvironment,
  placement: Placement,
  env?: Command['env'],
): Worker {
  const chosen = env ? { ...runEnvironment, warmRunners: undefined } : runEnvironment;
  return new SandboxedWorker(chosen, placement, env);
}

/** Closes the worker afterwards. */
export function evaluateOnce(worker: Worker, evaluations: Evaluation[]): Promise<CallResult[]> {
  return worker.evaluate(evaluations).finally(() => worker.close());
}

class SandboxedWorker implements Worker {
  private box?: Box;
  private values?: Values;
  private process?: WorkerProcess;
  /** The run environment, with what the setup command made. */
  private prepared?: RunEnvironment;
  private queue: Promise<unknown> = Promise.resolve();
  private closed = false;

  constructor(
    private readonly runEnvironment: RunEnvironment,
    private readonly placement: Placement,
    private readonly env?: Command['env'],
  ) {}

  call(calls: SymbolCall[]): Promise<CallResult[]> {
    return this.enqueue(async () => this.evaluateBatch(await this.writeSource(calls)));
  }

  evaluate(evaluations: Evaluation[]): Promise<CallResult[]> {
    return this.enqueue(() => this.evaluateBatch(evaluations));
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

  private enqueue(job: () => Promise<CallResult[]>): Promise<CallResult[]> {
    const results = this.queue.then(job);
    this.queue = results.catch(() => undefined);
    return results;
  }

  /** The worker programs are interpreters, so a structured call reaches them as source. */
  private async writeSource(calls: SymbolCall[]): Promise<Evaluation[]> {
    if (!calls[0]) return [];
    this.values ??= await needed(findLanguage(calls[0].invocation.call.symbol.file)?.values?.());
    const syntax = { values: this.values, placement: this.placement };
    return calls.map((call) => {
      const { mutant, limitMs, trace, chance } = call;
      const { imports, setup, expression, expected } = writeCall(syntax, call);
      return { imports, setup, expression, expected, mutant, limitMs, trace, chance };
    });
  }

  private async evaluateBatch(evaluations: Evaluation[]): Promise<CallResult[]> {
    const { runEnvironment } = this;
    const importLimitMs = runEnvironment.project.config.tests.timeout_seconds * 1000;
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

  private async ready(): Promise<WorkerProcess> {
    this.throwIfEnded();
    if (this.process && !this.process.ended) return this.process;
    await this.process?.stop();
    const { services, signal } = this.runEnvironment;
    this.prepared ??= withAccess(this.runEnvironment, await services?.prepare({ isWorker: true, signal }));
    const borrowed = this.process ? undefined : await this.borrow(this.prepared);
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
    const { project, sandbox, toolchain, layer, background, signal } = runEnvironment;
    this.box ??= await sandbox.open({ root: project.root, layer, readable: toolchain.readable });
    const command = needed(toolchain.workerCommand)(this.box, this.placement);
    const running = this.box.start(
      { ...command, env: { ...command.env, ...this.env } },
      { timeMs: Number.MAX_SAFE_INTEGER, background, signal },
    );
    return new WorkerProcess(this.box, new Channel(running));
  }

  private throwIfEnded(): void {
    this.runEnvironment.signal?.throwIfAborted();
    if (this.closed) throw new Error('The worker has been closed.');
  }
}
