// How hard an input is to read in a test. Of two that prove the same, the search keeps the cheaper.
import type { Value } from '../../contracts/values.js';
import type { CallResult } from '../../contracts/worker.js';
import { splitWords } from '../../graph/words.js';
import { buildSet } from '../../languages/common/values/tables.js';
import { listChanges } from './changes.js';
import { type Input, type InputStep, listSteps, listValues } from './input.js';

export interface Cost {
  /** Lower is easier to read; the ordinary input has 0. */
  cost: number;
  /** A value is of another kind than the ordinary one, or two bounds are out of order, so only a branch of its own earns it a test. */
  unusual: boolean;
}

/** `growth` is how much longer the input is to write than the ordinary one. */
export function rateInput(input: Input, plain: Input, growth: number, { outcome }: CallResult): Cost {
  const numbers = listNumbers(input);
  const odd = numbers.filter((value) => value < 0 || !Number.isInteger(value));
  const changes = listChanges(input, plain);
  const onReceiver = changes.filter(({ slot }) => slot && !input.call.slots.includes(slot));
  const changesKind = changes
    .filter(({ slot }) => !slot?.declared && !slot?.unused)
    .some(({ value, was }) => value && was && classifyValue(value) !== classifyValue(was));
  const unusual =
    Boolean(input.stray) ||
    changesKind ||
    !numbers.every(Number.isFinite) ||
    listSteps(input).some(isBackwards);
  // A field that the code reads is seldom meant to be missing.
  const lacking = changes.filter(({ value, was, whole, slot }) => !value && was && !whole && !slot?.declared);
  const givesMinusZero = outcome.status === 'returned' && /-0(?![\d.])/.test(outcome.shown);
  const oddities =
    4 * (changes.length + Number(givesMinusZero)) + onReceiver.length + 12 * lacking.length + odd.length;
  let base = 1;
  if (input.stray) base = 2000;
  else if (unusual) base = 1000;
  return { cost: base + 4 * oddities + Math.max(0, growth), unusual };
}

const lowerBounds = buildSet('min minimum low lower lo start begin from left');
const upperBounds = buildSet('max maximum high upper hi end stop to right');

/** Its lower bound is above its upper one. */
function isBackwards({ slots, row }: InputStep): boolean {
  const findBound = (names: Set<string>) =>
    row[slots.findIndex(({ name }) => splitWords(name).some((word) => names.has(word)))];
  const low = findBound(lowerBounds);
  const high = findBound(upperBounds);
  return low?.kind === 'number' && high?.kind === 'number' && low.value > high.value;
}

function classifyValue(value: Value): string {
  if (value.kind === 'string' && value.bytes) return 'bytes';
  if (value.kind === 'source' && value.imports.length > 0) return 'instance';
  return value.kind;
}

export function listNumbers(input: Input): number[] {
  return listValues(input)
    .filter((value) => value.kind === 'number')
    .map(({ value }) => value);
}
