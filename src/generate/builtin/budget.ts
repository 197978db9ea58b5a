import type { CallResult, Evaluation } from '../../run/worker-contract.js';
import type { Context } from './context.js';

/** Each phase counts its own calls, so the same code gives the same tests. The clock only stops very slow code. */
export interface Budget {
  evaluate(evaluations: Evaluation[]): Promise<CallResult[]>;
  expired(): boolean;
}

const callLimitMs = 300;

export function budgetOf({ target, signal }: Context, limitMs: number): Budget {
  const deadline = performance.now() + limitMs;
  return {
    async evaluate(evaluations) {
      signal?.throwIfAborted();
      if (evaluations.length === 0) return [];
      return target.worker.evaluate(
        evaluations.map((evaluation) => ({ limitMs: callLimitMs, ...evaluation })),
      );
    },
    expired: () => performance.now() > deadline,
  };
}
