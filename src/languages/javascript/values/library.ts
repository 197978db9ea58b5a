// The shapes of JavaScript's and TypeScript's own types, and what a call of the library shows of the values in it.
import type { Shape, Slot, Value } from '../../../contracts/values.js';
import * as shapes from '../../common/values/shapes.js';
import { buildSet, buildTable } from '../../common/values/tables.js';
import type { UsedAs } from '../../common/values/usages.js';

const samples = (...examples: [text: string, label: string][]): Shape =>
  shapes.choice(examples.map(([text, label]) => ({ kind: 'source', text, label, imports: [] })));

export const leftOut: Value = { kind: 'source', text: 'undefined', label: 'undefined', imports: [] };

export const date = samples(
  ["new Date('2024-03-15T12:00:00Z')", 'a day in March'],
  ["new Date('2024-02-29T12:00:00Z')", 'a leap day'],
  ["new Date('2023-12-31T12:00:00Z')", 'the end of a year'],
);

/** The types that need no declaration, by name, with the spellings that doc comments use. */
export const libraryTypes = buildTable<(given: Shape[]) => Shape>([
  ['any unknown mixed', () => shapes.unknown],
  ['string String', () => shapes.string],
  ['number Number float double', () => shapes.number],
  ['int integer Integer', () => shapes.integer],
  ['bigint BigInt', () => ({ kind: 'number', form: 'big' })],
  ['boolean Boolean bool', () => shapes.boolean],
  ['null', () => shapes.nothing],
  ['undefined void', () => shapes.choice([leftOut])],
  ['object Object', ([key, value]) => shapes.map(key, value)],
  ['Function function', () => shapes.callback(1)],
  ['PropertyKey', () => shapes.string],
  ['Array array ReadonlyArray ArrayLike', ([item]) => shapes.list(item)],
  ['Iterable', ([item]) => shapes.iterable(item)],
  ['Iterator IterableIterator IteratorObject', ([item]) => shapes.list(item, 'iterator')],
  [
    'AsyncIterable AsyncIterator AsyncIterableIterator AsyncGenerator',
    ([item]) => shapes.list(item, 'async-iterator'),
  ],
  ['Promise PromiseLike', ([inner = shapes.unknown]) => promiseOf(inner)],
  ['PathLike', () => shapes.file],
  ['Set ReadonlySet', ([item]) => shapes.list(item, 'set')],
  ['Map ReadonlyMap', ([key, value]) => mapShape(key, value)],
  ['Record', ([key = shapes.string, value = shapes.unknown]) => recordShape(key, value)],
  ['Readonly NonNullable NoInfer Awaited', ([inner = shapes.unknown]) => inner],
  ['Partial', ([inner]) => setOptional(inner, true)],
  ['Required', ([inner]) => setOptional(inner, false)],
  ['Pick', ([inner, keys]) => changeFields(inner, (slots) => slots.filter((slot) => isPicked(slot, keys)))],
  ['Omit', ([inner, keys]) => changeFields(inner, (slots) => slots.filter((slot) => !isPicked(slot, keys)))],
  ['Buffer Uint8Array', () => shapes.bytes],
  ['Date', () => date],
  ['RegExp', () => samples(['/l+/', 'a pattern'], ['/\\d/g', 'a global pattern'])],
  ['Error', () => samples(["new Error('failed')", 'an error'])],
  ['URL', () => samples(["new URL('https://example.com/docs?page=2')", 'a URL'])],
]);

/** `keyof T` */
export function keyShape(shape: Shape): Shape {
  // `keyof typeof Role`, of an enum
  if (shape.kind === 'choice' && shape.values.every((value) => value.kind === 'source'))
    return shapes.choice(shape.values.map(({ label }) => ({ kind: 'string', value: label })));
  if (shape.kind !== 'record') return shape.kind === 'map' ? shape.key : shapes.string;
  return shapes.union(shape.slots.map(({ name }) => shapes.choice([{ kind: 'string', value: name }])));
}

function promiseOf(inner: Shape): Shape {
  if (inner.kind === 'opaque') return inner;
  return shapes.wrapper({ reference: 'Promise.resolve', imports: [], factory: 'plain' }, inner);
}

