import type { Shape, Slot, Value } from '../../../contracts/values.js';
import {
  boolean,
  callbackOf,
  choice,
  file,
  integer,
  listOf,
  mapOf,
  nothing,
  number,
  opaque,
  string,
  tableOf,
  unionOf,
  unknown,
} from '../../common/values/shapes.js';

const written = (...examples: [text: string, label: string][]): Shape =>
  choice(examples.map(([text, label]) => ({ kind: 'source', text, label, imports: [] })));

export const leftOut: Value = { kind: 'source', text: 'undefined', label: 'undefined', imports: [] };

export const date = written(
  ["new Date('2024-03-15T12:00:00Z')", 'a day in March'],
  ["new Date('2024-02-29T12:00:00Z')", 'a leap day'],
  ["new Date('2023-12-31T12:00:00Z')", 'the end of a year'],
);

/** The types that need no declaration, by name, with the spellings that doc comments use. */
export const libraryTypes = tableOf<(given: Shape[]) => Shape>([
  ['any unknown mixed', () => unknown],
  ['string String', () => string],
  ['number Number float double', () => number],
  ['int integer Integer', () => integer],
  ['bigint BigInt', () => ({ kind: 'number', form: 'big' })],
  ['boolean Boolean bool', () => boolean],
  ['null', () => nothing],
  ['undefined void', () => choice([leftOut])],
  ['object Object', ([key, value]) => mapOf(key, value)],
  ['Function function', () => callbackOf(1)],
  ['PropertyKey', () => string],
  ['Array array ReadonlyArray ArrayLike Iterable', ([item]) => listOf(item)],
  ['Iterator IterableIterator', ([item]) => listOf(item, 'iterator')],
  ['PathLike', () => file],
  ['Set ReadonlySet', ([item]) => listOf(item, 'set')],
  ['Map ReadonlyMap', ([key = string, value = unknown]) => ({ kind: 'map', form: 'map', key, value })],
  ['Record', ([key = string, value = unknown]) => recordOf(key, value)],
  ['Readonly NonNullable NoInfer Awaited', ([inner = unknown]) => inner],
  ['Partial', ([inner]) => withSlots(inner, (slots) => slots.map((slot) => ({ ...slot, optional: true })))],
  ['Required', ([inner]) => withSlots(inner, (slots) => slots.map((slot) => ({ ...slot, optional: false })))],
  ['Pick', ([inner, keys]) => withSlots(inner, (slots) => slots.filter((slot) => isAmong(slot, keys)))],
  ['Omit', ([inner, keys]) => withSlots(inner, (slots) => slots.filter((slot) => !isAmong(slot, keys)))],
  ['Buffer Uint8Array', () => ({ kind: 'string', bytes: true })],
  ['Date', () => date],
  ['RegExp', () => written(['/l+/', 'a pattern'], ['/\\d/g', 'a global pattern'])],
  ['Error', () => written(["new Error('failed')", 'an error'])],
  ['URL', () => written(["new URL('https://example.com/docs?page=2')", 'a URL'])],
]);

export const field = (name: string, shape: Shape, optional = false): Slot => ({
  name,
  kind: 'positional',
  optional,
  shape,
});

export function keysOf(shape: Shape): Shape {
  if (shape.kind !== 'record') return shape.kind === 'map' ? shape.key : string;
  return unionOf(shape.slots.map(({ name }) => choice([{ kind: 'string', value: name }])));
}

function recordOf(key: Shape, value: Shape): Shape {
  const names = namesIn(key);
  return names.length > 0
    ? { kind: 'record', slots: names.map((name) => field(name, value)) }
    : mapOf(key, value);
}

function withSlots(shape: Shape = unknown, change: (slots: Slot[]) => Slot[]): Shape {
  if (shape.kind === 'instance') return opaque(shape.maker.reference);
  return shape.kind === 'record' ? { kind: 'record', slots: change(shape.slots) } : shape;
}

function isAmong(slot: Slot, keys: Shape = unknown): boolean {
  return namesIn(keys).includes(slot.name);
}

function namesIn(shape: Shape): string[] {
  if (shape.kind === 'union') return shape.options.flatMap(namesIn);
  return shape.kind === 'choice'
    ? shape.values.flatMap((key) => (key.kind === 'string' ? [key.value] : []))
    : [];
}
