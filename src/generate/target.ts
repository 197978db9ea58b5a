import type { CodeSymbol } from '../graph/model.js';
import type { Branch, Instrumented, Mutant } from '../languages/contract/probes.js';
import type { Site } from '../run/site.js';
import type { Worker } from '../run/worker-contract.js';

/** The source file that tests are being written for, ready to be called. */
export interface Target extends Site {
  text: string;
  instrumented: Instrumented;
  /** Runs the instrumented file. */
  worker: Worker;
}

export function branchesOf({ instrumented }: Target, symbol: CodeSymbol): Branch[] {
  return instrumented.branches.filter((branch) => isPartOf(branch.symbol, symbol));
}

export function mutantsOf({ instrumented }: Target, symbol: CodeSymbol): Mutant[] {
  return instrumented.mutants.filter((mutant) => isPartOf(mutant.symbol, symbol));
}

/** A class is run by running any of its methods. */
export const isPartOf = (name: string, symbol: CodeSymbol): boolean =>
  name === symbol.name || name.startsWith(`${symbol.name}.`);
