import type { Call, Case } from '../../../contracts/cases.js';
import type { CallResult } from '../../../contracts/worker.js';
import { caseOf } from '../../observe.js';
import type { Budget } from '../budget.js';
import type { Context } from '../context.js';
import { effectsOf } from '../effects.js';
import { type Input, type Plan, valuesOf } from '../inputs/input.js';
import { distinctImports } from '../inputs/write-input.js';
import { codeOf } from '../reached.js';
import type { Trial } from '../search/trials.js';
import { callbackViews, type View, viewsOf } from './views.js';

/** A trial with something to assert. */
export interface Check extends Trial {
  case: Case;
  /** For a second check of one trial: what the call changed besides giving a result. */
  changes?: string;
}

const longestValue = 320;
const mostViewed = 60;
/** So many trials are looked at before it is taken that the symbol changes nothing. */
const glances = { silent: 20, answering: 3 };
const draws = 12;

/** The returned value or the deliberate error, and the state that the call changed. Keeps the order. */
export async function checksOf(
  context: Context,
  plan: Plan,
  trials: Trial[],
  budget: Budget,
): Promise<Check[]> {
  const checker = new Checker(context, plan, budget);
  const sound = trials.filter((trial) => trial.sound);
  const direct = new Map<Trial, Case | undefined>();
  for (const trial of sound) direct.set(trial, await checker.resultCase(trial));
  const returning = sound.filter(
    ({ result: { outcome } }) => outcome.status === 'returned' && !outcome.parameters,
  );
  const silent = new Set(
    returning.filter((trial) => listens(trial.input) || checker.isSilent(direct.get(trial))),
  );
  // Where there is a result, how often and in what order a callback is asked is the code's own business.
  checker.watchesCallbacks = silent.size === returning.length;
  const viewed = await checker.stateCases([...silent], glances.silent, mostViewed);
  const besides = await checker.stateCases(
    returning.filter((trial) => !silent.has(trial)),
    glances.answering,
    mostViewed / 3,
  );
  // Returning nothing is an answer only where another input gets something else.
  const isAnswer =
    viewed.size === 0 &&
    plan.subject.symbol.role !== 'setter' &&
    sound.some((trial) => direct.get(trial) && !silent.has(trial));
  const unchanged = await checker.unchangedCases(
    [...silent].filter((trial) => !viewed.has(trial)).slice(0, glances.silent),
    viewed,
  );
  return sound.flatMap((trial) => {
    const found =
      !silent.has(trial) || isAnswer ? direct.get(trial) : (viewed.get(trial) ?? unchanged.get(trial));
    const second = besides.get(trial);
    return [
      ...(found ? [{ ...trial, case: found }] : []),
      ...(second ? [{ ...trial, case: second, changes: second.expression }] : []),
    ];
  });
}

const listens = (input: Input) =>
  valuesOf(input).some((value) => value.kind === 'function' && value.role === 'records');

/** `true` or `false`, for a check that expects one of them. */
export function answerOf({ case: { expected } }: Check): string | undefined {
  return expected.kind === 'equals' && /^(true|false)$/i.test(expected.value)
    ? expected.value.toLowerCase()
    : undefined;
}

class Checker {
  watchesCallbacks = false;
  private readonly code: string;
  private readonly byChance: boolean;
  private outlined = 0;

  constructor(
    private readonly context: Context,
    private readonly plan: Plan,
    private readonly budget: Budget,
  ) {
    this.code = codeOf(context, [plan.subject.symbol]);
    this.byChance = effectsOf(context, plan.subject.symbol).includes('chance');
  }

  async resultCase({ input, call, result }: Trial): Promise<Case | undefined> {
    const { outcome, observation } = result;
    if (outcome.status === 'raised') {
      if (outcome.failure.type?.startsWith('NotImplemented')) return undefined;
      return observation ? caseOf(call, observation) : { ...call, expected: { kind: 'raises' } };
    }
    // No number of repeats shows a rare draw, so of a result by chance only the outline is taken.
    const whole = this.byChance ? undefined : this.valueCase(call, result);
    if (whole || outcome.status !== 'returned' || valuesOf(input).some(({ kind }) => kind === 'file'))
      return whole;
    // A short text that cannot be written holds a path or an address, and so would any part of it.
    const isShortText = /^str/.test(outcome.type) && outcome.shown.length < 100;
    return isShortText && !this.byChance ? undefined : this.outlineCase(call, outcome.type, observation);
  }

