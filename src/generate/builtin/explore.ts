import type { CodeSymbol } from '../../graph/model.js';
import type { Call } from '../../languages/contract/cases.js';
import type { Candidate } from '../candidate.js';
import type { Target } from '../target.js';
import { type Budget, budgetOf } from './budget.js';
import { type Check, checksOf } from './checks.js';
import type { Context } from './context.js';
import type { Plan } from './inputs/input.js';
import { planCalls } from './inputs/plan.js';
import { poolOf } from './inputs/pool.js';
import { interleave } from './inputs/variants.js';
import { MutantRuns } from './mutant-runs.js';
import { effectOf, effectsOf, ownedBy, reachedFrom } from './reached.js';
import { search, simplify } from './search.js';
import { type Measured, select } from './select.js';
import { titlesOf } from './titles/titles.js';
import { type Trial, Trials } from './trials.js';

export interface Exploration {
  /** Best first. */
  candidates: Candidate[];
  /** Why there are none. */
  reason?: string;
}

interface Choice {
  chosen: Measured[];
  unstable: boolean;
}

const phaseLimitMs = 20_000;
const mostChecks = 200;

const effects = {
  network: 'it uses the network',
  shell: 'it runs other programs',
  files: 'it uses the file system',
  process: 'it waits for input or controls the process',
};

/** Calls a symbol with many inputs, and records what the few that matter did. */
export async function explore(
  target: Target,
  symbol: CodeSymbol,
  options: { seeds: Call[]; signal?: AbortSignal },
): Promise<Exploration> {
  const values = await target.language.values();
  const written = options.seeds.flatMap(({ setup, expression }) =>
    values.readCalls([...setup, expression].join('\n')),
  );
  const context: Context = { target, values, written, clues: new Map(), signal: options.signal };
  const planned = planCalls(context, symbol);
  if ('reason' in planned) return { candidates: [], reason: planned.reason };
  const { plan } = planned;
  const effect = effectOf(context, symbol) ?? (plan.receiver && effectOf(context, plan.receiver.symbol));
  if (effect) return { candidates: [], reason: effects[effect] };

  const pool = poolOf(reachedFrom(context, symbol).flatMap(({ constants }) => constants));
  const trials = new Trials(context, plan, budgetOf(context, 2 * phaseLimitMs));
  await search(context, plan, pool, trials);
  const runs = new MutantRuns(
    target,
    ownedBy(context, plan.subject.symbol),
    budgetOf(context, 2 * phaseLimitMs),
  );
  const pick = (offered: Trial[]) => choose(context, plan, offered, runs);
  const first = await pick(inOrder(trials.all));
  if (first.chosen.length === 0) return { candidates: [], reason: whyNone(trials.all, first.unstable) };
  const chosen = await withSimplerInputs(trials, first.chosen, pick);

  const titles = titlesOf(context, plan, chosen);
  return {
    candidates: chosen.map((check, at) => ({
      symbol,
      basis: 'observed',
      case: check.case,
      test: target.syntax.fromCase(titles[at] ?? symbol.name, check.case, target.placement.dialect),
      strength: { branches: check.result.branches, kills: check.kills },
    })),
  };
}

async function choose(context: Context, plan: Plan, trials: Trial[], runs: MutantRuns): Promise<Choice> {
  const checks = await checksOf(context, plan, trials, budgetOf(context, phaseLimitMs));
  const stable = await keepStable(context, plan, checks, budgetOf(context, phaseLimitMs));
  const chosen = await select(context, stable, runs);
  return { chosen, unstable: checks.length > stable.length };
}

/** An input that was chosen for a mutant may carry changes that have nothing to do with it. */
async function withSimplerInputs(
  trials: Trials,
  chosen: Measured[],
  pick: (offered: Trial[]) => Promise<Choice>,
): Promise<Measured[]> {
  const inputs = chosen.map(({ input }) => input);
  const simpler = await simplify(trials, inputs);
  if (simpler.every(({ input }) => inputs.includes(input))) return chosen;
  const offered = [...new Set([...trials.find(inputs), ...simpler])].sort(
    (one, other) => one.cost - other.cost,
  );
  const again = (await pick(offered)).chosen;
  const proof = (checks: Measured[]) => new Set(checks.flatMap(({ kills }) => kills)).size;
  return proof(again) >= proof(chosen) && again.length > 0 ? again : chosen;
}

/** The cheapest trial for each way through the code, then the second cheapest, and so on. Those that return come first. */
function inOrder(trials: Trial[]): Trial[] {
  const byWay = new Map<string, Trial[]>();
  const raises = ({ result }: Trial) => Number(result.outcome.status !== 'returned');
  for (const trial of trials.toSorted((one, other) => raises(one) - raises(other) || one.cost - other.cost)) {
    const { outcome, branches } = trial.result;
    if (outcome.status !== 'returned' && !(outcome.status === 'raised' && outcome.deliberate)) continue;
    const way = `${outcome.status} ${branches.toSorted((one, other) => one - other)}`;
    byWay.set(way, [...(byWay.get(way) ?? []), trial]);
  }
  return interleave([...byWay.values()]).slice(0, mostChecks);
}

/** The repeat runs backwards, so that state left by an earlier call shows. */
async function keepStable(context: Context, plan: Plan, checks: Check[], budget: Budget): Promise<Check[]> {
  const { symbol } = plan.subject;
  const reached = [symbol, ...(plan.receiver ? [plan.receiver.symbol] : [])].flatMap((one) =>
    reachedFrom(context, one),
  );
  const byChance = reached.some((node) => effectsOf(context, node).includes('chance'));
  // No number of repeats shows a rare draw, so code that draws by itself keeps only its refusals.
  let stable = effectsOf(context, symbol).includes('chance')
    ? checks.filter((check) => check.case.expected.kind === 'raises')
    : checks;
  for (let repeat = 0; repeat < (byChance ? 20 : 1); repeat++) {
    const results = await budget.evaluate(stable.map((check) => check.case).reverse());
    stable = stable.filter((_, at) => results.at(-1 - at)?.meets);
  }
  return stable;
}

function whyNone(trials: Trial[], unstable: boolean): string {
  const outcomes = trials.map(({ result }) => result.outcome);
  if (unstable) return 'its result changes from one call to the next';
  if (outcomes.some(({ status }) => status === 'returned'))
    return 'it neither returns nor changes anything that a test can check';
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
