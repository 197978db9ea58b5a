// Measures what tests prove: the branches that they take and the mutants that they kill.

import type { Case } from '../contracts/cases.js';
import type { CodeSymbol } from '../contracts/code-model.js';
import type { Strength } from '../contracts/generator.js';
import type { Mutant } from '../contracts/probes.js';
import { isTestOutcome } from '../contracts/results.js';
import type { TestCode } from '../contracts/test-syntax.js';
import type { Worker } from '../contracts/worker.js';
import { runInTrialFiles } from '../runners/try-out.js';
import { readCases } from '../suite/identity.js';
import { copyTest, type InstrumentedSource, listMutants, withProbes } from './instrumented-source.js';

const mostMutants = 100;

/** The branches that each test takes, and the mutants of its symbol that it kills. A failing test proves nothing. */
export async function measureStrength(
  target: InstrumentedSource,
  tests: { test: TestCode; symbol: CodeSymbol }[],
): Promise<Strength[]> {
  const measured: (Strength | undefined)[] = [];
  const trials = tests.map(({ test, symbol }) => ({
    test,
    mutants: listMutants(target, symbol).slice(0, mostMutants),
  }));
  for (const { test, mutants } of trials)
    measured.push(await measureInWorker(target.worker, readCases(target, test), mutants));
  const left = trials.filter((_, at) => !measured[at]);
  const run = await measureInRunner(target, left);
  return trials.map((trial, at) => measured[at] ?? (run[left.indexOf(trial)] as Strength));
}

/** For the tests that a worker can run. It costs nothing in a file with no private helpers, where nobody asks. */
export async function findTakenBranches(target: InstrumentedSource, tests: TestCode[]): Promise<number[]> {
  if (target.source.symbols.every(({ access }) => access)) return [];
  const results = await target.worker.evaluate(tests.flatMap((test) => readCases(target, test) ?? []));
  return results.filter(({ meets }) => meets).flatMap(({ branches }) => branches);
}

async function measureInWorker(
  worker: Worker,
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
async function measureInRunner(
  target: InstrumentedSource,
  trials: { test: TestCode; mutants: Mutant[] }[],
): Promise<Strength[]> {
  const probes = await target.language.probes();
  const groups = trials.map(({ test, mutants }, at) => [
    copyTest(target, probes, test, { label: `a${at}` }),
    ...mutants.map(({ id }) => copyTest(target, probes, test, { label: `m${id}`, mutant: id })),
  ]);
  const { results, hits } = await runInTrialFiles(withProbes(target), groups);
  return trials.map(({ mutants }, at) => {
    const outcomes = results[at]?.filter(isTestOutcome) ?? [];
    const [plain, ...mutated] = (groups[at] ?? []).map(
      (copy) => outcomes.find(({ name }) => name === copy.name)?.outcome.status,
    );
    if (plain !== 'passed') return { branches: [], kills: [] };
    const killed = mutants.filter((_, position) => mutated[position] === 'failed');
    return { branches: [...(hits.get(`a${at}`) ?? [])], kills: killed.map(({ id }) => id) };
  });
}
