import type { Value } from '../../../contracts/values.js';
import type { CallResult } from '../../../contracts/worker.js';
import { wordsOf } from '../../../graph/words.js';
import { changesOf } from '../inputs/changes.js';
import { type Input, type Step, stepsOf, valuesOf } from '../inputs/input.js';

export interface Cost {
  /** Lower is easier to read; the ordinary input has 0. */
  cost: number;
  /** A value is of another kind than the ordinary one, or two bounds are out of order, so only a branch of its own earns it a test. */
  unusual: boolean;
}

/** `growth` is how much longer the input is to write than the ordinary one. */
export function costOf(input: Input, plain: Input, growth: number, { outcome }: CallResult): Cost {
  const numbers = numbersOf(input);
  const odd = numbers.filter((value) => value < 0 || !Number.isInteger(value));
  const changes = changesOf(input, plain);
  const onReceiver = changes.filter(({ slot }) => slot && !input.call.slots.includes(slot));
  const isForeign = changes.some(
    ({ value, was, slot }) => value && was && kindOf(value) !== kindOf(was) && !slot?.declared,
  );
  const unusual =
    Boolean(input.stray) || isForeign || !numbers.every(Number.isFinite) || stepsOf(input).some(isBackwards);
  // A field that the code reads is seldom meant to be missing.
  const lacking = changes.filter(({ value, was, whole, slot }) => !value && was && !whole && !slot?.declared);
  const minusZero = outcome.status === 'returned' && /-0(?![\d.])/.test(outcome.shown) ? 4 : 0;
  const oddities = 4 * changes.length + onReceiver.length + 12 * lacking.length + odd.length + minusZero;
  return { cost: (input.stray ? 2000 : unusual ? 1000 : 1) + 4 * oddities + Math.max(0, growth), unusual };
}

const bounds = [
  /^(min|minimum|low|lower|lo|start|begin|from|left)$/,
  /^(max|maximum|high|upper|hi|end|stop|to|right)$/,
];

/** Its lower bound is above its upper one. */
function isBackwards({ slots, row }: Step): boolean {
  const [low, high] = bounds.map(
    (names) => row[slots.findIndex(({ name }) => wordsOf(name).some((word) => names.test(word)))],
  );
  return low?.kind === 'number' && high?.kind === 'number' && low.value > high.value;
}

const kindOf = (value: Value) =>
  value.kind === 'string' && value.bytes
    ? 'bytes'
    : value.kind === 'source' && value.imports.length > 0
      ? 'instance'
      : value.kind;

export function numbersOf(input: Input | undefined): number[] {
  return (input ? valuesOf(input) : []).flatMap((value) => (value.kind === 'number' ? [value.value] : []));
}
