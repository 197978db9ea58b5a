// The worker as one phase of a search sees it: with a limit for each call, a seed and a deadline.
import type { CallResult, SymbolCall, SymbolInvocation } from '../../contracts/worker.js';
import { explainLook, type FileChanges, openFileChanges } from '../../gate/file-changes.js';
import type { InstrumentedSource } from '../../gate/instrumented-source.js';

const callLimitMs = 300;

/** Each phase counts its own calls, so the same code gives the same tests. The clock only stops very slow code. */
export class CallBudget {
  private readonly deadline: number;
  private changes?: FileChanges;

  /** `share` is the part of `search_seconds` that the phase may take. */
  constructor(
    private readonly target: InstrumentedSource,
    share: number,
  ) {
    this.deadline =
      performance.now() + share * target.runEnvironment.project.config.tests.search_seconds * 1000;
  }

  async evaluate(calls: SymbolCall[]): Promise<CallResult[]> {
    const { worker, runEnvironment } = this.target;
    runEnvironment.signal?.throwIfAborted();
    if (calls.length === 0) return [];
    const chance = runEnvironment.project.config.tests.seed;
    const results = await worker.call(calls.map((call) => ({ limitMs: callLimitMs, chance, ...call })));
    for (const [at, { invocation }] of calls.entries()) {
      const result = results[at];
      if (result?.look) result.effect ??= await this.judgeLook(result.look, invocation);
    }
    return this.checkAlso(calls, results);
  }

  /** A call that met its first expectation gets the result of the first further one that it does not meet. */
  private async checkAlso(calls: SymbolCall[], results: CallResult[]): Promise<CallResult[]> {
    const further = calls.flatMap(({ also = [], invocation, view, expected, ...options }, at) =>
      results[at]?.meets ? also.map((one) => ({ at, call: { ...options, ...one } })) : [],
    );
    const later = await this.evaluate(further.map(({ call }) => call));
    for (const [position, { at }] of further.entries()) {
      const result = later[position];
      if (result && !result.meets && results[at]?.meets) results[at] = result;
    }
    return results;
  }

  /** The effect that a look stands for, if the code that was called can change files. */
  private async judgeLook(look: string, { receiver, call }: SymbolInvocation): Promise<string | undefined> {
    this.changes ??= await openFileChanges(this.target);
    const steps = receiver ? [call, receiver.built, ...receiver.prepared] : [call];
    const change = this.changes.findFromSymbols(steps.map(({ symbol }) => symbol));
    return change && explainLook(look, change);
  }

  expired(): boolean {
    return performance.now() > this.deadline;
  }

  /** Replaces the process if `canary`, which held before, holds no longer: some call has spoilt the module's state. */
  async recover(canary: SymbolCall): Promise<boolean> {
    const [result] = await this.evaluate([canary]);
    if (!result?.meets) await this.target.worker.restart();
    return !result?.meets;
  }
}
