// Splits an input into the values that can be replaced one at a time.
import type { Shape, Slot, Value } from '../../contracts/values.js';
import * as shapes from '../../languages/common/values/shapes.js';
import { type Input, isListener, listSteps, withStep } from './input.js';
import { assemble, disassemble, nameArguments, type ValueRow } from './rows.js';
import { fits, valueShape } from './shapes/merge.js';

/** Gives the whole input, with this value in one position. */
type Put = (value: Value) => Input;

/** One value in an input, at any depth. */
export interface InputPart {
  /** What may stand here. */
  shape: Shape;
  /** The option of `shape` that the value is of. */
  own: Shape;
  value: Value;
  name: string;
  put: Put;
  /** Takes the value out, where it may be missing. */
  remove?: () => Input;
}

interface SplitInput {
  /** Those of the last call come first. */
  parts: InputPart[];
  emptySlots: { slot: Slot; put: Put }[];
}

export function splitInput(input: Input): SplitInput {
  const found: SplitInput = { parts: [], emptySlots: [] };

  function visitRow(slots: Slot[], row: ValueRow, rebuild: (row: ValueRow) => Input): void {
    for (const [at, slot] of slots.entries()) {
      const put = (value?: Value) => rebuild(row.with(at, value));
      const value = row[at];
      if (value) visit(slot.shape, value, slot.name, put, slot.optional || slot.guessed ? put : undefined);
      else found.emptySlots.push({ slot, put });
    }
  }

  function visit(shape: Shape, value: Value, name: string, put: Put, remove?: () => Input): void {
    if (isListener(value)) return;
    const own = findOwnShape(shape, value);
    found.parts.push({ shape, own, value, name, put, remove });
    if (value.kind === 'list') visitItems(own, value, put);
    else if (value.kind === 'map' && own.kind === 'map') visitEntries(own, value, put);
    else if (own.kind === 'record' || own.kind === 'instance') {
      visitRow(own.slots, disassemble(own.slots, value) ?? [], (row) => put(assemble(own, row, value)));
      if (own.kind === 'instance' && value.kind === 'instance') visitCalls(own, value, put);
    }
  }

  function visitItems(shape: Shape, list: Value & { kind: 'list' }, put: Put): void {
    for (const [at, item] of list.items.entries()) {
      const putItem = (other: Value) => put({ ...list, items: list.items.with(at, other) });
      const remove = () => put({ ...list, items: list.items.toSpliced(at, 1) });
      if (shape.kind === 'list') visit(shape.item, item, '', putItem, remove);
      else if (shape.kind === 'tuple' && shape.items[at]) visit(shape.items[at], item, '', putItem);
    }
  }

  function visitEntries(shape: Shape & { kind: 'map' }, map: Value & { kind: 'map' }, put: Put): void {
    for (const [at, [key, item]] of map.entries.entries()) {
      const putEntry = (entry: [Value, Value]) => put({ ...map, entries: map.entries.with(at, entry) });
      const remove = () => put({ ...map, entries: map.entries.toSpliced(at, 1) });
      visit(shape.key, key, '', (other) => putEntry([other, item]), remove);
      visit(shape.value, item, '', (other) => putEntry([key, other]));
    }
  }

  function visitCalls(
    shape: Shape & { kind: 'instance' },
    value: Value & { kind: 'instance' },
    put: Put,
  ): void {
    const { calls = [] } = value;
    for (const [at, call] of calls.entries()) {
      const slots = shape.methods?.find(({ name }) => name === call.name)?.slots ?? [];
      const given = call.arguments.map((argument) => argument.value);
      visitRow(slots, given, (row) =>
        put({ ...value, calls: calls.with(at, { ...call, arguments: nameArguments(slots, row) }) }),
      );
    }
  }

  for (const [at, { slots, row }] of [...listSteps(input).entries()].reverse())
    visitRow(slots, row, (other) => withStep(input, at, other));
  return found;
}

function findOwnShape(shape: Shape, value: Value): Shape {
  if (shape.kind === 'unknown') return valueShape(value);
  if (shape.kind === 'union')
    return findOwnShape(shape.options.find((option) => fits(option, value)) ?? shapes.unknown, value);
  const isAlike = shape.kind === value.kind || shape.kind === 'choice' || fits(shape, value);
  return isAlike ? shape : valueShape(value);
}

/** A set with an item twice, or a map with a key twice, is not what it seems to be. */
export function isWellFormed(value: Value): boolean {
  if (value.kind === 'map') return areDistinct(value.entries.map(([key]) => key));
  return value.kind !== 'list' || value.form !== 'set' || areDistinct(value.items);
}

function areDistinct(keys: Value[]): boolean {
  if (keys.length < 2) return true;
  return new Set(keys.map((key) => ('value' in key ? key.value : JSON.stringify(key)))).size === keys.length;
}
