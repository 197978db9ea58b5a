import type { Call } from '../../contracts/cases.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Candidate } from '../../contracts/generator.js';
import { type InstrumentedSource, isPartOf } from '../../gate/instrumented-source.js';
import { type Suspicion, suspicionsOf } from '../../oracles/suspicions.js';
import { budgetOf } from './budget.js';
import { checksOf } from './choose/checks.js';
import { HelperProof } from './choose/helper-proof.js';
import { MutantRuns } from './choose/mutant-runs.js';
import { offeredOf } from './choose/offered.js';
import { type Measured, select } from './choose/select.js';
import { keepStable } from './choose/stable.js';
import { changesModule } from './effects.js';
import { simplifications } from './inputs/propose.js';
import { interleave } from './inputs/variants.js';
import { Search } from './search/search.js';
import { type Trial, Trials } from './search/trials.js';
import { type Subject, subjectOf } from './subject.js';
import { titlesOf } from './titles/titles.js';

export interface Exploration {
  /** Best first. */
  candidates: Candidate[];
  suspicions: Suspicion[];
  /** Why there are no candidates. */
  reason?: string;
}

interface Choice {
  chosen: Measured[];
  unstable: boolean;
}

/** Of `search_seconds`. */
const shares = { search: 0.5, mutants: 0.3, checks: 0.1 };

/** Calls a symbol with many inputs, and records what the few that matter did. `seeds` are its documented examples. */
export async function explore(
  target: InstrumentedSource,
  symbol: CodeSymbol,
  seeds: Call[],
  proof = new HelperProof(target),
): Promise<Exploration> {
  const whole = await subjectOf(target, symbol, seeds);
  if ('reason' in whole) return { candidates: [], suspicions: [], reason: whole.reason };
  const { context, plan, owned } = whole;
  const isOwn = (name: string) => isPartOf(name, plan.subject.symbol);
  const subject = {
    ...whole,
    focus: new Set([...owned].filter((name) => isOwn(name) || proof.isPursued(name))),
  };
  const trials = new Trials(context, plan, budgetOf(context, shares.search));
  await new Search(subject, trials).run();
  const suspicions = await suspicionsOf(subject, trials, budgetOf(context, shares.checks));

  const { branches, mutants } = target.instrumented;
  const wanted = new Set(
    branches.flatMap(({ id, symbol }) =>
      owned.has(symbol) && (isOwn(symbol) || !proof.branches.has(id)) ? [id] : [],
    ),
  );
  const entered = new Set(
    trials.all.flatMap(({ result }) => result.branches.map((id) => branches[id]?.symbol)),
  );
  const mutated = target.source.symbols
    .filter(({ name }) => subject.focus.has(name) && entered.has(name))
    .sort((one, other) => Number(isOwn(other.name)) - Number(isOwn(one.name)));
  const alive = mutated.flatMap(({ name }) =>
    mutants.filter(({ id, symbol }) => symbol === name && (isOwn(name) || !proof.kills.has(id))),
  );
  const runs = new MutantRuns(target, alive, budgetOf(context, shares.mutants));
  const pick = (offered: Trial[]) => choose(subject, offered, wanted, runs);
  const first = await pick(offeredOf(subject, trials.all));
  const simplest = await withSimplerInputs(trials, first.chosen, pick);
  // A mutant may have left a wrong value in a cache.
  if (runs.calls > 0 && mutated.some((one) => changesModule(context, one))) await target.worker.restart();
  if (first.chosen.length === 0)
    return { candidates: [], suspicions, reason: whyNone(trials.all, first.unstable) };
  const chosen = await keepStable(subject, simplest, 'thoroughly');

  const titles = titlesOf(context, plan, chosen);
  const candidates = chosen.map((check, at) => ({
    symbol,
    basis: 'observed' as const,
    case: check.case,
    test: target.syntax.fromCase(titles[at] ?? symbol.name, check.case, target.placement.dialect),
    strength: { branches: check.result.branches, kills: check.kills },
  }));
  const strengths = candidates.map(({ strength }) => strength);
  proof.note(
    new Set(
      strengths
        .flatMap((strength) => strength.branches.map((id) => branches[id]?.symbol ?? ''))
        .filter((name) => subject.focus.has(name)),
    ),
    strengths,
  );
  return { candidates, suspicions };
}

async function choose(
  subject: Subject,
  trials: Trial[],
  wanted: Set<number>,
  runs: MutantRuns,
): Promise<Choice> {
  const { context, plan } = subject;
  const checks = await checksOf(context, plan, trials, budgetOf(context, shares.checks));
  const stable = await keepStable(subject, checks, 'quickly');
  const byChance = checks.length === 0 && subject.drawsByChance && trials.length > 0;
  return { chosen: await select(stable, wanted, runs), unstable: byChance || checks.length > stable.length };
}

/** An input that was chosen for a mutant may carry changes that have nothing to do with it. */
async function withSimplerInputs(
  trials: Trials,
  first: Measured[],
  pick: (offered: Trial[]) => Promise<Choice>,
): Promise<Measured[]> {
  let chosen = first;
  for (let pass = 0; pass < 2; pass++) {
    const inputs = chosen.map(({ input }) => input);
    const wanted = interleave(
      chosen.map(({ input, cost }) => (cost > 20 ? simplifications(input, trials.plain ?? input) : [])),
    ).slice(0, 100);
    await trials.run(wanted);
    const simpler = trials
      .find(wanted)
      .filter(
        (trial) =>
          !trial.input.stray && chosen.some(({ cost, way }) => trial.cost < cost && trial.way === way),
      );
    if (simpler.length === 0) break;
    const again = (
      await pick(
        [...new Set([...trials.find(inputs), ...simpler])].sort((one, other) => one.cost - other.cost),
      )
    ).chosen;
    const proof = (checks: Measured[]) =>
      new Set(checks.flatMap(({ kills, result }) => [...kills, ...result.branches.map((id) => -1 - id)]))
        .size;
    if (proof(again) < proof(chosen) || again.every(({ input }) => inputs.includes(input))) break;
    chosen = again;
  }
  return chosen;
}

function whyNone(trials: Trial[], unstable: boolean): string {
  const outcomes = trials.map(({ result }) => result.outcome);
  if (unstable) return 'its result changes from one call to the next';
  const effect = trials.find(({ result }) => result.effect)?.result.effect;
  if (effect) return effect;
  if (outcomes.some(({ status }) => status === 'returned')) {
    const [lack] = outcomes.flatMap((one) => ('failure' in one && one.failure.environment) || []);
    return lack
      ? `it cannot do its work here (${lack.replaceAll('\n', ' ')})`
      : 'it neither returns nor changes anything that a test can check';
  }
  const [first] = outcomes;
  if (!first) return 'its arguments are too large to write in a test';
  if (!('failure' in first)) return 'it hung or ended the process when it was called';
  const { environment, type, message } = first.failure;
  const cause =
    environment?.replaceAll('\n', ' ') ?? [type, message.split('\n')[0]].filter(Boolean).join(': ');
  if (first.status === 'unusable' && first.stage === 'import')
    return `its module cannot be imported (${cause})`;
  return `it failed on every input that Ghost could build (${cause})`;
}
