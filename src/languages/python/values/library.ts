// The shapes of the types in Python's library and in Pydantic, and what a call of the library shows of the values in it.
import type { Shape, Slot } from '../../../contracts/values.js';
import * as shapes from '../../common/values/shapes.js';
import { buildSet, buildTable } from '../../common/values/tables.js';
import type { UsedAs } from '../../common/values/usages.js';

const importClass = (module: string, name: string) => ({
  reference: name,
  imports: [{ module, name, local: name }],
});

/** Well-known values of a class: its constructor's arguments, by the words for each in a title. */
function samples(module: string, name: string, argumentsByLabel: Record<string, string>): Shape {
  const { imports } = importClass(module, name);
  const entries = Object.entries(argumentsByLabel);
  return shapes.choice(
    entries.map(([label, given]) => ({ kind: 'source', text: `${name}(${given})`, imports, label })),
  );
}

/** A class whose constructor takes any keyword, and makes a field of it. */
function openClass(module: string, name: string): Shape {
  return { kind: 'instance', maker: importClass(module, name), slots: [], takesAnyField: true };
}

/** The well-known values of a class in `datetime`, then any that its whole-number fields make. */
function timeClass(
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
    shape: shapes.integer,
  }));
  return shapes.union([known, { kind: 'instance', maker: importClass('datetime', name), slots }]);
}