/** `Map<K, V>` */
function mapShape(key: Shape = shapes.string, value: Shape = shapes.unknown): Shape {
  return { kind: 'map', form: 'map', key, value };
}

/** `Record<K, V>` */
function recordShape(key: Shape, value: Shape): Shape {
  const names = listNames(key);
  if (names.length === 0) return shapes.map(key, value);
  return shapes.record(names.map((name) => shapes.field(name, value)));
}

function setOptional(shape: Shape | undefined, optional: boolean): Shape {
  return changeFields(shape, (slots) => slots.map((slot) => ({ ...slot, optional })));
}

function changeFields(shape: Shape = shapes.unknown, change: (slots: Slot[]) => Slot[]): Shape {
  if (shape.kind === 'instance') return shapes.opaque(shape.maker.reference);
  return shape.kind === 'record' ? shapes.record(change(shape.slots)) : shape;
}

function isPicked(slot: Slot, keys: Shape = shapes.unknown): boolean {
  return listNames(keys).includes(slot.name);
}

function listNames(shape: Shape): string[] {
  if (shape.kind === 'union') return shape.options.flatMap(listNames);
  if (shape.kind !== 'choice') return [];
  return shape.values.filter((key) => key.kind === 'string').map((key) => key.value);
}

/** What has a method of this name. */
export const receivers = buildTable<UsedAs | 'anything'>([
  [
    `charAt charCodeAt codePointAt endsWith localeCompare match matchAll normalize padEnd padStart repeat
     replace replaceAll search split startsWith substr substring toLowerCase toUpperCase toLocaleLowerCase
     toLocaleUpperCase trim trimEnd trimStart`,
    shapes.string,
  ],
  [
    `every fill filter find findIndex findLast flat flatMap forEach join map pop push reduce reduceRight
     reverse shift some sort splice toReversed toSorted unshift`,
    shapes.list(),
  ],
  ['toFixed toPrecision toExponential', shapes.number],
  ['getTime getFullYear getMonth getDate getDay getHours getUTCFullYear getUTCDay toISOString', date],
  ['has get', mapShape()],
  ['next', shapes.list(shapes.unknown, 'iterator')],
  ['hasOwnProperty', shapes.map()],
  ['call apply bind', shapes.callback(1)],
  ['at concat includes indexOf lastIndexOf slice', 'sequence'],
  ['toString valueOf toLocaleString', 'anything'],
]);

/** As they are called on `fs`, and as they are imported from it. */
const fileFunctions = (names: string) => names.replace(/\w+/g, '$& $&Sync .$& .$&Sync');

/** What a function, or a method (`.name`) of anything, takes first. */
export const firstArguments = buildTable<Shape>([
  ['isNaN isFinite Number.isInteger Number.isFinite Number.isNaN', shapes.number],
  [
    'Array .repeat .padStart .padEnd .toFixed .charAt .charCodeAt .slice .substring .substr .splice',
    shapes.integer,
  ],
  ['parseInt parseFloat JSON.parse RegExp encodeURIComponent decodeURIComponent', shapes.string],
  ['.test .exec .split .join .startsWith .endsWith', shapes.string],
  ['Object.keys Object.values Object.entries', shapes.map()],
  [
    `${fileFunctions('readFile writeFile appendFile copyFile unlink')} existsSync .existsSync statSync .statSync`,
    shapes.file,
  ],
  [fileFunctions('readdir mkdir rmdir'), shapes.folder],
  ['Set', shapes.list()],
  ['.map .forEach .flatMap', shapes.callback(1)],
  ['.filter .find .findIndex .some .every', shapes.callback(1, shapes.boolean)],
  ['.reduce .sort', shapes.callback(2)],
]);

/** The methods that hand each element to a callback, with the position at which it arrives. */
export const elementPositions = buildTable([
  ['every filter find findIndex findLast flatMap forEach map some sort toSorted', 0],
  ['reduce reduceRight', 1],
]);

/** The methods that change their receiver. */
export const mutators = buildSet('add clear delete fill pop push set shift splice unshift');

/** The methods whose result has the elements of their receiver. */
export const copies = buildSet('slice concat filter sort toSorted reverse toReversed');
