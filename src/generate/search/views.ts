// What a call may change besides giving a result: its files, its callbacks, its receiver and its arguments.
import { replySlot } from '../../contracts/fakes.js';
import { isLazy, type Value } from '../../contracts/values.js';
import type { CallState, SymbolCall, SymbolInvocation } from '../../contracts/worker.js';
import { writeCall, writeInvocation } from '../../runners/worker/write-call.js';
import { isFake } from '../../runners/worker/write-fakes.js';
import type { InputContext } from '../inputs/context.js';
import { type CallPlan, type Input, listSteps, toInvocation, withStep } from '../inputs/input.js';

/** One thing that a call may change, as it reads without the call and after it. */
export interface StateView {
  before: SymbolCall;
  after: SymbolCall;
}

const mostOfReceiver = 5;
const mostCallbacks = 2;

/** Files and listeners first, then the receiver's state, and the arguments. */
export function listStateViews(
  context: InputContext,
  plan: CallPlan,
  invocation: SymbolInvocation,
): StateView[] {
  const { scaffolds } = writeInvocation(context, invocation);
  const views = scaffolds.map((_, index) => viewState(invocation, { kind: 'scaffold', index }));
  if (invocation.receiver) views.push(...listReceiverViews(context, plan, invocation));
  for (const [position, { name, kind, value }] of invocation.call.arguments.entries())
    if (value && isMutable(value) && !kind.endsWith('rest') && name !== replySlot)
      views.push(viewState(invocation, { kind: 'argument', position }));
  return views;
}

/** For the last callbacks of an input: the arguments of each time that it was called. */
export function listCallbackViews(plan: CallPlan, input: Input): StateView[] {
  const recording: Input[] = [];
  for (const [at, { row }] of listSteps(input).entries())
    for (const [position, value] of row.entries())
      if (value?.kind === 'function' && !value.role && !value.passes)
        recording.unshift(withStep(input, at, row.with(position, { ...value, role: 'records' })));
  return recording
    .slice(0, mostCallbacks)
    .map((one) => viewState(toInvocation(plan, one), { kind: 'recorded' }));
}

function listReceiverViews(context: InputContext, plan: CallPlan, invocation: SymbolInvocation): StateView[] {
  const { start = 0, end = 0 } = plan.owner?.span ?? {};
  const fields = context.values.visibleFields(plan.subject.symbol, context.target.text.slice(start, end));
  const views = [
    ...fields.map((name) => viewState(invocation, { kind: 'field', name })),
    ...plan.viewers.map((symbol) => viewState(invocation, { kind: 'method', symbol })),
  ];
  // A getter may be among the fields too.
  const distinct = new Map(views.map((view) => [writeCall(context, view.before).expression, view]));
  return [...[...distinct.values()].slice(0, mostOfReceiver), viewState(invocation, { kind: 'receiver' })];
}

function isMutable(value: Value): boolean {
  if (isFake(value)) return false;
  return value.kind === 'map' || value.kind === 'instance' || (value.kind === 'list' && !isLazy(value.form));
}

function viewState(invocation: SymbolInvocation, of: CallState): StateView {
  return {
    before: { invocation, view: { kind: 'state', of, when: 'before' } },
    after: { invocation, view: { kind: 'state', of, when: 'after' } },
  };
}
