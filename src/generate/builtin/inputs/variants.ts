import type { Shape, Slot, Value } from '../../../contracts/values.js';
import {
  boolean,
  callbackOf,
  listOf,
  mapOf,
  number,
  string,
} from '../../../languages/common/values/shapes.js';
import { fits, isSame, shapeOfValue } from '../shapes/merge.js';
import { isListener } from './input.js';
import { ordinary, ordinaryCallbacks, ordinaryRow, textOf } from './ordinary.js';
import { contentsOf, numbersNear, type Pool, stringsNear } from './pool.js';
import { argumentsOf, assemble, type Row, rowOf } from './rows.js';

const mostOfOnePart = 60;

/** The rows that differ from this one in a single place, boundaries first. */
export function rowVariants(slots: Slot[], row: Row, pool: Pool): Row[] {
  return interleave(
    slots.map((slot, at) => {
      const value = row[at];
      const start = value ?? ordinary(slot.shape, slot.name, 0);
      const toggled = (slot.optional || slot.guessed) && start ? [value ? undefined : start] : [];
      const varied = start ? variants(slot.shape, start, pool, slot.name) : [];
      return [...toggled, ...varied].map((other) => row.with(at, other));
    }),
  );
}

function variants(shape: Shape, value: Value, pool: Pool, name = ''): Value[] {
  // Comparing large values costs more than the repeat that it would save, which `Trials` drops anyway.
  const isRepeat = (other: Value) => ('value' in value ? isSame(other, value) : other === value);
  return allVariants(shape, value, pool, name).filter((other) => !isRepeat(other));
}

function allVariants(shape: Shape, value: Value, pool: Pool, name: string): Value[] {
  if (shape.kind === 'unknown') return anyVariants(value, pool, name);
  if (shape.kind === 'union') {
    return interleave(
      shape.options.map((option) => {
        const start = fits(option, value) ? value : ordinary(option, name, 0);
        return start ? [start, ...variants(option, start, pool, name)] : [];
      }),
    );
  }
  if (shape.kind === 'choice') return shape.values;
  if (shape.kind === 'function') return isListener(value) ? [] : ordinaryCallbacks(shape);
  if (value.kind === 'file') return contentsOf(pool).map((content) => ({ ...value, content }));
  if (shape.kind === 'boolean') return [true, false].map((flag) => ({ kind: 'boolean', value: flag }));
  if (shape.kind === 'number' && value.kind === 'number') {
    return numbersNear(value.value, shape, pool).map((near) => ({
      kind: 'number',
      value: near,
      form: shape.form,
    }));
  }
  if (shape.kind === 'string' && value.kind === 'string') {
    return stringsNear(value.value, shape, pool).map((near) => textOf(shape, near));
  }
  if (shape.kind === 'list' && value.kind === 'list') {
    return listVariants(shape.item, value.items, pool).map((items) => ({ ...value, items }));
  }
  if (shape.kind === 'tuple' && value.kind === 'list') {
    const rows = value.items.map((item, at) =>
      variants(shape.items[at] ?? number, item, pool).map((other) => value.items.with(at, other)),
    );
    return interleave(rows).map((items) => ({ ...value, items }));
  }
  if (shape.kind === 'map' && value.kind === 'map') {
    return mapVariants(shape, value.entries, pool).map((entries) => ({ ...value, entries }));
  }
  if (shape.kind === 'record' || shape.kind === 'instance') {
    const row = rowOf(shape.slots, value) ?? ordinaryRow(shape.slots) ?? [];
    const refilled = rowVariants(shape.slots, row, pool)
      .slice(0, 3 * mostOfOnePart)
      .map((other) => assemble(shape, other, value));
    return shape.kind === 'instance' && value.kind === 'instance'
      ? interleave([preparations(shape, value), refilled])
      : refilled;
  }
  return [];
}

const longestPreparation = 3;

/** The instance after one more call of a method that changes it. */
export function preparations(
  { methods = [] }: Shape & { kind: 'instance' },
  value: Value & { kind: 'instance' },
): Value[] {
  const { calls = [] } = value;
  return (calls.length < longestPreparation ? methods : []).flatMap(({ name, slots }) => {
    const row = ordinaryRow(slots, calls.length + 1);
    const isSet = name.endsWith(' =') && calls.some((call) => call.name === name);
    return row && !isSet
      ? [{ ...value, calls: [...calls, { name, arguments: argumentsOf(slots, row) }] }]
      : [];
  });
}

/** Where nothing is known, a parameter may take any kind; the elements of one list stay alike. */
function anyVariants(value: Value, pool: Pool, name: string): Value[] {
  const options = [number, string, listOf(number), boolean, mapOf(), callbackOf(1)];
  const own = options.find((option) => fits(option, value)) ?? shapeOfValue(value);
  return allVariants(
    name ? { kind: 'union', options: [...new Set([own, ...options])] } : own,
    value,
    pool,
    name,
  );
}

function listVariants(item: Shape, items: Value[], pool: Pool): Value[][] {
  const ofLength = (length: number) =>
    Array.from({ length }, (_, at) => items[at] ?? ordinary(item, '', at) ?? []).flat();
  const lengths = pool.numbers
    .filter((size) => Number.isInteger(size) && size > 1 && size < 10)
    .flatMap((size) => [size - 1, size, size + 1]);
  const [first] = items;
  const reshaped = [
    ...[...new Set([0, 1, 2, items.length + 1, ...lengths])].map(ofLength),
    items.toReversed(),
    items.slice(1),
    ...(first ? [items.map(() => first), [...items, first]] : []),
    ...(items.every((one) => one.kind === 'number')
      ? [items.toSorted((one, other) => one.value - other.value)]
      : []),
  ];
  const changed = [...new Set([0, items.length - 1])].map((at) => {
    const current = items[at];
    return current
      ? variants(item, current, pool)
          .slice(0, mostOfOnePart)
          .map((other) => items.with(at, other))
      : [];
  });
  return interleave([reshaped, ...changed]);
}

function mapVariants(
  shape: Shape & { kind: 'map' },
  entries: [Value, Value][],
  pool: Pool,
): [Value, Value][][] {
  const [first, ...rest] = entries;
  if (!first) return [];
  const [key, value] = first;
  const keys = variants(shape.key, key, pool).filter(
    (other) => !rest.some(([taken]) => isSame(taken, other)),
  );
  return interleave<[Value, Value][]>([
    [[], [first]],
    variants(shape.value, value, pool)
      .slice(0, mostOfOnePart)
      .map((other) => [[key, other], ...rest]),
    keys.slice(0, mostOfOnePart).map((other) => [[other, value], ...rest]),
  ]);
}

/** The first of each list, then the second of each: a budget cuts every list equally. */
export function interleave<T>(lists: T[][]): T[] {
  const all: T[] = [];
  for (let at = 0, left = lists; left.length > 0; at++) {
    left = left.filter(({ length }) => length > at);
    for (const list of left) all.push(list[at] as T);
  }
  return all;
}
