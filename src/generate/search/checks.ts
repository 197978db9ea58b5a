// Finds what a test could assert of each trial, and whether that holds again.
import type { Case } from '../../contracts/cases.js';
import type { CallResult, SymbolCall } from '../../contracts/worker.js';
import { writeCall, writeCase } from '../../runners/worker/write-call.js';
import { observeError } from '../expected-error.js';
import { CallBudget } from '../inputs/budget.js';
import type { InputContext } from '../inputs/context.js';
import { hasFakes } from '../inputs/fakes/collaborators.js';
import { hasUnpinnedDraw } from '../inputs/fakes/pins.js';
import { holdsSignedToken, isNonsenseResult } from '../inputs/fakes/results.js';
import { type CallPlan, type Input, listValues } from '../inputs/input.js';
import { joinCode } from '../inputs/reached.js';
import type { PreparedSymbol } from '../inputs/subject.js';
import type { Trial } from '../inputs/trials.js';
import { findAsked } from './asked.js';
import { listCallbackViews, listStateViews, type StateView } from './views.js';

/** A trial with something to assert. */
export interface CheckedTrial extends Trial, Assertion {
  /** What it asked of its fakes, in words: `calls repo.remove`. */
  asks?: string;
}

/** The same thing twice: as a worker checks it, and as a test does. */
interface Assertion {
  request: SymbolCall;
  case: Case;
  /** It reads the same without the call. */
  isUnchanged?: boolean;
}

const longestValue = 320;
const mostViewed = 60;
/** So many trials are looked at before it is taken that the symbol changes nothing. */
const glances = { silent: 20, answering: 3 };
const outlineDraws = 12;
/** For code that draws by chance. A result that one draw in fifty changes gets through both with a chance of 1%. */
const repeats = { quickly: 4, thoroughly: 220 };

/** The returned value or the deliberate error, and the state that the call changed. Keeps the order. */
export async function findChecks(
  { context, plan }: PreparedSymbol,
  trials: Trial[],
  budget: CallBudget,
): Promise<CheckedTrial[]> {
  const checker = new Checker(context, plan, budget);
  const sound = trials.filter((trial) => trial.sound);
  const results = new Map<Trial, Assertion | undefined>();
  for (const trial of sound) results.set(trial, await checker.assertResult(trial));
  const returning = sound.filter(
    ({ result: { outcome } }) => outcome.status === 'returned' && !outcome.parameters,
  );
  const silent = new Set(
    returning.filter((trial) => hasRecorder(trial.input) || checker.isSilent(results.get(trial))),
  );
  const answering = returning.filter((trial) => !silent.has(trial));
  // Where there is a result, how often and in what order a callback is asked is the code's own business.
  checker.watchesCallbacks = answering.length === 0;
  const changed = await checker.assertChanges([...silent], glances.silent, mostViewed);
  const alsoChanged = await checker.assertChanges(answering, glances.answering, mostViewed / 3);
  const quiet = [...silent].filter((trial) => !changed.has(trial)).slice(0, glances.silent);
  const unchanged = await checker.assertNoChanges(quiet, [...changed.values()]);
  // Returning nothing is an answer only where another input gets something else.
  const nothingIsAnAnswer =
    changed.size === 0 &&
    plan.subject.symbol.role !== 'setter' &&
    sound.some((trial) => results.get(trial) && !silent.has(trial));
  const checks: CheckedTrial[] = [];
  for (const trial of sound) {
    const showsState = silent.has(trial) && !nothingIsAnAnswer;
    const first = showsState ? (changed.get(trial) ?? unchanged.get(trial)) : results.get(trial);
    if (first) checks.push({ ...trial, ...first });
    const second = alsoChanged.get(trial);
    if (second) checks.push({ ...trial, ...second });
  }
  return hasFakes(plan) ? checker.addAsked(checks, returning, answering.length === 0) : checks;
}

