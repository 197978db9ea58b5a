// The values that are one change away from a given one, in a fixed order.
import type { Shape, Slot, Value } from '../../contracts/values.js';
import * as shapes from '../../languages/common/values/shapes.js';
import { isListener } from './input.js';
import { makeText, ordinary, ordinaryCallbacks, ordinaryRow, resizeList } from './ordinary.js';
import { type ConstantPool, listFileContents, listNumberVariants, listTextVariants } from './pool.js';
import { assemble, disassemble, nameArguments, type ValueRow } from './rows.js';
import { fits, isSame, valueShape } from './shapes/merge.js';

const mostOfOnePart = 60;

/** The rows that differ from this one in a single place, boundaries first. */
export function rowVariants(slots: Slot[], row: ValueRow, pool: ConstantPool): ValueRow[] {
  return interleave(
    slots.map((slot, at) => {
      const value = row[at];
      const start = value ?? ordinary(slot.shape, slot.name, 0);
      if (!start) return [];
      const others: ValueRow = variants(slot.shape, start, pool, slot.name);
      if (slot.optional || slot.guessed) others.unshift(value ? undefined : start);
      return others.map((other) => row.with(at, other));
    }),
  );
}

function variants(shape: Shape, value: Value, pool: ConstantPool, name = ''): Value[] {
  // Comparing large values costs more than the repeat that it would save, which `Trials` drops anyway.
  const isRepeat = (other: Value) => ('value' in value ? isSame(other, value) : other === value);
  return allVariants(shape, value, pool, name).filter((other) => !isRepeat(other));
}

function allVariants(shape: Shape, value: Value, pool: ConstantPool, name: string): Value[] {
  if (shape.kind === 'unknown') return untypedVariants(value, pool, name);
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
  if (value.kind === 'file') return listFileContents(pool).map((content) => ({ ...value, content }));
  if (shape.kind === 'boolean') return [true, false].map((flag) => ({ kind: 'boolean', value: flag }));
  if (shape.kind === 'number' && value.kind === 'number') {
    const { form } = shape;
    return listNumberVariants(value.value, shape, pool).map((near) => ({
      kind: 'number',
      value: near,
      form,
    }));
  }
  if (shape.kind === 'string' && value.kind === 'string') {
    return listTextVariants(value.value, shape, pool).map((near) => makeText(shape, near));
  }
  if (shape.kind === 'list' && value.kind === 'list') {
    return listVariants(shape.item, value.items, pool).map((items) => ({ ...value, items }));
  }
  if (shape.kind === 'tuple' && value.kind === 'list') {
    const rows = value.items.map((item, at) =>
      variants(shape.items[at] ?? shapes.number, item, pool).map((other) => value.items.with(at, other)),
    );
    return interleave(rows).map((items) => ({ ...value, items }));
  }
  if (shape.kind === 'map' && value.kind === 'map') {
    return mapVariants(shape, value.entries, pool).map((entries) => ({ ...value, entries }));
  }
  if (shape.kind === 'record' || shape.kind === 'instance') {
    const row = disassemble(shape.slots, value) ?? ordinaryRow(shape.slots) ?? [];
    const refilled = rowVariants(shape.slots, row, pool)
      .slice(0, 3 * mostOfOnePart)
      .map((other) => assemble(shape, other, value));
    if (shape.kind !== 'instance' || value.kind !== 'instance') return refilled;
    return interleave([addMethodCall(shape, value), refilled]);
  }
  return [];
}

const longestPreparation = 3;

/** The instance after one more call, for each method that changes it. */
export function addMethodCall(
  { methods = [] }: Shape & { kind: 'instance' },
  value: Value & { kind: 'instance' },
): Value[] {
  const { calls = [] } = value;
  if (calls.length >= longestPreparation) return [];
  const prepared: Value[] = [];
  for (const { name, slots } of methods) {
    const row = ordinaryRow(slots, calls.length + 1);
    if (row) prepared.push({ ...value, calls: [...calls, { name, arguments: nameArguments(slots, row) }] });
  }
  return prepared;
}

/** Where nothing is known, a parameter may take any kind; the elements of one list stay alike. */
function untypedVariants(value: Value, pool: ConstantPool, name: string): Value[] {
  const options = [
    shapes.number,
    shapes.string,
    shapes.list(shapes.number),
    shapes.boolean,
    shapes.map(),
    shapes.callback(1),
  ];
  const own = options.find((option) => fits(option, value)) ?? valueShape(value);
  const shape: Shape = name ? { kind: 'union', options: [...new Set([own, ...options])] } : own;
  return allVariants(shape, value, pool, name);
}

function listVariants(item: Shape, items: Value[], pool: ConstantPool): Value[][] {
  const lengths = pool.numbers
    .filter((size) => Number.isInteger(size) && size > 1 && size < 10)
    .flatMap((size) => [size - 1, size, size + 1]);
  const [first] = items;
  const reshaped = [...new Set([0, 1, 2, items.length + 1, ...lengths])].map((length) =>
    resizeList(items, length, item),
  );
  reshaped.push(items.toReversed(), items.slice(1));
  if (first) reshaped.push(Array(items.length).fill(first), [...items, first]);
  if (items.every((one) => one.kind === 'number'))
    reshaped.push(items.toSorted((one, other) => one.value - other.value));
  const changed = [...new Set([0, items.length - 1])].map((at) => {
    const others = items[at] ? variants(item, items[at], pool) : [];
    return others.slice(0, mostOfOnePart).map((other) => items.with(at, other));
  });
  return interleave([reshaped, ...changed]);
}

function mapVariants(
  shape: Shape & { kind: 'map' },
  entries: [Value, Value][],
  pool: ConstantPool,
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
