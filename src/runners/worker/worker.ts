// The `Worker` for interpreted languages. It starts bare, and moves into the project's runner once that is seen to help.

import { needed } from '../../contracts/language.js';
import type { Failure } from '../../contracts/results.js';
import type { RunEnvironment, Toolchain, WorkerInRunner } from '../../contracts/runner.js';
import type { Command } from '../../contracts/sandbox.js';
import type { Exploration, ExploreRequest } from '../../contracts/scenarios.js';
import type { Placement } from '../../contracts/test-syntax.js';
import type { Values } from '../../contracts/values.js';
import type { CallResult, Evaluation, SymbolCall, Worker } from '../../contracts/worker.js';
import { findLanguage } from '../../languages/registry.js';
import { Evaluator, type EvaluatorOptions } from './evaluator.js';
import { writeCall } from './write-call.js';

/** Each costs a start of the runner. */
const mostVainTries = 2;
/** The failures that were the same inside the runner, which no later worker for that file need ask about. */
const sameInRunner = new WeakMap<Toolchain, Set<string>>();
/**
 * The workers of one source context share its placement, and follow the first that moves. Else two versions would differ
 * by what the runner's set-up does to one of them.
 */
const movedIntoRunner = new WeakSet<Placement>();

/** Nothing starts until the first evaluation. With variables of its own, it is never a warm one. */
export function startWorker(
  runEnvironment: RunEnvironment,
  placement: Placement,
  env?: Command['env'],
): Worker {
  const inRunner = runEnvironment.toolchain.workerInRunner?.(placement);
  return new SandboxedWorker(runEnvironment, placement, { inRunner, env });
}

/** For an answer that is of use only if it comes before the runner's. */
export function startBareWorker(runEnvironment: RunEnvironment, placement: Placement): Worker {
  return new SandboxedWorker(runEnvironment, placement, {});
}

/** Closes the worker afterwards. */
export function evaluateOnce(worker: Worker, evaluations: Evaluation[]): Promise<CallResult[]> {
  return worker.evaluate(evaluations).finally(() => worker.close());
}

class SandboxedWorker implements Worker {
  private readonly bare: Evaluator;
  private readonly inRunner?: { program: WorkerInRunner; evaluator: Evaluator };
  private current: Evaluator;
  /** The messages of the failures that the runner did not mend. */
  private readonly triedInVain = new Set<string>();
  private values?: Values;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly runEnvironment: RunEnvironment,
    private readonly placement: Placement,
    options: EvaluatorOptions,
  ) {
    const { inRunner: program, env } = options;
    this.bare = new Evaluator(runEnvironment, placement, { env });
    this.inRunner = program && { program, evaluator: new Evaluator(runEnvironment, placement, options) };
    this.current = this.bare;
  }

  call(calls: SymbolCall[]): Promise<CallResult[]> {
    return this.enqueue(async () => this.evaluateWhereItWorks(await this.writeSource(calls)));
  }

  evaluate(evaluations: Evaluation[]): Promise<CallResult[]> {
    return this.enqueue(() => this.evaluateWhereItWorks(evaluations));
  }

  explore(request: ExploreRequest): Promise<Exploration> {
    return this.enqueue(() => needed(this.inRunner).evaluator.explore(request));
  }

  async restart(): Promise<void> {
    await this.queue;
    await this.current.stop();
  }

  async close(): Promise<void> {
    await Promise.all([this.bare.close(this.queue), this.inRunner?.evaluator.close(this.queue)]);
  }

  private enqueue<Result>(job: () => Promise<Result>): Promise<Result> {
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

  /** All of one request's results come from one program, and there is no way back from the runner. */
  private async evaluateWhereItWorks(evaluations: Evaluation[]): Promise<CallResult[]> {
    if (!this.inRunner || this.current !== this.bare) return this.current.evaluate(evaluations);
    const { program, evaluator } = this.inRunner;
    const isNeeded = evaluations.some((evaluation) => program.isNeededFor?.(evaluation));
    if (!isNeeded && !movedIntoRunner.has(this.placement)) {
      const results = await this.bare.evaluate(evaluations);
      const doubt = this.findDoubt(program, evaluations, results);
      if (!doubt || !(await this.isMendedBy(evaluator, doubt))) return results;
      movedIntoRunner.add(this.placement);
    }
    this.current = evaluator;
    await this.bare.stop();
    return evaluator.evaluate(evaluations);
  }

  private findDoubt(
    program: WorkerInRunner,
    evaluations: Evaluation[],
    results: CallResult[],
  ): Doubt | undefined {
    if (this.triedInVain.size >= mostVainTries) return undefined;
    const known = sameInRunner.get(this.runEnvironment.toolchain);
    for (const [at, evaluation] of evaluations.entries()) {
      const result = results[at];
      if (!result || !('failure' in result.outcome)) continue;
      const { failure } = result.outcome;
      if (this.triedInVain.has(failure.message) || known?.has(this.identify(failure))) continue;
      const mayBeMended = evaluation.mutant === undefined && program.mayMend(failure);
      if (mayBeMended || failedOnImport(result)) return { evaluation, failure };
    }
    return undefined;
  }

  private async isMendedBy(inRunner: Evaluator, { evaluation, failure }: Doubt): Promise<boolean> {
    const [result] = await inRunner.evaluate([evaluation]);
    const isSame =
      result && 'failure' in result.outcome && result.outcome.failure.message === failure.message;
    const hasEnded = result && result.outcome.status !== 'timed-out' && result.outcome.status !== 'crashed';
    if (hasEnded && !isSame && !failedOnImport(result)) return true;
    const { toolchain } = this.runEnvironment;
    if (isSame) sameInRunner.set(toolchain, new Set(sameInRunner.get(toolchain)).add(this.identify(failure)));
    this.triedInVain.add(failure.message);
    await inRunner.stop();
    return false;
  }

  /** A runner may give one file a DOM, and not the next. */
  private identify({ message }: Failure): string {
    return `${this.placement.testFile} ${message}`;
  }
}

/** A failure in the bare worker that may be none in the runner. */
interface Doubt {
  evaluation: Evaluation;
  failure: Failure;
}

function failedOnImport({ outcome }: CallResult): boolean {
  return outcome.status === 'unusable' && outcome.stage === 'import';
}