  isSilent(found: Case | undefined): boolean {
    const isNothing =
      found?.expected.kind === 'equals' && this.context.values.isNothing(found.expected.value);
    return !found || isNothing || this.plan.subject.symbol.role === 'setter';
  }

  /** For each trial, the first view that reads differently after the call. */
  async stateCases(trials: Trial[], glances: number, most: number): Promise<Map<Trial, Case>> {
    const found = new Map<Trial, Case>();
    for (const [at, trial] of trials.slice(0, this.byChance ? 0 : most).entries()) {
      if (this.budget.expired() || (at >= glances && found.size === 0)) break;
      const views = this.viewsOf(trial);
      const results = await this.budget.evaluate(views.flatMap(({ before, after }) => [before, after]));
      const changed = views.flatMap(({ after }, position) => {
        const [was, now] = results.slice(2 * position);
        const seen = now && this.valueCase(after, now);
        return seen && JSON.stringify(seen.expected) !== JSON.stringify(was?.observation?.expected)
          ? [seen]
          : [];
      });
      if (changed[0]) found.set(trial, changed[0]);
    }
    return found;
  }

  /** Where other inputs change something, it is worth a test that this one leaves it as it is. */
  async unchangedCases(trials: Trial[], changed: Map<Trial, Case>): Promise<Map<Trial, Case>> {
    const telling = new Set([...changed.values()].map(({ expression }) => expression));
    const views = (telling.size > 0 ? trials : []).flatMap((trial) => {
      const view = this.viewsOf(trial).find(({ after }) => telling.has(after.expression));
      return view ? [{ trial, call: view.after }] : [];
    });
    const results = await this.budget.evaluate(views.map(({ call }) => call));
    return new Map(
      views.flatMap(({ trial, call }, at) => {
        const found = this.valueCase(call, results[at] as CallResult);
        return found ? [[trial, found] as const] : [];
      }),
    );
  }

  private viewsOf({ input }: Trial): View[] {
    const { context, plan } = this;
    return [
      ...viewsOf(context, plan, input),
      ...(this.watchesCallbacks ? callbackViews(context, plan, input) : []),
    ];
  }

  /** A part of a result that is too long to write, or that chance has a hand in. */
  private async outlineCase(
    call: Call,
    type: string,
    observation: CallResult['observation'],
  ): Promise<Case | undefined> {
    const { symbol } = this.plan.subject;
    if (this.outlined++ >= mostViewed || this.budget.expired()) return undefined;
    const expression =
      observation?.expression ??
      (symbol.async && !call.expression.startsWith('await ') ? `await ${call.expression}` : call.expression);
    for (const outline of this.context.values.writeOutlines(expression, type, this.byChance)) {
      const view = {
        ...call,
        imports: distinctImports([...call.imports, ...(observation?.imports ?? [])]),
        expression: outline,
      };
      const [result] = await this.budget.evaluate([view]);
      const found = result && this.valueCase(view, result);
      const repeats = Array.from({ length: found && this.byChance ? draws : 0 }, (_, at) => ({
        ...(found as Case),
        chance: at + 1,
      }));
      if (found && (await this.budget.evaluate(repeats)).every(({ meets }) => meets)) return found;
    }
    return undefined;
  }

  private valueCase(call: Call, result: CallResult): Case | undefined {
    const { observation, effect } = result;
    if (!observation || effect || observation.expected.kind === 'raises' || this.showsPrivateState(result))
      return undefined;
    const { value } = observation.expected;
    const { values, target } = this.context;
    const unfit =
      value.length > longestValue ||
      value.includes(`/${target.source.path}`) ||
      value.includes(target.runEnvironment.project.root) ||
      values.isNonsense(value, this.code);
    return unfit ? undefined : caseOf(call, observation);
  }

  /** A test that pins a private field would fail when that is renamed. */
  private showsPrivateState({ observation, outcome }: CallResult): boolean {
    const { values, target } = this.context;
    const isInstance =
      outcome.status === 'returned' && target.source.symbols.some(({ name }) => name === outcome.type);
    const expected = isInstance ? observation?.expected : undefined;
    return (
      expected !== undefined &&
      expected.kind !== 'raises' &&
      values.showsPrivateState(expected.value, target.instrumented.text)
    );
  }
}
