// A source file with probes in it, which record branches and switch mutants on.

import type { SourceContext } from '../analyse/source-context.js';
import { withLayer } from '../analyse/source-context.js';
import type { CodeSymbol } from '../contracts/code-model.js';
import type { Branch, Conditions, Instrumented, Mutant, Probes } from '../contracts/probes.js';
import type { TestCode } from '../contracts/test-syntax.js';
import type { Worker } from '../contracts/worker.js';

/** The source file that tests are being written for, ready to be called. */
export interface InstrumentedSource extends SourceContext {
  text: string;
  instrumented: Instrumented;
  /** Runs the instrumented file. */
  worker: Worker;
}

export function listBranches(
  { instrumented }: Pick<InstrumentedSource, 'instrumented'>,
  symbol: CodeSymbol,
): Branch[] {
  return instrumented.branches.filter((branch) => belongsToSymbol(branch.symbol, symbol));
}

export function listMutants(
  { instrumented }: Pick<InstrumentedSource, 'instrumented'>,
  symbol: CodeSymbol,
): Mutant[] {
  return instrumented.mutants.filter((mutant) => belongsToSymbol(mutant.symbol, symbol));
}

/** The context in which a test runner loads the instrumented file. */
export function withProbes(target: InstrumentedSource): SourceContext {
  const layer = new Map([[target.source.path, target.instrumented.text]]);
  return { ...target, runEnvironment: withLayer(target.runEnvironment, layer) };
}

/** A copy of the test that runs under these conditions. Their label sets its name apart from the other copies. */
export function copyTest(
  { syntax, placement: { dialect } }: Pick<SourceContext, 'syntax' | 'placement'>,
  probes: Probes,
  test: TestCode,
  conditions: Conditions,
): TestCode {
  return syntax.withPrologue(
    syntax.withSuffix(test, conditions.label, dialect),
    probes.enter(conditions),
    dialect,
  );
}

/** A class is run by running any of its methods. */
export const belongsToSymbol = (name: string, symbol: CodeSymbol): boolean =>
  name === symbol.name || name.startsWith(`${symbol.name}.`);
