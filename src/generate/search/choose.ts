// From the thousands of trials of a search to the few checks that prove as much.
import type { Strength } from '../../contracts/generator.js';
import type { Mutant } from '../../contracts/probes.js';
import { keepTestsThatAdd, minimiseTests, Proof } from '../../gate/select.js';
import { groupBy } from '../../project/collections.js';
import { CallBudget } from '../inputs/budget.js';
import { simplifyInput } from '../inputs/propose.js';
import { byCost, type Trial, type Trials } from '../inputs/trials.js';
import { interleave } from '../inputs/variants.js';
import { type CheckedTrial, findChecks, keepStable, readBooleanAnswer } from './checks.js';
import { hasSubstance, isAccident, isContrived } from './plausible.js';
import { createReachFilter } from './reachable-mutants.js';

export interface MeasuredCheck extends CheckedTrial {
  /** Only of the branches that are wanted, and with the answer as one more. */
  strength: Strength;
}

/** Of `search_seconds`. */
const shares = { mutants: 0.3, checks: 0.1 };
const mostOffered = 200;
const mostMutants = 160;
/** For each pass over the checks. */
const mostMutantCalls = 1500;
/** Far beyond what a test that is worth keeping takes, and an endless loop uses all of it. */
const mutantLimitMs = 100;
/** A yes and a no are both worth a test, even where no branch tells them apart, so each counts as a branch. */
const answers = ['true', 'false', 'returned', 'raised'];

export class CheckChooser {
  mutantCalls = 0;
  private readonly mutantBudget: CallBudget;
  private readonly findReachable: (branches: number[]) => Mutant[];
  /** For each case, whether it kills each mutant that it has met. */
  private readonly verdicts = new Map<string, Map<number, boolean>>();
  /** A hang or a new process costs as much as a thousand calls, so such a mutant is killed once and then left alone. */
  private readonly hanging = new Set<number>();

  /** `branches` and `mutants` are what the tests should take and kill. */
  constructor(
    private readonly trials: Trials,
    private readonly branches: Set<number>,
    mutants: Mutant[],
  ) {
    const { target } = trials.subject.context;
    this.mutantBudget = new CallBudget(target, shares.mutants);
    this.findReachable = createReachFilter(target, mutants.slice(0, mostMutants));
  }

  /** Best first. `unstable` says that some results did not hold a second time. */
  async choose(): Promise<{ chosen: MeasuredCheck[]; unstable: boolean }> {
    const { chosen, unstable } = await this.pick(offerTrials(this.trials));
    return { chosen: await this.simplify(chosen), unstable };
  }

  private async pick(offered: Trial[]): Promise<{ chosen: MeasuredCheck[]; unstable: boolean }> {
    const { subject } = this.trials;
    const checks = await findChecks(subject, offered, new CallBudget(subject.context.target, shares.checks));
    const stable = await keepStable(subject, checks, 'quickly');
    const readable = stable.filter((check) => !assertsSpelling(check));
    const allByChance = checks.length === 0 && subject.drawsByChance && offered.length > 0;
    return {
      chosen: minimiseTests(await this.shortlist(readable)),
      unstable: allByChance || checks.length > stable.length,
    };
  }

  /** Branches come first and cost nothing, so the mutants that those checks kill are out of the way of the rest. */
  private async shortlist(checks: CheckedTrial[]): Promise<MeasuredCheck[]> {
    const lastCall = this.mutantCalls + mostMutantCalls;
    const returning = checks.filter(({ result }) => result.outcome.status === 'returned');
    const ordinary = pickOrdinary(returning.toSorted(byCost));
    const useful = [...ordinary, ...checks].filter(({ result }) =>
      result.branches.some((id) => this.branches.has(id)),
    );

    const covered = new Proof();
    const covering = await keepTestsThatAdd(useful, covered, (check) => {
      const strength = this.measure(check, []);
      return covered.findGain(strength).branches.length > 0 ? { check, strength } : undefined;
    });
    const needed = new Set(covering.map(({ check }) => check));

    const proof = new Proof();
    return keepTestsThatAdd(new Set([...needed, ...useful]), proof, async (check) => {
      if (!needed.has(check) && (this.mutantCalls > lastCall || isContrived(check, this.trials.plain)))
        return undefined;
      const fresh = await this.findKills(check, (id) => !proof.kills.has(id));
      if (!needed.has(check) && fresh.length === 0) return undefined;
      const known = await this.findKills(check, (id) => proof.kills.has(id));
      return { ...check, strength: this.measure(check, [...fresh, ...known]) };
    });
  }

  private measure(check: CheckedTrial, kills: number[]): Strength {
    const { outcome, branches } = check.result;
    const answer = -1 - answers.indexOf((!check.unusual && readBooleanAnswer(check)) || outcome.status);
    return { branches: [answer, ...branches.filter((id) => this.branches.has(id))], kills };
  }

