// The gate's rule that a test must notice its symbol: it may not pass when the symbol's body is taken out.
import { withLayer } from '../analyse/source-context.js';
import type { CodeSymbol } from '../contracts/code-model.js';
import type { Emit } from '../contracts/events.js';
import type { MeasuredCandidate } from '../contracts/generator.js';
import type { Values } from '../contracts/values.js';
import { collectIdentifiers } from '../languages/common/tests/names.js';
import { applySplices } from '../languages/common/tests/splice.js';
import { groupBy } from '../project/collections.js';
import { groupByFile, listPassedNames, runInTrialFiles } from '../runners/try-out.js';
import { droppedEvent } from './dropped.js';
import { type InstrumentedSource, listBranches } from './instrumented-source.js';

/** A handler that answers through one of these never answers once it is empty, and its test would only wait. */
const replyName = /^_?(res|response|reply)$/;

/**
 * The candidates that are left. One that kills a mutant may expect nothing, as `find([], 'a')` does, so long as another test
 * of its symbol expects something. `tested` are the symbols that already have a test.
 */
export async function refuseIdleTests(
  target: InstrumentedSource,
  candidates: MeasuredCandidate[],
  tested: Set<CodeSymbol>,
  emit: Emit,
): Promise<MeasuredCandidate[]> {
  const values = await target.language.values?.();
  if (!values) return candidates;
  const expectsNothing = ({ case: found }: MeasuredCandidate) =>
    found?.expected.kind === 'equals' && values.isNothing(found.expected.value);
  const suspects = [...groupBy(candidates, ({ symbol }) => symbol)].flatMap(([symbol, own]) => {
    const hasWitness = tested.has(symbol) || !own.every(expectsNothing);
    return own.filter(
      (one) => isSubjectToRule(target, one) && (!hasWitness || one.strength.kills.length === 0),
    );
  });

  const idle: MeasuredCandidate[] = [];
  for (const batch of splitIntoBatches(suspects))
    idle.push(...(await findPassingWhenEmpty(target, values, batch)));
  for (const candidate of idle)
    emit(droppedEvent(candidate, `it would pass if ${candidate.symbol.name} did nothing`));
  return candidates.filter((candidate) => !idle.includes(candidate));
}

/** Not so a person's own statement, a test that was kept before, or one of a request that is refused before its handler runs. */
function isSubjectToRule(target: InstrumentedSource, candidate: MeasuredCandidate): boolean {
  const { symbol, basis, inherited, strength } = candidate;
  if (basis === 'stated' || inherited || candidate.case?.expected.kind === 'raises') return false;
  if (symbol.kind === 'class' || symbol.role === 'constructor') return false;
  if (candidate.shares && symbol.parameters.some(({ name }) => replyName.test(name))) return false;
  return listBranches(target, symbol).some(({ id }) => strength.branches.includes(id));
}

/** One run empties all the symbols of a batch, so no test in it may call another of them. */
function splitIntoBatches(candidates: MeasuredCandidate[]): MeasuredCandidate[][] {
  const calls = ({ test, symbol }: MeasuredCandidate, other: MeasuredCandidate) =>
    symbol !== other.symbol && collectIdentifiers(test.code.replace(test.name, '')).has(other.symbol.ownName);
  const batches: MeasuredCandidate[][] = [];
  for (const candidate of candidates) {
    const batch = batches.find(
      (all) => !all.some((other) => calls(candidate, other) || calls(other, candidate)),
    );
    if (batch) batch.push(candidate);
    else batches.push([candidate]);
  }
  return batches;
}

async function findPassingWhenEmpty(
  target: InstrumentedSource,
  values: Values,
  candidates: MeasuredCandidate[],
): Promise<MeasuredCandidate[]> {
  const symbols = [...new Set(candidates.map(({ symbol }) => symbol))];
  const emptied = applySplices(
    target.text,
    symbols.map((symbol) => ({ ...symbol.body, text: values.writeEmptyBody(symbol) })),
  );
  const runEnvironment = withLayer(target.runEnvironment, new Map([[target.source.path, emptied]]));
  const tests = candidates.map(({ test }) => test);
  const { results } = await runInTrialFiles({ ...target, runEnvironment }, groupByFile(target.syntax, tests));
  const passed = listPassedNames(results.flat());
  return candidates.filter(({ test }) => passed.has(test.name));
}
