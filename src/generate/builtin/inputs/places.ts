import type { Shape, Slot, Value } from '../../../contracts/values.js';
import { unknown } from '../../../languages/common/values/shapes.js';
import { fits, shapeOfValue } from '../shapes/merge.js';
import { type Input, isListener, stepsOf, withStep } from './input.js';
import { argumentsOf, assemble, type Row, rowOf } from './rows.js';

/** One value in an input, at any depth, and the way to put another there. */
export interface Place {
  /** What may stand here. */
  shape: Shape;
  /** The option of `shape` that the value is of. */
  own: Shape;
  value: Value;
  name: string;
  put(value: Value): Input;
  /** Takes the value out, where it may be missing. */
  remove?: () => Input;
}

/** A slot that is left out, and the way to fill it. */
export interface Gap {
  slot: Slot;
  put(value: Value): Input;
}

/** Those of the last call come first. */
export function placesOf(input: Input): { places: Place[]; gaps: Gap[] } {
  const places: Place[] = [];
  const gaps: Gap[] = [];

  function visitRow(slots: Slot[], row: Row, rebuild: (row: Row) => Input): void {
    for (const [at, slot] of slots.entries()) {
      const put = (value?: Value) => rebuild(row.with(at, value));
      const value = row[at];
      if (value) visit(slot.shape, value, slot.name, put, slot.optional || slot.guessed ? put : undefined);
      else gaps.push({ slot, put });
    }
  }

  function visit(shape: Shape, value: Value, name: string, put: Place['put'], remove?: () => Input): void {
    if (isListener(value)) return;
    const own = optionOf(shape, value);
    places.push({ shape, own, value, name, put, remove: remove && (() => remove()) });
    if (value.kind === 'list') {
      for (const [at, item] of value.items.entries()) {
        const itemShape = own.kind === 'list' ? own.item : own.kind === 'tuple' ? own.items[at] : undefined;
        const without =
          own.kind === 'list' ? () => put({ ...value, items: value.items.toSpliced(at, 1) }) : undefined;
        if (itemShape)
          visit(
            itemShape,
            item,
            '',
            (other) => put({ ...value, items: value.items.with(at, other) }),
            without,
          );
      }
    } else if (value.kind === 'map' && own.kind === 'map') {
      for (const [at, [key, item]] of value.entries.entries()) {
        const withEntry = (entry: [Value, Value]) =>
          put({ ...value, entries: value.entries.with(at, entry) });
        visit(
          own.key,
          key,
          '',
          (other) => withEntry([other, item]),
          () => put({ ...value, entries: value.entries.toSpliced(at, 1) }),
        );
        visit(own.value, item, '', (other) => withEntry([key, other]));
      }
    } else if (own.kind === 'record' || own.kind === 'instance') {
      visitRow(own.slots, rowOf(own.slots, value) ?? [], (row) => put(assemble(own, row, value)));
      if (own.kind === 'instance' && value.kind === 'instance') visitCalls(own, value, put);
    }
  }

  function visitCalls(
    { methods }: Shape & { kind: 'instance' },
    value: Value & { kind: 'instance' },
    put: Place['put'],
  ): void {
    const { calls = [] } = value;
    for (const [at, call] of calls.entries()) {
      const slots = methods?.find(({ name }) => name === call.name)?.slots ?? [];
      const rebuild = (row: Row) =>
        put({ ...value, calls: calls.with(at, { ...call, arguments: argumentsOf(slots, row) }) });
      visitRow(
        slots,
        call.arguments.map((argument) => argument.value),
        rebuild,
      );
    }
  }

  for (const [at, { slots, row }] of [...stepsOf(input).entries()].reverse())
    visitRow(slots, row, (other) => withStep(input, at, other));
  return { places, gaps };
}

function optionOf(shape: Shape, value: Value): Shape {
  if (shape.kind === 'unknown') return shapeOfValue(value);
  if (shape.kind === 'union')
    return optionOf(shape.options.find((option) => fits(option, value)) ?? unknown, value);
  const isAlike = shape.kind === value.kind || shape.kind === 'choice' || fits(shape, value);
  return isAlike ? shape : shapeOfValue(value);
}

/** A set with an item twice, or a map with a key twice, is not what it seems to be. */
export function isWellFormed(value: Value): boolean {
  const keys =
    value.kind === 'map'
      ? value.entries.map(([key]) => key)
      : value.kind === 'list' && value.form === 'set'
        ? value.items
        : [];
  return (
    keys.length < 2 ||
    new Set(keys.map((key) => ('value' in key ? key.value : JSON.stringify(key)))).size === keys.length
  );
}