export const namespace = openClass('types', 'SimpleNamespace');
export const datetime = samples('datetime', 'datetime', {
  'an afternoon': '2020, 3, 15, 14, 30',
  'a leap day': '2020, 2, 29',
  'the end of a year': '2019, 12, 31, 23, 59, 59',
});
export const date = samples('datetime', 'date', {
  'a day in March': '2020, 3, 15',
  'a leap day': '2020, 2, 29',
  'the end of a year': '2019, 12, 31',
});
const timedelta = samples('datetime', 'timedelta', {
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
const decimal = samples('decimal', 'Decimal', {
  '19.99': '"19.99"',
  zero: '"0"',
  '100': '"100"',
  negative: '"-1"',
});
const fraction = samples('fractions', 'Fraction', { 'a half': '1, 2', zero: '0', negative: '-3, 4' });

const boundedInteger = (least: number, most = 1e9): Shape => ({
  kind: 'number',
  form: 'integer',
  within: [least, most],
});
const classes = shapes.choice(
  ['int', 'str'].map((name) => ({ kind: 'source', text: name, imports: [], label: name })),
);
const path: Shape = { kind: 'file', asPath: true };

/** The types that need no declaration, by last name, with the spellings that docstrings use. */
export const libraryTypes = buildTable<(given: Shape[]) => Shape>([
  ['Any any object Hashable Self', () => shapes.unknown],
  ['str string AnyStr Text LiteralString StrictStr SecretStr', () => shapes.string],
  ['bytes bytearray', () => shapes.bytes],
  ['PositiveInt PositiveFloat', () => boundedInteger(1)],
  ['NonNegativeInt NonNegativeFloat', () => boundedInteger(0)],
  ['NegativeInt NegativeFloat', () => boundedInteger(-1e9, -1)],
  ['EmailStr', () => ({ kind: 'string', hints: ['ada@example.com'] })],
  ['AnyUrl AnyHttpUrl HttpUrl', () => ({ kind: 'string', hints: ['https://example.com/docs'] })],
  ['Namespace', () => openClass('argparse', 'Namespace')],
  ['SimpleNamespace', () => namespace],
  ['type Type', () => classes],
  ['Path PathLike FilePath', () => path],
  ['Iterator Generator', ([item]) => shapes.list(item, 'iterator')],
  ['Iterable iterable', ([item]) => shapes.iterable(item)],
  ['AsyncIterator AsyncIterable AsyncGenerator', ([item]) => shapes.list(item, 'async-iterator')],
  ['int integer Integral SupportsInt SupportsIndex StrictInt', () => shapes.integer],
  ['float number Number Real SupportsFloat complex', () => shapes.number],
  ['bool boolean', () => shapes.boolean],
  ['None NoneType', () => shapes.nothing],
  ['Optional', ([inner = shapes.unknown]) => shapes.union([inner, shapes.nothing])],
  ['Union', shapes.union],
  ['Annotated Final Required NotRequired ReadOnly InitVar', ([inner = shapes.unknown]) => inner],
  ['list List Sequence sequence MutableSequence Collection Sized', ([item]) => shapes.list(item)],
  ['set Set frozenset FrozenSet AbstractSet MutableSet', ([item]) => shapes.list(item, 'set')],
  [
    'tuple Tuple',
    (items) => (items.length > 0 ? shapes.tuple(items, 'tuple') : shapes.list(shapes.unknown, 'tuple')),
  ],
  ['dict Dict Mapping MutableMapping', ([key, value]) => shapes.map(key, value)],
  ['Callable callable function', () => shapes.callback(1)],
  [
    'datetime',
    () => timeClass(datetime, 'datetime', 'positional', ['year', 'month', 'day'], ['hour', 'minute']),
  ],
  ['date', () => timeClass(date, 'date', 'positional', ['year', 'month', 'day'])],
  [
    'timedelta',
    () => timeClass(timedelta, 'timedelta', 'keyword-only', [], ['days', 'seconds', 'microseconds']),
  ],
  ['Decimal', () => decimal],
  ['Fraction', () => fraction],
  ['UUID', () => samples('uuid', 'UUID', { 'a UUID': '"12345678-1234-5678-1234-567812345678"' })],
  ['PurePath PurePosixPath', () => samples('pathlib', 'PurePosixPath', { 'a path': '"docs/notes.txt"' })],
]);

/** What has a method or attribute of this name. */
export const receivers = buildTable<UsedAs>([
  [
    `capitalize casefold center encode endswith find format isalnum isalpha isdigit islower isnumeric isspace
     isupper join ljust lower lstrip partition replace rfind rjust rsplit rstrip split splitlines startswith
     strip swapcase title translate upper zfill`,
    shapes.string,
  ],
  ['decode hex', shapes.bytes],
  ['append extend insert pop remove reverse sort', shapes.list()],
  ['get items keys values setdefault update', shapes.map()],
  ['add discard union intersection difference issubset', shapes.list(shapes.unknown, 'set')],
  ['read_text read_bytes write_text write_bytes is_file unlink', path],
  ['iterdir glob rglob mkdir rmdir is_dir', { kind: 'file', folder: true, asPath: true }],
  ['bit_length', shapes.integer],
  ['is_integer', shapes.number],
  ['strftime isoformat weekday isoweekday isocalendar timetuple toordinal astimezone', datetime],
  ['quantize to_integral to_integral_value', decimal],
  ['total_seconds', timedelta],
  ['count index copy', 'sequence'],
]);

/** What a function, or a method (`.name`) of anything, takes first. */
export const firstArguments = buildTable<UsedAs>([
  ['abs round float int divmod pow', shapes.number],
  ['range bin hex oct chr .zfill', shapes.integer],
  ['ord json.loads .split .startswith .endswith .match .fullmatch .search .findall', shapes.string],
  ['sum', shapes.list(shapes.number)],
  ['.join', shapes.list(shapes.string)],
  ['dict', shapes.map()],
  ['next', shapes.list(shapes.unknown, 'iterator')],
  ['anext aiter', shapes.list(shapes.unknown, 'async-iterator')],
  [
    `open io.open codecs.open os.remove os.unlink os.stat os.chmod os.path.exists os.path.isfile os.path.getsize
     shutil.copy`,
    shapes.file,
  ],
  ['os.listdir os.scandir os.walk os.mkdir os.makedirs os.rmdir os.path.isdir shutil.rmtree', shapes.folder],
  ['map filter', shapes.callback(1)],
  ['len sorted reversed enumerate zip list set tuple iter any all Counter', 'sequence'],
]);

/** The methods that change their receiver. */
export const mutators = buildSet(
  'add append appendleft clear discard extend insert pop popleft remove setdefault update',
);

/** The functions whose result has the elements of their argument. */
export const copies = buildSet('sorted reversed list set tuple iter');
