// How tests can get at a file's symbols: by calling them, or through a web framework.
import type { SourceContext } from '../analyse/source-context.js';
import type { CodeSymbol } from '../contracts/code-model.js';
import type { Failure } from '../contracts/results.js';
import { formatFailure } from '../contracts/results.js';
import { fitProbes } from '../gate/fit-probes.js';
import type { InstrumentedSource } from '../gate/instrumented-source.js';
import { GhostError } from '../project/error.js';
import { isTrial } from '../project/ghost-files.js';
import { tryImport } from './import-failure.js';
import { type EntryPoint, findEntryPoints } from './web/entry-points.js';

export interface TestAccess {
  entryPoints: EntryPoint[];
  /** Why a test cannot call the file's code. It may still load inside its framework. */
  obstacle?: string;
}

/** Throws if a dependency is missing, and there is no other way in. */
export async function findAccess(target: InstrumentedSource, symbols: CodeSymbol[]): Promise<TestAccess> {
  const entryPoints = await findEntryPoints(target, symbols);
  const symbol = symbols.find(({ access }) => access);
  if (!symbol) return { entryPoints, obstacle: 'neither its handlers nor their application are exported' };
  const failure = await tryLoading(target, symbol);
  if (!failure) return { entryPoints };
  if (failure.environment && entryPoints.length === 0)
    throw new GhostError('environment', `${symbol.file} cannot be imported. ${failure.environment}`);
  const [cause = ''] = formatFailure(failure).split('\n');
  // A place such as `cart.test.ts:3:10 ` means nothing to the user if the file was only in the sandbox.
  const placeless = cause.replace(/(\S+?):\d+\S* /g, (place, file) => (isTrial(file) ? '' : place));
  return { entryPoints, obstacle: `it cannot be imported: ${placeless}` };
}

export function canCall({ obstacle }: TestAccess, symbol: CodeSymbol): boolean {
  return !obstacle && symbol.access !== undefined;
}

export function canReach(
  { served }: Pick<SourceContext, 'served'>,
  access: TestAccess,
  symbol: CodeSymbol,
): boolean {
  return served?.has(symbol.name) || canCall(access, symbol);
}

async function tryLoading(target: InstrumentedSource, symbol: CodeSymbol): Promise<Failure | undefined> {
  if (!target.runEnvironment.toolchain.workerCommand) return fitProbes(target, symbol);
  return (await tryImport(target, symbol))?.failure;
}
