import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Failure } from '../../contracts/results.js';
import { fitProbes } from '../../gate/fit-probes.js';
import type { InstrumentedSource } from '../../gate/instrumented-source.js';
import { type Entrance, entrancesOf } from '../../generate/web/entrances.js';
import { GhostError } from '../../project/error.js';
import { isTrial } from '../../project/ghost-files.js';
import { describe } from '../../runners/process/describe-failure.js';

export interface Approach {
  entrances: Entrance[];
  /** Why a worker cannot call the file's code. It may still load inside its framework. */
  obstacle?: string;
}

/** Throws if a dependency is missing, and there is no other way in. */
export async function approachTo(target: InstrumentedSource, symbols: CodeSymbol[]): Promise<Approach> {
  const entrances = await entrancesOf(target, symbols);
  const symbol = symbols.find(({ access }) => access);
  if (!symbol) return { entrances, obstacle: 'neither its handlers nor their application are exported' };
  const failure = target.runEnvironment.toolchain.workerCommand
    ? await importFailure(target, symbol)
    : await fitProbes(target, symbol);
  if (!failure) return { entrances };
  if (failure.environment && entrances.length === 0)
    throw new GhostError('environment', `${symbol.file} cannot be imported. ${failure.environment}`);
  const [cause = ''] = describe(failure).split('\n');
  const placeless = cause.replace(/(\S+?):\d+\S* /g, (place, file) => (isTrial(file) ? '' : place));
  return { entrances, obstacle: `it cannot be imported: ${placeless}` };
}

async function importFailure(
  { worker, syntax, placement }: InstrumentedSource,
  symbol: CodeSymbol,
): Promise<Failure | undefined> {
  const [result] = await worker.evaluate([
    { imports: syntax.reach({ symbol, placement }).imports, setup: [], expression: '0' },
  ]);
  return result?.outcome.status === 'unusable' ? result.outcome.failure : undefined;
}
