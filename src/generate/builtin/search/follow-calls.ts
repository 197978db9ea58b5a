import { type CodeSymbol, isSymbol } from '../../../contracts/code-model.js';
import type { Callback, Shape } from '../../../contracts/values.js';
import { unknown } from '../../../languages/common/values/shapes.js';
import { callbackViews } from '../choose/views.js';
import type { Context } from '../context.js';
import { type Callable, type Input, type Plan, stepsOf, withStep } from '../inputs/input.js';
import { ordinaryRow } from '../inputs/ordinary.js';
import { stepOf } from '../inputs/propose.js';
import { reachedFrom } from '../reached.js';
import { refine } from '../shapes/merge.js';
import { scopeOf } from '../shapes/scope.js';
import { slotsOf } from '../shapes/slots.js';
import type { Trial, Trials } from './trials.js';

const deepest = 3;
const completions = /^(cb|callback|done|next|nodeback|on(Done|End|Complete|Finish)\w*)$/;

/** Carries calls on where their result is not the end: a function that is returned, a callback that is called later. */
export class Follower {
  private readonly callables = new Map<string, Callable>();
  private readonly followed = new Set<string>();

  constructor(
    private readonly context: Context,
    private readonly plan: Plan,
    private readonly trials: Trials,
  ) {}

  /** Calls the function that each way through the code returns. */
  async callReturned(): Promise<void> {
    for (let depth = 0; depth < deepest; depth++) {
      const longer = this.trials.all.flatMap(({ input, way, result: { outcome } }): Input[] => {
        const { after = [] } = input;
        if (
          outcome.status !== 'returned' ||
          !outcome.parameters ||
          after.length >= deepest ||
          this.followed.has(way)
        )
          return [];
        this.followed.add(way);
        const callable = this.callableFor(outcome.parameters, after.length);
        return ordinaryRow(callable.slots) ? [{ ...input, after: [...after, stepOf(callable)] }] : [];
      });
      await this.trials.run(longer, 24);
    }
  }

  /** The trial that listens to the completion callback, at once or by waiting for it, if that is how the call answers. */
  async hearCallback({ input, result: { outcome, observation } }: Trial): Promise<Trial | undefined> {
    const { context, plan, trials } = this;
    const [at, { slots, row }] = [...stepsOf(input).entries()].at(-1) as [number, Input['call']];
    const position = slots.findLastIndex(
      ({ name, shape }) => completions.test(name) && shape.kind === 'function',
    );
    const hasResult =
      outcome.status === 'returned' && observation && !context.values.isNothing(outcome.shown);
    if (position < 0 || (hasResult && slots[position]?.name === 'callback')) return undefined;
    const as = (role: Callback['role']) =>
      withStep(input, at, row.with(position, { kind: 'function', parameters: [], body: '', role }));
    const [view] = callbackViews(context, plan, as(undefined));
    const [heard] = await trials.budget.evaluate(view ? [view.after] : []);
    if (heard?.outcome.status !== 'returned') return undefined;
    const isLater = heard.outcome.shown === '[]';
    const [trial] = await trials.run(
      isLater && !context.values.settling ? [] : [as(isLater ? 'settles' : 'records')],
    );
    return trial?.sound && !(isLater && hasResult) ? trial : undefined;
  }

  /** The returned function is written inside the symbol or one that it uses, so their bodies tell of its parameters. */
  private callableFor(names: string[], depth: number): Callable {
    const known = this.callables.get(`${depth} ${names}`);
    if (known) return known;
    const { context } = this;
    const outer = this.plan.subject.symbol;
    const parameters = names.map((name) => ({ name, kind: 'positional' as const, optional: false }));
    const within = (around: CodeSymbol): CodeSymbol => ({
      ...around,
      kind: 'function',
      role: undefined,
      ownName: '',
      async: false,
      parameters,
    });
    const readings = reachedFrom(context, outer)
      .filter(isSymbol)
      .slice(0, 6)
      .map((around) => slotsOf(context, within(around)));
    let declared: Shape | undefined = outer.returns
      ? context.values.readType(outer.returns, scopeOf(context, outer))
      : undefined;
    for (let level = 0; level < depth; level++)
      declared = declared?.kind === 'function' ? declared.returns : undefined;
    const types = declared?.kind === 'function' ? declared.parameters : [];
    const slots = parameters.map((parameter, at) => ({
      ...parameter,
      shape: readings.reduce(
        (shape, read) => refine(shape, read[at]?.shape ?? unknown),
        types[at] ?? unknown,
      ),
    }));
    const callable = { symbol: within(outer), slots };
    this.callables.set(`${depth} ${names}`, callable);
    return callable;
  }
}
