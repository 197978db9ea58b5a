import type { CodeSymbol } from '../../../graph/model.js';
import type { Reference, Slot, Value } from '../../../languages/contract/values.js';
import type { Row } from './ordinary.js';

export interface Callable {
  symbol: CodeSymbol;
  slots: Slot[];
}

export interface Step extends Callable {
  row: Row;
}

/** One way of calling a symbol. */
export interface Input {
  /** For an instance method: the constructor call, then the method calls that prepare the receiver. */
  before: Step[];
  call: Step;
  /** It holds a value of the wrong type, so it is a test only if the code refuses it. */
  stray?: boolean;
}

/** How a symbol can be called. */
export interface Plan {
  subject: Callable;
  /** The symbol, or the class of an instance method. */
  reach: Reference;
  receiver?: Callable;
  /** The methods that may change a receiver. */
  preparers: Callable[];
  /** The methods that may show its state. */
  viewers: CodeSymbol[];
}

export const stepsOf = (input: Input): Step[] => [...input.before, input.call];

export function withStep(input: Input, at: number, row: Row): Input {
  const step = input.before[at];
  return step
    ? { ...input, before: input.before.with(at, { ...step, row }) }
    : { ...input, call: { ...input.call, row } };
}

/** Every value in an input, at any depth. */
export function valuesOf(input: Input): Value[] {
  return stepsOf(input).flatMap(({ row }) => row.flatMap(withParts));
}

function withParts(value: Value | undefined): Value[] {
  return value ? [value, ...partsOf(value).flatMap(withParts)] : [];
}

function partsOf(value: Value): Row {
  if (value.kind === 'list') return value.items;
  if (value.kind === 'map') return value.entries.flat();
  if (value.kind === 'instance') return value.arguments.map((argument) => argument.value);
  return value.kind === 'function' && typeof value.body !== 'string' ? [value.body] : [];
}
