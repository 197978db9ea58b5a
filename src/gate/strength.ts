import { withLayer } from '../analyse/source-context.js';
import type { Case } from '../contracts/cases.js';
import type { CodeSymbol } from '../contracts/code-model.js';
import type { Strength } from '../contracts/generator.js';
import type { Mutant } from '../contracts/probes.js';
import { isTestOutcome } from '../contracts/results.js';
import type { TestCode } from '../contracts/test-syntax.js';
import { runApart } from '../runners/try-out.js';
import { casesOf } from '../suite/identity.js';
import { type InstrumentedSource, mutantsOf } from './instrumented-source.js';

const mostMutants = 100;

/** The branches that each test takes, and the mutants of its symbol that it kills. A failing test proves nothing. */
export async function measure(
  target: InstrumentedSource,
  tests: { test: TestCode; symbol: CodeSymbol }[],
): Promise<Strength[]> {
  const measured: (Strength | undefined)[] = [];
  const trials = tests.map(({ test, symbol }) => ({
    test,
    mutants: mutantsOf(target, symbol).slice(0, mostMutants),
  }));
  for (const { test, mutants } of trials)
    measured.push(await inWorker(target, casesOf(target, test), mutants));
  const left = trials.filter((_, at) => !measured[at]);
  const run = await inRunner(target, left);
  return trials.map((trial, at) => measured[at] ?? (run[left.indexOf(trial)] as Strength));
}

/** For the tests that a worker can run. It costs nothing in a file with no private helpers, where nobody asks. */
export async function branchesTakenBy(target: InstrumentedSource, tests: TestCode[]): Promise<number[]> {
  const hasHelpers = target.source.symbols.some(({ access }) => !access);
  const results = await target.worker.evaluate(
    hasHelpers ? tests.flatMap((test) => casesOf(target, test) ?? []) : [],
  );
  return results.flatMap(({ branches, meets }) => (meets ? branches : []));
}

async function inWorker(
  { worker }: InstrumentedSource,
  cases: Case[] | undefined,
  mutants: Mutant[],
): Promise<Strength | undefined> {
  if (!cases) return undefined;
  const plain = await worker.evaluate(cases);
  if (plain.some(({ outcome }) => outcome.status === 'unusable')) return undefined;
  if (plain.some(({ meets }) => !meets)) return { branches: [], kills: [] };
  const evaluations = mutants.flatMap(({ id }) =>
    cases.map((found) => ({ ...found, mutant: id, limitMs: 250 })),
  );
  const results = await worker.evaluate(evaluations);
  return {
    branches: [...new Set(plain.flatMap(({ branches }) => branches))],
    kills: [...new Set(evaluations.filter((_, at) => !results[at]?.meets).map(({ mutant }) => mutant))],
  };
}

/** One run of the framework does it all: each test is there once as it is, then once for each mutant. */
async function inRunner(
  target: InstrumentedSource,
  trials: { test: TestCode; mutants: Mutant[] }[],
): Promise<Strength[]> {
  const { syntax, placement, source, instrumented } = target;
  const probes = await target.language.probes();
  const copy = (test: TestCode, label: string, mutant?: number) =>
    syntax.withPrologue(
      syntax.withSuffix(test, label, placement.dialect),
      probes.enter({ label, mutant }),
      placement.dialect,
    );
  const groups = trials.map(({ test, mutants }, at) => [
    copy(test, `a${at}`),
    ...mutants.map(({ id }) => copy(test, `m${id}`, id)),
  ]);
  const runEnvironment = withLayer(target.runEnvironment, new Map([[source.path, instrumented.text]]));
  const { results, hits } = await runApart({ ...target, runEnvironment }, groups);

  return trials.map(({ mutants }, at) => {
    const statusOf = (copied: number) =>
      results[at]?.filter(isTestOutcome).find(({ name }) => name === groups[at]?.[copied]?.name)?.outcome
        .status;
    if (statusOf(0) !== 'passed') return { branches: [], kills: [] };
    return {
      branches: [...(hits.get(`a${at}`) ?? [])],
      kills: mutants.filter((_, place) => statusOf(place + 1) === 'failed').map(({ id }) => id),
    };
  });
}
