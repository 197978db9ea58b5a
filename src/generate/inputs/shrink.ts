// Makes an input smaller and simpler.
import type { Value } from '../../contracts/values.js';
import { type Input, listValues } from './input.js';
import { splitInput } from './parts.js';
import { interleave } from './variants.js';

/** The inputs with one part taken out or made smaller, the largest cuts first. What `plain` holds is small enough. */
export function shrinkInput(input: Input, plain?: Input): Input[] {
  const kept = new Set(plain && listValues(plain));
  const parts = splitInput(input).parts.filter(({ value }) => !kept.has(value));
  return interleave(
    parts.map(({ own, value, put, remove }) => {
      const inputs = remove ? [remove()] : [];
      if (own.kind !== 'choice' && own.kind !== 'tuple') inputs.push(...shrinkValue(value).map(put));
      return inputs;
    }),
  );
}

function shrinkValue(value: Value): Value[] {
  switch (value.kind) {
    case 'number':
      return shrinkNumber(value.value).map((number) => ({ ...value, value: number }));
    case 'string': {
      const texts = cutParts([...value.value], 12).map((letters) => letters.join(''));
      // Where only its length counts, a long text is written as a short one that is filled up.
      if (value.value.length > 40) texts.unshift('a'.repeat(value.value.length));
      return texts.map((text) => ({ ...value, value: text }));
    }
    case 'list':
      return cutParts(value.items, 0).map((items) => ({ ...value, items }));
    case 'instance':
      return cutParts(value.calls ?? [], 3).map((calls) => ({
        ...value,
        calls: calls.length > 0 ? calls : undefined,
      }));
    default:
      return [];
  }
}

function shrinkNumber(number: number): number[] {
  const size = Math.abs(number);
  const fractions = [1, 10, 2].map((divisor) => Math.trunc(size / divisor));
  const steps = [4, 16, 64, 256].map((divisor) => size - Math.ceil(size / divisor));
  const smaller = [0, 1, 2, ...fractions, ...steps, size - 1]
    .filter((one) => Number.isInteger(one) && one >= 0 && one < size)
    .map((one) => one * Math.sign(number) || 0);
  return [...new Set(number < 0 ? [size, ...smaller] : smaller)];
}

/** Each half, then all but one of the first `most` parts, then all but the last. */
function cutParts<T>(parts: T[], most: number): T[][] {
  const half = Math.ceil(parts.length / 2);
  const singles = parts.slice(0, most).map((_, at) => parts.toSpliced(at, 1));
  return [parts.slice(0, half), parts.slice(half), ...singles, parts.slice(0, -1)].filter(
    ({ length }) => length < parts.length,
  );
}
