import type { Mutant } from '../../../contracts/probes.js';
import type { InstrumentedSource } from '../../../gate/instrumented-source.js';
import type { Budget } from '../budget.js';
import type { Check } from './checks.js';
import { reachableAmong } from './reachable-mutants.js';

/** Far beyond what a test that is worth keeping takes, and an endless loop uses all of it. */
const mutantLimitMs = 100;
const mostMutants = 160;

/** Tries checks on mutants, each pair once. */
export class MutantRuns {
  calls = 0;
  private readonly reachable: (branches: number[]) => Mutant[];
  private readonly verdicts = new Map<string, Map<number, boolean>>();
  /** A hang or a new process costs as much as a thousand calls, so such a mutant is killed once and then left alone. */
  private readonly hanging = new Set<number>();

  constructor(
    target: InstrumentedSource,
    mutants: Mutant[],
    private readonly budget: Budget,
  ) {
    this.reachable = reachableAmong(target, mutants.slice(0, mostMutants));
  }

  async killedBy(check: Check, wanted: (id: number) => boolean): Promise<number[]> {
    const key = JSON.stringify(check.case);
    const known = this.verdicts.get(key) ?? new Map<number, boolean>();
    this.verdicts.set(key, known);
    const ids = this.reachable(check.result.branches)
      .map(({ id }) => id)
      .filter(wanted);
    const untried = this.budget.expired() ? [] : ids.filter((id) => !known.has(id) && !this.hanging.has(id));
    this.calls += untried.length;
    const results = await this.budget.evaluate(
      untried.map((mutant) => ({ ...check.case, mutant, limitMs: mutantLimitMs })),
    );
    for (const [at, id] of untried.entries()) {
      const status = results[at]?.outcome.status;
      known.set(id, !results[at]?.meets);
      if (status === 'timed-out' || status === 'crashed') this.hanging.add(id);
    }
    const killed = untried.filter((id) => known.get(id));
    if (killed.length > 0 && (await this.budget.recover(check.case)))
      for (const id of killed) this.hanging.add(id);
    return ids.filter((id) => known.get(id));
  }
}
