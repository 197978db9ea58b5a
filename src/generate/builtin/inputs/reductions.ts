import type { Value } from '../../../contracts/values.js';
import { type Input, valuesOf } from './input.js';
import { placesOf } from './places.js';
import { interleave } from './variants.js';

/** The inputs with one part taken out or made smaller, the largest cuts first. What `plain` holds is small enough. */
export function reductions(input: Input, plain?: Input): Input[] {
  const kept = new Set(plain && valuesOf(plain));
  return interleave(
    placesOf(input)
      .places.filter(({ value }) => !kept.has(value))
      .map(({ own, value, put, remove }) => [
        ...(remove ? [remove()] : []),
        ...(own.kind === 'choice' || own.kind === 'tuple' ? [] : smaller(value).map(put)),
      ]),
  );
}

function smaller(value: Value): Value[] {
  switch (value.kind) {
    case 'number': {
      const size = Math.abs(value.value);
      const sign = Math.sign(value.value);
      const sizes = [
        0,
        1,
        2,
        Math.trunc(size),
        Math.trunc(size / 10),
        Math.trunc(size / 2),
        ...[4, 16, 64, 256].map((part) => size - Math.ceil(size / part)),
        size - 1,
      ];
      const numbers = sizes
        .filter((one) => Number.isInteger(one) && one >= 0 && one < size)
        .map((one) => one * sign || 0);
      return [...new Set([...(sign < 0 ? [size] : []), ...numbers])].map((one) => ({ ...value, value: one }));
    }
    case 'string':
      // Where only its length counts, a long text is written as a short one that is filled up.
      return [
        ...(value.value.length > 40 ? ['a'.repeat(value.value.length)] : []),
        ...cuts([...value.value], 12).map((letters) => letters.join('')),
      ].map((text) => ({ ...value, value: text }));
    case 'list':
      return cuts(value.items, 0).map((items) => ({ ...value, items }));
    case 'instance':
      return cuts(value.calls ?? [], 3).map((calls) => ({
        ...value,
        calls: calls.length > 0 ? calls : undefined,
      }));
    default:
      return [];
  }
}

/** Each half, then all but one of the first `most` parts, then all but the last. */
function cuts<T>(parts: T[], most: number): T[][] {
  const half = Math.ceil(parts.length / 2);
  const singles = parts.slice(0, most).map((_, at) => parts.toSpliced(at, 1));
  return [parts.slice(0, half), parts.slice(half), ...singles, parts.slice(0, -1)].filter(
    ({ length }) => length < parts.length,
  );
}
