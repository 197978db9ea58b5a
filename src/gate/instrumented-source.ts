import type { SourceContext } from '../analyse/source-context.js';
import type { CodeSymbol } from '../contracts/code-model.js';
import type { Branch, Instrumented, Mutant } from '../contracts/probes.js';
import type { Worker } from '../contracts/worker.js';

/** The source file that tests are being written for, ready to be called. */
export interface InstrumentedSource extends SourceContext {
  text: string;
  instrumented: Instrumented;
  /** Runs the instrumented file. */
  worker: Worker;
}

export function branchesOf({ instrumented }: InstrumentedSource, symbol: CodeSymbol): Branch[] {
  return instrumented.branches.filter((branch) => isPartOf(branch.symbol, symbol));
}

export function mutantsOf({ instrumented }: InstrumentedSource, symbol: CodeSymbol): Mutant[] {
  return instrumented.mutants.filter((mutant) => isPartOf(mutant.symbol, symbol));
}

/** A class is run by running any of its methods. */
export const isPartOf = (name: string, symbol: CodeSymbol): boolean =>
  name === symbol.name || name.startsWith(`${symbol.name}.`);
