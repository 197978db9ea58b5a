// Carries calls on where their result is not the end: a function that is returned, a callback that is called later.
import { type CodeSymbol, isSymbol } from '../../contracts/code-model.js';
import type { CallbackValue } from '../../contracts/values.js';
import * as shapes from '../../languages/common/values/shapes.js';
import type { InputContext } from '../inputs/context.js';
import { type Callable, type CallPlan, type Input, listSteps, withStep } from '../inputs/input.js';
import { ordinaryRow } from '../inputs/ordinary.js';
import { ordinaryStep } from '../inputs/propose.js';
import { listReached } from '../inputs/reached.js';
import { refine } from '../inputs/shapes/merge.js';
import { openTypeScope } from '../inputs/shapes/scope.js';
import { readSlots } from '../inputs/shapes/slots.js';
import type { Trial, Trials } from '../inputs/trials.js';
import { listCallbackViews } from './views.js';

const deepest = 3;
/** The names of a callback through which a call gives its result. */
const completionName = /^(cb|callback|done|next|nodeback|on(Done|End|Complete|Finish)\w*)$/;

export class CallFollower {
  private readonly callables = new Map<string, Callable>();
  private readonly followed = new Set<string>();

  constructor(
    private readonly context: InputContext,
    private readonly plan: CallPlan,
    private readonly trials: Trials,
  ) {}

  /** Calls the function that each way through the code returns. */
  async callReturned(): Promise<void> {
    for (let depth = 0; depth < deepest; depth++) {
      const longer: Input[] = [];
      for (const { input, way, result } of this.trials.all) {
        const { after = [] } = input;
        const parameters = result.outcome.status === 'returned' && result.outcome.parameters;
        if (!parameters || after.length >= deepest || this.followed.has(way)) continue;
        this.followed.add(way);
        const callable = this.planReturnedFunction(parameters, after.length);
        if (ordinaryRow(callable.slots)) longer.push({ ...input, after: [...after, ordinaryStep(callable)] });
      }
      await this.trials.run(longer, 24);
    }
  }

  /** The trial that listens to the completion callback, at once or by waiting for it, if that is how the call answers. */
  async observeCallback({ input, result: { outcome, observation } }: Trial): Promise<Trial | undefined> {
    const { context, plan, trials } = this;
    const at = listSteps(input).length - 1;
    const { slots, row } = input.after?.at(-1) ?? input.call;
    const position = slots.findLastIndex(
      ({ name, shape }) => completionName.test(name) && shape.kind === 'function',
    );
    const hasResult =
      outcome.status === 'returned' && observation && !context.values.isNothing(outcome.shown);
    if (position < 0 || (hasResult && slots[position]?.name === 'callback')) return undefined;
    const withRole = (role: CallbackValue['role']) =>
      withStep(input, at, row.with(position, { kind: 'function', parameters: [], body: '', role }));
    const [view] = listCallbackViews(plan, withRole(undefined));
    const [heard] = await trials.budget.evaluate(view ? [view.after] : []);
    if (heard?.outcome.status !== 'returned') return undefined;
    const isLater = heard.outcome.shown === '[]';
    if (isLater && !context.values.settling) return undefined;
    const [trial] = await trials.run([withRole(isLater ? 'settles' : 'records')]);
    return trial?.sound && !(isLater && hasResult) ? trial : undefined;
  }

  /** The returned function is written inside the symbol or one that it uses, so their bodies tell of its parameters. */
  private planReturnedFunction(names: string[], depth: number): Callable {
    const known = this.callables.get(`${depth} ${names}`);
    if (known) return known;
    const { context } = this;
    const outer = this.plan.subject.symbol;
    const parameters = names.map((name) => ({ name, kind: 'positional' as const, optional: false }));
    const asInnerFunction = (around: CodeSymbol): CodeSymbol => ({
      ...around,
      kind: 'function',
      role: undefined,
      ownName: '',
      async: false,
      parameters,
    });
    const readings = listReached(context, outer)
      .filter(isSymbol)
      .slice(0, 6)
      .map((around) => readSlots(context, asInnerFunction(around)));
    let declared = outer.returns
      ? context.values.readType(outer.returns, openTypeScope(context, outer))
      : shapes.unknown;
    for (let level = 0; level < depth && declared.kind === 'function'; level++) declared = declared.returns;
    const types = declared.kind === 'function' ? declared.parameters : [];
    const slots = parameters.map((parameter, at) => ({
      ...parameter,
      shape: readings.reduce(
        (shape, read) => refine(shape, read[at]?.shape ?? shapes.unknown),
        types[at] ?? shapes.unknown,
      ),
    }));
    const callable = { symbol: asInnerFunction(outer), slots };
    this.callables.set(`${depth} ${names}`, callable);
    return callable;
  }
}
