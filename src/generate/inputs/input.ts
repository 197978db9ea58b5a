// An input to a symbol, with the shapes by which a search can vary it.
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Surroundings } from '../../contracts/fakes.js';
import type { Reference, Slot, Value } from '../../contracts/values.js';
import { flattenValues } from '../../contracts/values.js';
import type { SymbolInvocation } from '../../contracts/worker.js';
import { nameArguments, type ValueRow } from './rows.js';

export interface Callable {
  symbol: CodeSymbol;
  slots: Slot[];
  /** For what builds a receiver: the class or the factory. */
  reach?: Reference;
}

export interface InputStep extends Callable {
  row: ValueRow;
}

/** One way of calling a symbol. */
export interface Input {
  /** For an instance method: the constructor call, then the method calls that prepare the receiver. */
  before: InputStep[];
  call: InputStep;
  /** The calls of the function that it returns, and of the one that this returns. */
  after?: InputStep[];
  /** It holds a value of the wrong type, so it is a test only if the code refuses it or looks out for it. */
  stray?: boolean;
}

/** How a symbol can be called. */
export interface CallPlan {
  subject: Callable;
  /** The symbol, or the class of an instance method. */
  reach: Reference;
  /** The class of an instance method. */
  owner?: CodeSymbol;
  /** The ways to get a receiver, the usual one first. */
  builders: Callable[];
  /** The methods that may change a receiver. */
  preparers: Callable[];
  /** The methods that may show its state. */
  viewers: CodeSymbol[];
  surroundings?: Surroundings;
}

export const listSteps = (input: Input): InputStep[] => [...input.before, input.call, ...(input.after ?? [])];

export function withStep(input: Input, at: number, row: ValueRow): Input {
  const step = input.before[at];
  if (step) return { ...input, before: input.before.with(at, { ...step, row }) };
  const later = at - input.before.length - 1;
  if (later < 0) return { ...input, call: { ...input.call, row } };
  return {
    ...input,
    after: input.after?.map((one, position) => (position === later ? { ...one, row } : one)),
  };
}

/** A callback through which the test hears the result. It is part of the test, and is never varied. */
export const isListener = (value: Value | undefined): boolean =>
  value?.kind === 'function' && (value.role === 'records' || value.role === 'settles');

/** Every value in an input, at any depth. */
export function listValues(input: Input): Value[] {
  const values: Value[] = [];
  for (const { row } of listSteps(input)) flattenValues(row, values);
  return values;
}

/** The input as a worker takes it. */
export function toInvocation(plan: CallPlan, { before, call, after = [] }: Input): SymbolInvocation {
  const toStep = ({ symbol, slots, row }: InputStep) => ({ symbol, arguments: nameArguments(slots, row) });
  const [built, ...prepared] = before.map(toStep);
  return {
    reach: before[0]?.reach ?? plan.reach,
    receiver: built && { className: plan.owner?.ownName ?? '', built, prepared },
    call: toStep(call),
    after: after.map(toStep),
    surroundings: plan.surroundings,
  };
}