  /** Tries the check on the wanted mutants that it can reach, each pair only once. */
  private async findKills(check: CheckedTrial, isWanted: (id: number) => boolean): Promise<number[]> {
    const { mutantBudget, hanging } = this;
    const key = JSON.stringify(check.case);
    const kills = this.verdicts.get(key) ?? new Map<number, boolean>();
    this.verdicts.set(key, kills);
    const ids = this.findReachable(check.result.branches)
      .map(({ id }) => id)
      .filter(isWanted);
    const untried = mutantBudget.expired() ? [] : ids.filter((id) => !kills.has(id) && !hanging.has(id));
    this.mutantCalls += untried.length;
    const results = await mutantBudget.evaluate(
      untried.map((mutant) => ({ ...check.request, mutant, limitMs: mutantLimitMs })),
    );
    for (const [at, id] of untried.entries()) {
      const status = results[at]?.outcome.status;
      kills.set(id, !results[at]?.meets);
      if (status === 'timed-out' || status === 'crashed') hanging.add(id);
    }
    const killed = untried.filter((id) => kills.get(id));
    if (killed.length > 0 && (await mutantBudget.recover(check.request)))
      for (const id of killed) hanging.add(id);
    return ids.filter((id) => kills.get(id));
  }

  /** An input that was chosen for a mutant may carry changes that have nothing to do with it. */
  private async simplify(first: MeasuredCheck[]): Promise<MeasuredCheck[]> {
    const { trials } = this;
    let chosen = first;
    for (let pass = 0; pass < 2; pass++) {
      const inputs = chosen.map(({ input }) => input);
      const costly = chosen.filter(({ cost }) => cost > 20);
      const wanted = interleave(costly.map(({ input }) => simplifyInput(input, trials.plain ?? input))).slice(
        0,
        100,
      );
      await trials.run(wanted);
      const isSimpler = (trial: Trial) =>
        !trial.input.stray && chosen.some(({ cost, way }) => trial.cost < cost && trial.way === way);
      const simpler = trials.find(wanted).filter(isSimpler);
      if (simpler.length === 0) break;
      const again = await this.pick([...new Set([...trials.find(inputs), ...simpler])].sort(byCost));
      const isSame = again.chosen.every(({ input }) => inputs.includes(input));
      if (isSame || countProved(again.chosen) < countProved(chosen)) break;
      chosen = again.chosen;
    }
    return chosen;
  }
}

/** `repr(…)` is for the test of `__repr__`, or of a value that prints as the call which makes it. */
function assertsSpelling({ call, case: { expression, expected } }: CheckedTrial): boolean {
  const isAdded = expression.startsWith('repr(') && !call.expression.startsWith('repr(');
  return isAdded && expected.kind !== 'raises' && !/^"\[?[A-Z]\w*\(/.test(expected.value);
}

/** The plainest that shows the symbol at work. One that finds nothing or changes nothing comes first only if all do. */
function pickOrdinary(cheapestFirst: CheckedTrial[]): CheckedTrial[] {
  const isAtWork = (check: CheckedTrial) =>
    check.request.view?.kind === 'state' ? !check.isUnchanged : hasSubstance(check);
  const atWork = cheapestFirst.filter((check) => !check.unusual && isAtWork(check));
  return [...atWork, ...cheapestFirst].slice(0, 1);
}

/** With every branch that the check takes, wanted or not. */
export function toFullStrength({ result, strength }: MeasuredCheck): Strength {
  return { branches: result.branches, kills: strength.kills };
}

function countProved(checks: MeasuredCheck[]): number {
  const { branches, kills } = new Proof(checks.map(toFullStrength));
  return branches.size + kills.size;
}

/**
 * The trials from which tests are chosen, in order of preference: the cheapest for each branch, then for each way
 * through the code, then the second cheapest, and so on. Those that return come first.
 */
function offerTrials({ all, subject: { context, plan, owned } }: Trials): Trial[] {
  // Every function that sends through one shared client would repeat the tests of that client's errors.
  const isClientsError = ({ result: { outcome } }: Trial) =>
    plan.surroundings?.transport &&
    outcome.status === 'raised' &&
    outcome.failure.frames[0]?.file !== context.target.source.path;
  const raises = ({ result }: Trial) => Number(result.outcome.status !== 'returned');
  const sorted = all
    .filter(
      ({ sound, result: { outcome } }) => sound && !(outcome.status === 'returned' && outcome.parameters),
    )
    .filter((trial) => !isClientsError(trial))
    .sort((one, other) => raises(one) - raises(other) || byCost(one, other));
  const taken = new Set(sorted.filter(({ input }) => !input.stray).flatMap(({ result }) => result.branches));
  const isGuard = (id: number) => {
    const { symbol = '', text = '' } = context.target.instrumented.branches[id] ?? {};
    return !taken.has(id) && owned.has(symbol) && context.values.typeGuard.test(text);
  };
  // What a value of the wrong type gives means nothing, unless the code looks out for such a value.
  const typed = sorted.filter(
    (trial) => !trial.input.stray || raises(trial) || trial.result.branches.some(isGuard),
  );
  // So too an accident, unless the code has a branch that nothing else takes.
  const meant = typed.filter((trial) => !isAccident(trial));
  const usual = new Set(meant.flatMap(({ result }) => result.branches));
  let fit = typed.filter((trial) => !isAccident(trial) || trial.result.branches.some((id) => !usual.has(id)));
  // If no call got through, made-up arguments of no known type are refused for being that, and one such test will do.
  const isGuessed = ({ input }: Trial) =>
    input.call.slots.some(({ declared }, at) => !declared && input.call.row[at]);
  if (fit.every(raises)) fit = fit.filter((trial, at) => at === 0 || !isGuessed(trial));
  const cheapest = new Map<number, Trial>();
  for (const trial of fit)
    for (const id of trial.result.branches) if (!cheapest.has(id)) cheapest.set(id, trial);
  const ways = [...groupBy(fit, ({ way }) => way).values()];
  return [...new Set([...cheapest.values(), ...interleave(ways)])].slice(0, mostOffered);
}
