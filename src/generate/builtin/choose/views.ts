import type { Call } from '../../../contracts/cases.js';
import type { Context } from '../context.js';
import { type Input, type Plan, stepsOf, withStep } from '../inputs/input.js';
import { distinctImports, writeInput } from '../inputs/write-input.js';

/** One thing that a call may change, as it reads without the call and after it. */
export interface View {
  before: Call;
  after: Call;
}

const mostOfReceiver = 5;
const mostCallbacks = 2;

/** Files and listeners first, then the receiver's state, and the arguments. */
export function viewsOf(context: Context, plan: Plan, input: Input): View[] {
  const { call, receiver, views } = writeInput(context, plan, input);
  const ofScaffolds = views.map(({ reference, imports }) =>
    viewOf(context, plan, { ...call, imports: distinctImports([...call.imports, ...imports]) }, reference),
  );
  const ofReceiver = (receiver ? receiverViews(context, plan, receiver) : []).map((view) =>
    viewOf(context, plan, call, view),
  );
  const ofArguments = input.call.row.flatMap((value, at) => {
    const isSpread = input.call.slots[at]?.kind.endsWith('rest');
    if (
      !value ||
      !['list', 'map', 'instance'].includes(value.kind) ||
      isSpread ||
      (value.kind === 'list' && value.form === 'iterator')
    )
      return [];
    const named = writeInput(context, plan, input, at);
    return [viewOf(context, plan, named.call, named.views[0]?.reference ?? '')];
  });
  return [...ofScaffolds, ...ofReceiver, ...ofArguments];
}

/** For the last callbacks of an input: the arguments of each time that it was called. */
export function callbackViews(context: Context, plan: Plan, input: Input): View[] {
  const recording = stepsOf(input).flatMap(({ row }, at) =>
    row.flatMap((value, position) =>
      value?.kind === 'function' && !value.role && !value.passes
        ? [withStep(input, at, row.with(position, { ...value, role: 'records' }))]
        : [],
    ),
  );
  return recording
    .reverse()
    .slice(0, mostCallbacks)
    .map((recorded) => {
      const { call } = writeInput(context, plan, recorded);
      return viewOf(context, plan, call, context.values.writeName(['calls']));
    });
}

function receiverViews({ values, target }: Context, plan: Plan, receiver: string): string[] {
  const { start = 0, end = 0 } = plan.owner?.span ?? {};
  const fields = values.visibleFields(plan.subject.symbol, target.text.slice(start, end));
  const views = new Set([
    ...fields.map((field) => `${receiver}.${field}`),
    ...plan.viewers.map((viewer) => values.writeCall(viewer, receiver, [])),
  ]);
  return [...[...views].slice(0, mostOfReceiver), receiver];
}

function viewOf({ values }: Context, plan: Plan, { imports, setup, expression }: Call, view: string): View {
  const statement = expression.startsWith('await ')
    ? values.writeStatement(expression.slice('await '.length), { ...plan.subject.symbol, async: true })
    : values.writeStatement(expression, plan.subject.symbol);
  return {
    before: { imports, setup, expression: view },
    after: { imports, setup: [...setup, statement], expression: view },
  };
}
