// A row is the arguments of a call, or the fields of a record, in the order of their slots.
import type { Argument, Shape, Slot, Value } from '../../contracts/values.js';
import { findField } from './shapes/merge.js';

/** One value for each slot, or none where it may be left out. */
export type ValueRow = (Value | undefined)[];

export function nameArguments(slots: Slot[], row: ValueRow): Argument[] {
  return slots.map(({ name, kind }, at) => ({ name, kind, value: row[at] }));
}

/** The record or the instance that has these values. An instance keeps the calls that prepared `like`. */
export function assemble(shape: Shape & { kind: 'record' | 'instance' }, row: ValueRow, like?: Value): Value {
  const filled = nameArguments(shape.slots, row);
  const calls = like?.kind === 'instance' ? like.calls : undefined;
  if (shape.kind === 'instance') return { kind: 'instance', maker: shape.maker, arguments: filled, calls };
  const entries: [Value, Value][] = [];
  for (const { name, value } of filled) if (value) entries.push([{ kind: 'string', value: name }, value]);
  return { kind: 'map', form: 'plain', entries };
}

export function disassemble(slots: Slot[], value: Value): ValueRow | undefined {
  if (value.kind === 'instance') return value.arguments.map((argument) => argument.value);
  return value.kind === 'map' ? slots.map(({ name }) => findField(value, name)) : undefined;
}
