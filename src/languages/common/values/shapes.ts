// The common shapes, and ways to build the others. Import it whole: `shapes.list(shapes.number)`.
import type { ListForm, Maker, Reference, Shape, Slot, Value } from '../../../contracts/values.js';

export const unknown: Shape = { kind: 'unknown' };
export const boolean: Shape = { kind: 'boolean' };
export const number: Shape = { kind: 'number' };
export const integer: Shape = { kind: 'number', form: 'integer' };
export const string: Shape = { kind: 'string' };
export const bytes: Shape = { kind: 'string', bytes: true };
export const file: Shape = { kind: 'file' };
export const folder: Shape = { kind: 'file', folder: true };
export const nothing: Shape = { kind: 'choice', values: [{ kind: 'nothing' }] };

export const opaque = (name: string): Shape => ({ kind: 'opaque', name });
export const choice = (values: Value[]): Shape => ({ kind: 'choice', values });
export const record = (slots: Slot[]): Shape => ({ kind: 'record', slots });
export const tuple = (items: Shape[], form: ListForm): Shape => ({ kind: 'tuple', form, items });
export const list = (item: Shape = unknown, form: ListForm = 'list'): Shape => ({ kind: 'list', form, item });

export function map(key: Shape = string, value: Shape = unknown): Shape {
  return { kind: 'map', form: 'plain', key, value };
}

/** Code that takes any iterable must not go through it twice, which only an iterator shows. */
export const iterable = (item?: Shape): Shape => union([list(item), list(item, 'iterator')]);

/** What a function of a library makes of one value: `np.array([5, 3])`. */
export function wrapper(maker: Maker, content: Shape): Shape {
  return { kind: 'instance', maker: { ...maker, wraps: true }, slots: [field('content', content)] };
}

export function callback(arity: number, returns: Shape = unknown): Shape {
  return { kind: 'function', parameters: Array.from({ length: arity }, () => unknown), returns };
}

/** Flat, without what cannot be built, and with "nothing" last, since it is never the ordinary value. */
export function union(shapes: Shape[]): Shape {
  const flat = shapes.flatMap(listOptions);
  const distinct = [...new Map(flat.map((shape) => [JSON.stringify(shape), shape])).values()];
  const buildable = distinct.filter((shape) => shape.kind !== 'opaque');
  const options = [...buildable.filter((shape) => !isNothing(shape)), ...buildable.filter(isNothing)];
  if (options.length > 1) return { kind: 'union', options };
  return options[0] ?? flat[0] ?? unknown;
}

function isNothing(shape: Shape): boolean {
  return shape.kind === 'choice' && shape.values.every((value) => value.kind === 'nothing');
}

/** The options of a union, or any other shape alone. */
export const listOptions = (shape: Shape): Shape[] => (shape.kind === 'union' ? shape.options : [shape]);

export function enumeration(
  { reference, imports }: Reference,
  members: string[],
  writeMember: (reference: string, member: string) => string,
): Shape {
  return choice(
    members.map((label) => ({ kind: 'source', text: writeMember(reference, label), imports, label })),
  );
}

export function findEnumMember(shape: Shape, name: string): Value | undefined {
  if (shape.kind !== 'choice') return undefined;
  return shape.values.find((value) => value.kind === 'source' && value.label === name);
}

export function field(name: string, shape: Shape, optional = false): Slot {
  return { name, kind: 'positional', optional, shape };
}

/** A field that a subtype declares again keeps its position, and takes the subtype's declaration. */
export function inheritFields(baseFirst: Slot[]): Slot[] {
  return [...new Map(baseFirst.map((slot) => [slot.name, slot])).values()];
}
