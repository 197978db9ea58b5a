import type { InstrumentedSource } from '../../../gate/instrumented-source.js';

/** So many of a helper's callers go after its branches and mutants. The others only take what they come across. */
const mostPursuers = 3;

/** What the tests of a file's other symbols prove about the private helpers that they share, so that no caller proves it again. */
export class HelperProof {
  readonly branches = new Set<number>();
  readonly kills = new Set<number>();
  private readonly pursuers = new Map<string, number>();

  /** `existing` are the branches that tests already in the suite take. */
  constructor({ instrumented }: InstrumentedSource, existing: number[] = []) {
    for (const id of existing) {
      this.branches.add(id);
      this.pursuers.set(instrumented.branches[id]?.symbol ?? '', mostPursuers);
    }
  }

  isPursued(helper: string): boolean {
    return (this.pursuers.get(helper) ?? 0) < mostPursuers;
  }

  note(entered: Iterable<string>, proofs: { branches: number[]; kills: number[] }[]): void {
    for (const helper of entered) this.pursuers.set(helper, (this.pursuers.get(helper) ?? 0) + 1);
    for (const { branches, kills } of proofs) {
      for (const id of branches) this.branches.add(id);
      for (const id of kills) this.kills.add(id);
    }
  }
}