/** The checks that hold again under other draws. A repeat runs backwards, so that state left by an earlier call shows. */
export async function keepStable<T extends CheckedTrial>(
  { context: { target }, drawsByChance }: PreparedSymbol,
  checks: T[],
  how: keyof typeof repeats,
): Promise<T[]> {
  const budget = new CallBudget(target, 1);
  const { seed } = target.runEnvironment.project.config.tests;
  const times = drawsByChance ? repeats[how] : 1;
  let stable = checks;
  for (let repeat = 1; repeat <= times && stable.length > 0; repeat++) {
    if (budget.expired()) return [];
    const results = await budget.evaluate(
      stable.map(({ request }) => ({ ...request, chance: seed + repeat })).reverse(),
    );
    stable = stable.filter((_, at) => results.at(-1 - at)?.meets);
  }
  return stable;
}

/** `true` or `false`, for a check that expects one of them. */
export function readBooleanAnswer({ case: { expected } }: CheckedTrial): string | undefined {
  const value = expected.kind === 'equals' ? expected.value.toLowerCase() : undefined;
  return value === 'true' || value === 'false' ? value : undefined;
}

function hasRecorder(input: Input): boolean {
  return listValues(input).some((value) => value.kind === 'function' && value.role === 'records');
}

class Checker {
  watchesCallbacks = false;
  private readonly code: string;
  private readonly byChance: boolean;
  private outlined = 0;

  constructor(
    private readonly context: InputContext,
    private readonly plan: CallPlan,
    private readonly budget: CallBudget,
  ) {
    this.code = joinCode(context, [plan.subject.symbol]);
    this.byChance = hasUnpinnedDraw(context, plan, plan.subject.symbol);
  }

  async assertResult(trial: Trial): Promise<Assertion | undefined> {
    const { input, invocation, result } = trial;
    const { outcome } = result;
    // A response is the one that the test made.
    const isResponse =
      outcome.status === 'returned' && /^Response\b|<Response /.test(`${outcome.type} ${outcome.shown}`);
    if (isResponse && invocation.surroundings?.transport) return undefined;
    if (outcome.status === 'raised') {
      // A reworded error is no difference between two versions.
      const withMessage = !this.context.earlier;
      const observation = observeError(result, this.context.target.source, { withMessage });
      if (outcome.failure.type?.startsWith('NotImplemented')) return undefined;
      return this.assert(
        { invocation },
        observation ? { kind: 'observed', observation } : { kind: 'raises' },
      );
    }
    // No number of repeats shows a rare draw, so of a result by chance only the outline is taken.
    const whole = this.byChance ? undefined : this.assertValue({ invocation }, result);
    if (whole || outcome.status !== 'returned' || listValues(input).some(({ kind }) => kind === 'file'))
      return whole;
    // A short text that cannot be written holds a path or an address, and so would any part of it.
    const isShortText = outcome.type.startsWith('str') && outcome.shown.length < 100;
    return isShortText && !this.byChance ? undefined : this.assertOutline(trial, outcome.type);
  }

  /** Each call that returned also asserts what it asked of its fakes, and that is enough for one with no result. */
  async addAsked(checks: CheckedTrial[], returning: Trial[], neverAnswers: boolean): Promise<CheckedTrial[]> {
    const fuller: CheckedTrial[] = [];
    for (const trial of returning.slice(0, mostViewed)) {
      if (this.budget.expired() && fuller.length > 0) break;
      const asked = await findAsked(this.context, this.plan, this.budget, trial);
      if (!asked) continue;
      const own = checks.filter(({ input }) => input === trial.input);
      const isEmpty = ({ request }: CheckedTrial) => neverAnswers && !request.view && asked.checks.length > 0;
      const [first, ...others] = own.filter((check) => !isEmpty(check));
      const [main, ...also] = first ? [first.request, ...asked.checks] : asked.checks;
      if (!main?.expected) continue;
      fuller.push(
        { ...trial, ...first, ...this.assert({ ...main, also }, main.expected), asks: asked.summary },
        ...others,
      );
    }
    // That nothing is asked is worth a test only if another input has something asked.
    const asksAny = fuller.some(({ asks }) => asks);
    const telling = fuller.filter(({ request }) => asksAny || request.view?.kind !== 'afterwards');
    return [...telling, ...checks.filter(({ result }) => result.outcome.status !== 'returned')];
  }

  isSilent(found: Assertion | undefined): boolean {
    if (!found || this.plan.subject.symbol.role === 'setter') return true;
    const { expected } = found.case;
    return expected.kind === 'equals' && this.context.values.isNothing(expected.value);
  }

