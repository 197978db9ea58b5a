// Tells the inputs that a caller would pass, and the results worth showing first, from those that only a search comes upon.
import { splitWords } from '../../graph/words.js';
import { buildTable } from '../../languages/common/values/tables.js';
import { listChanges } from '../inputs/changes.js';
import { type Input, listSteps, listValues } from '../inputs/input.js';
import type { Trial } from '../inputs/trials.js';

const rangesByName = buildTable<[least: number, most: number]>([
  ['month', [1, 12]],
  ['day', [1, 31]],
  ['hour', [0, 23]],
  ['minute second', [0, 59]],
  ['year', [1000, 9999]],
  ['percent percentage pct', [0, 100]],
  ['page', [1, Number.POSITIVE_INFINITY]],
  ['size length width height count quantity qty age', [0, Number.POSITIVE_INFINITY]],
]);

/** `{ '': 5 }` or `{"": 5}` */
const emptyKey = /[{,] ?(''|""): /;
/** What code gives when it has found or done nothing. */
const blankResult = /^(undefined|null|None|[fF]alse|-\d|''|""|\[\]|\(\)|\{\})$/;
const mostChanges = 2;
const mostPreparations = 2;

/** No caller means it, and the code does not refuse it, so what it gives is an accident. */
export function isAccident({ input, text, result }: Trial): boolean {
  if (result.outcome.status !== 'returned') return false;
  const expected = result.observation?.expected;
  const literal = expected && expected.kind !== 'raises' ? expected.value : '';
  return emptyKey.test(text) || emptyKey.test(literal) || isOutOfRange(input);
}

function isOutOfRange(input: Input): boolean {
  return listSteps(input).some(({ slots, row }) =>
    slots.some(({ name }, at) => {
      const value = row[at];
      const range = rangesByName.get(splitWords(name).at(-1) ?? '');
      return range && value?.kind === 'number' && (value.value < range[0] || value.value > range[1]);
    }),
  );
}

/** It is so far from the ordinary input that a reader could not tell which part matters. Only a branch earns it a test. */
export function isContrived({ input, unusual }: Trial, plain: Input | undefined): boolean {
  if (unusual) return true;
  const hasFixedComparator = listValues(input).some(
    (value) => value.kind === 'function' && value.parameters.length > 1 && typeof value.body !== 'string',
  );
  const changes = plain ? listChanges(input, plain).length : 0;
  return hasFixedComparator || changes > mostChanges || input.before.length > 1 + mostPreparations;
}

/** It returned something, and not the sign that there is nothing to return. */
export function hasSubstance({ result: { outcome } }: Trial): boolean {
  return outcome.status === 'returned' && !blankResult.test(outcome.shown);
}
