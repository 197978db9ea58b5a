import type { Effect, ListForm, Shape, Value } from '../../../contracts/values.js';

export const unknown: Shape = { kind: 'unknown' };
export const boolean: Shape = { kind: 'boolean' };
export const number: Shape = { kind: 'number' };
export const integer: Shape = { kind: 'number', form: 'integer' };
export const string: Shape = { kind: 'string' };
export const file: Shape = { kind: 'file' };
export const folder: Shape = { kind: 'file', folder: true };
export const nothing: Shape = { kind: 'choice', values: [{ kind: 'nothing' }] };

export const opaque = (name: string): Shape => ({ kind: 'opaque', name });
export const choice = (values: Value[]): Shape => ({ kind: 'choice', values });
export const listOf = (item: Shape = unknown, form: ListForm = 'list'): Shape => ({
  kind: 'list',
  form,
  item,
});
export const mapOf = (key: Shape = string, value: Shape = unknown): Shape => ({
  kind: 'map',
  form: 'plain',
  key,
  value,
});
export const callbackOf = (arity: number, returns: Shape = unknown): Shape => ({
  kind: 'function',
  parameters: Array.from({ length: arity }, () => unknown),
  returns,
});

/** Flat, without what cannot be built, and with "nothing" last, since it is never the ordinary value. */
export function unionOf(shapes: Shape[]): Shape {
  const flat = shapes.flatMap((shape) => (shape.kind === 'union' ? shape.options : [shape]));
  const distinct = [...new Map(flat.map((shape) => [JSON.stringify(shape), shape])).values()];
  const buildable = distinct.filter((shape) => shape.kind !== 'opaque');
  const options = [...buildable.filter((shape) => !isNothing(shape)), ...buildable.filter(isNothing)];
  return options.length > 1 ? { kind: 'union', options } : (options[0] ?? flat[0] ?? unknown);
}

/** Of a choice among an enum's members, the one of this name. */
export function membersCalled(label: string, shape: Shape | undefined): Value[] {
  const values = shape?.kind === 'choice' ? shape.values : [];
  return values.filter((value) => value.kind === 'source' && value.label === label);
}

function isNothing(shape: Shape): boolean {
  return shape.kind === 'choice' && shape.values.every((value) => value.kind === 'nothing');
}

/** A table from rows of space-separated names. A `Map`, because users' names include `constructor`. */
export function tableOf<T>(rows: [names: string, entry: T][]): Map<string, T> {
  return new Map(rows.flatMap(([names, entry]) => names.split(/\s+/).map((name) => [name, entry] as const)));
}

/** The entry of the longest dotted prefix of `name` that the table has. */
export function effectIn(table: Map<string, Effect | undefined>, name: string): Effect | undefined {
  const parts = name.split('.');
  const prefixes = parts.map((_, dropped) => parts.slice(0, parts.length - dropped).join('.'));
  return table.get(prefixes.find((prefix) => table.has(prefix)) ?? '');
}