  /** For each trial, the first view that reads differently after the call. */
  async assertChanges(trials: Trial[], glances: number, most: number): Promise<Map<Trial, Assertion>> {
    const found = new Map<Trial, Assertion>();
    if (this.byChance) return found;
    for (const [at, trial] of trials.slice(0, most).entries()) {
      if (this.budget.expired() || (at >= glances && found.size === 0)) break;
      const views = this.listViews(trial);
      const results = await this.budget.evaluate(views.flatMap(({ before, after }) => [before, after]));
      for (const [position, { after }] of views.entries()) {
        const was = results[2 * position]?.observation?.expected;
        const now = this.assertValue(after, results[2 * position + 1]);
        if (!now || JSON.stringify(now.case.expected) === JSON.stringify(was)) continue;
        found.set(trial, now);
        break;
      }
    }
    return found;
  }

  /** Where other inputs change something, it is worth a test that this one leaves it as it is. */
  async assertNoChanges(trials: Trial[], changes: Assertion[]): Promise<Map<Trial, Assertion>> {
    const found = new Map<Trial, Assertion>();
    if (changes.length === 0) return found;
    const telling = new Set(changes.map((change) => change.case.expression));
    const views = new Map<Trial, StateView>();
    for (const trial of trials) {
      const view = this.listViews(trial).find(({ after }) =>
        telling.has(writeCall(this.context, after).expression),
      );
      if (view) views.set(trial, view);
    }
    const results = await this.budget.evaluate(
      [...views.values()].flatMap(({ before, after }) => [before, after]),
    );
    for (const [at, [trial, view]] of [...views].entries()) {
      const assertion = this.assertValue(view.after, results[2 * at + 1]);
      const was = JSON.stringify(results[2 * at]?.observation?.expected);
      if (assertion)
        found.set(trial, { ...assertion, isUnchanged: JSON.stringify(assertion.case.expected) === was });
    }
    return found;
  }

  private listViews({ input, invocation }: Trial): StateView[] {
    const views = listStateViews(this.context, this.plan, invocation);
    if (this.watchesCallbacks) views.push(...listCallbackViews(this.plan, input));
    return views;
  }

  /** A part of a result that is too long to write, or that chance has a hand in. */
  private async assertOutline(
    { invocation, call, result }: Trial,
    type: string,
  ): Promise<Assertion | undefined> {
    if (this.outlined++ >= mostViewed || this.budget.expired()) return undefined;
    const unordered = this.byChance;
    for (const index of this.context.values.writeOutlines(call.expression, type, unordered).keys()) {
      const outline: SymbolCall = {
        invocation,
        view: { kind: 'outline', type, unordered, index, whole: result.observation },
      };
      const [seen] = await this.budget.evaluate([outline]);
      const found = this.assertValue(outline, seen);
      if (!found) continue;
      if (!this.byChance) return found;
      const draws = Array.from({ length: outlineDraws }, (_, at) => ({ ...found.request, chance: at + 1 }));
      if ((await this.budget.evaluate(draws)).every(({ meets }) => meets)) return found;
    }
    return undefined;
  }

  private assertValue(call: SymbolCall, result: CallResult | undefined): Assertion | undefined {
    if (!result?.observation || result.effect || result.observation.expected.kind === 'raises')
      return undefined;
    const { value } = result.observation.expected;
    const { values, target } = this.context;
    const { outcome, observation } = result;
    const isInstance =
      outcome.status === 'returned' && target.source.symbols.some(({ name }) => name === outcome.type);
    const isUnfit =
      // A test that pins a private field would fail when that is renamed.
      (isInstance && values.showsPrivateState(value, target.instrumented.text)) ||
      value.length > longestValue ||
      value.includes(`/${target.source.path}`) ||
      value.includes(target.runEnvironment.project.root) ||
      holdsSignedToken(value) ||
      isNonsenseResult({ context: this.context, plan: this.plan }, value, this.code);
    return isUnfit ? undefined : this.assert(call, { kind: 'observed', observation });
  }

  private assert(call: SymbolCall, expected: NonNullable<SymbolCall['expected']>): Assertion {
    const request = { ...call, expected };
    return { request, case: writeCase(this.context, request) };
  }
}
