// The worker as one phase of a search sees it: with a limit for each call, a seed and a deadline.
import type { CallResult, SymbolCall } from '../../contracts/worker.js';
import type { InstrumentedSource } from '../../gate/instrumented-source.js';

const callLimitMs = 300;

/** Each phase counts its own calls, so the same code gives the same tests. The clock only stops very slow code. */
export class CallBudget {
  private readonly deadline: number;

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
    return worker.call(calls.map((call) => ({ limitMs: callLimitMs, chance, ...call })));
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
