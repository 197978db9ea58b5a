import type { Shape, Slot } from '../../../contracts/values.js';
import {
  boolean,
  callbackOf,
  choice,
  integer,
  listOf,
  mapOf,
  nothing,
  number,
  string,
  tableOf,
  unionOf,
  unknown,
} from '../../common/values/shapes.js';

function made(module: string, name: string, examples: Record<string, string>): Shape {
  const imports = [{ module, name, local: name }];
  return choice(
    Object.entries(examples).map(([label, given]) => ({
      kind: 'source',
      text: `${name}(${given})`,
      imports,
      label,
    })),
  );
}

const makerOf = (module: string, name: string) => ({
  reference: name,
  imports: [{ module, name, local: name }],
});

export const bagOf = (module: string, name: string): Shape => ({
  kind: 'instance',
  maker: makerOf(module, name),
  slots: [],
  takesAnyField: true,
});

/** After the well-known values, any that these numbers make. */
function orBuilt(
  known: Shape,
  name: string,
  kind: Slot['kind'],
  required: string[],
  optional: string[] = [],
): Shape {
  const slots = [...required, ...optional].map((field) => ({
    name: field,
    kind,
    optional: optional.includes(field),
    shape: integer,
  }));
  return unionOf([known, { kind: 'instance', maker: makerOf('datetime', name), slots }]);
}

export const datetime = made('datetime', 'datetime', {
  'an afternoon': '2020, 3, 15, 14, 30',
  'a leap day': '2020, 2, 29',
  'the end of a year': '2019, 12, 31, 23, 59, 59',
});
const date = made('datetime', 'date', {
  'a day in March': '2020, 3, 15',
  'a leap day': '2020, 2, 29',
  'the end of a year': '2019, 12, 31',
});
export const timedelta = made('datetime', 'timedelta', {
  '90 seconds': 'seconds=90',
  'no time': '0',
  'a millisecond': 'milliseconds=1',
  'a second': 'seconds=1',
  'an hour': 'hours=1',
  'a day': 'days=1',
  '45 days': 'days=45',
  '400 days': 'days=400',
  'a negative time': 'hours=-5',
});
const decimal = made('decimal', 'Decimal', {
  '19.99': '"19.99"',
  zero: '"0"',
  '100': '"100"',
  negative: '"-1"',
});
const fraction = made('fractions', 'Fraction', { 'a half': '1, 2', zero: '0', negative: '-3, 4' });

const whole = (least: number, most = 1e9): Shape => ({
  kind: 'number',
  form: 'integer',
  within: [least, most],
});
const classes = choice(
  ['int', 'str'].map((name) => ({ kind: 'source', text: name, imports: [], label: name })),
);
export const path: Shape = { kind: 'file', asPath: true };

/** The types that need no declaration, by last name, with the spellings that docstrings use. */
export const libraryTypes = tableOf<(given: Shape[]) => Shape>([
  ['Any any object Hashable', () => unknown],
  ['str string AnyStr Text LiteralString StrictStr SecretStr', () => string],
  ['bytes bytearray', () => ({ kind: 'string', bytes: true })],
  ['PositiveInt PositiveFloat', () => whole(1)],
  ['NonNegativeInt NonNegativeFloat', () => whole(0)],
  ['NegativeInt NegativeFloat', () => whole(-1e9, -1)],
  ['EmailStr', () => ({ kind: 'string', hints: ['ada@example.com'] })],
  ['AnyUrl AnyHttpUrl HttpUrl', () => ({ kind: 'string', hints: ['https://example.com/docs'] })],
  ['Namespace', () => bagOf('argparse', 'Namespace')],
  ['SimpleNamespace', () => bagOf('types', 'SimpleNamespace')],
  ['type Type', () => classes],
  ['Path PathLike FilePath', () => path],
  ['Iterator Generator', ([item]) => listOf(item, 'iterator')],
  ['int integer Integral SupportsInt SupportsIndex StrictInt', () => integer],
  ['float number Number Real SupportsFloat complex', () => number],
  ['bool boolean', () => boolean],
  ['None NoneType', () => nothing],
  ['Optional', ([inner = unknown]) => unionOf([inner, nothing])],
  ['Union', unionOf],
  ['Annotated Final Required NotRequired ReadOnly InitVar', ([inner = unknown]) => inner],
  [
    'list List Sequence sequence MutableSequence Iterable iterable Collection Sized',
    ([item]) => listOf(item),
  ],
  ['set Set frozenset FrozenSet AbstractSet MutableSet', ([item]) => listOf(item, 'set')],
  [
    'tuple Tuple',
    (items) => (items.length > 0 ? { kind: 'tuple', form: 'tuple', items } : listOf(unknown, 'tuple')),
  ],
  ['dict Dict Mapping MutableMapping', ([key, value]) => mapOf(key, value)],
  ['Callable callable function', () => callbackOf(1)],
  [
    'datetime',
    () => orBuilt(datetime, 'datetime', 'positional', ['year', 'month', 'day'], ['hour', 'minute']),
  ],
  ['date', () => orBuilt(date, 'date', 'positional', ['year', 'month', 'day'])],
  [
    'timedelta',
    () => orBuilt(timedelta, 'timedelta', 'keyword-only', [], ['days', 'seconds', 'microseconds']),
  ],
  ['Decimal', () => decimal],
  ['Fraction', () => fraction],
  ['UUID', () => made('uuid', 'UUID', { 'a UUID': '"12345678-1234-5678-1234-567812345678"' })],
  ['PurePath PurePosixPath', () => made('pathlib', 'PurePosixPath', { 'a path': '"docs/notes.txt"' })],
]);
