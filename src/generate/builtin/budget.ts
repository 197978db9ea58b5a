import type { Case } from '../../contracts/cases.js';
import type { CallResult, Evaluation } from '../../contracts/worker.js';
import type { Context } from './context.js';

/** Each phase counts its own calls, so the same code gives the same tests. The clock only stops very slow code. */
export interface Budget {
  evaluate(evaluations: Evaluation[]): Promise<CallResult[]>;
  expired(): boolean;
  /** Replaces the process if `canary`, which held before, holds no longer: some call has spoilt the module's state. */
  recover(canary: Case): Promise<boolean>;
}

const callLimitMs = 300;

/** `share` is the part of `search_seconds` that the phase may take. */
export function budgetOf({ target, signal }: Context, share: number): Budget {
  const { search_seconds, seed } = target.runEnvironment.project.config.tests;
  const deadline = performance.now() + share * search_seconds * 1000;
  return {
    async recover(canary) {
      const [result] = await this.evaluate([canary]);
      if (!result?.meets) await target.worker.restart();
      return !result?.meets;
    },
    async evaluate(evaluations) {
      signal?.throwIfAborted();
      if (evaluations.length === 0) return [];
      return target.worker.evaluate(
        evaluations.map((evaluation) => ({ limitMs: callLimitMs, chance: seed, ...evaluation })),
      );
    },
    expired: () => performance.now() > deadline,
  };
}
