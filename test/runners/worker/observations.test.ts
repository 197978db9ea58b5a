import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runTests } from '../../../src/runners/run-tests.js';
import { probedProject, summary } from '../../support/probed.js';

const shapes = `export class Point { x = 1; y = 0.1 + 0.2; }
export class Money { _cents = 150; toString() { return '$1.50'; } }
export class Stack { #items = [1]; get size() { return this.#items.length; } }
export class Late extends Error {}
export function* count(to) { for (let n = 0; n < to; n++) yield n; }
export async function* stream() { yield 1; }
export async function fail() { throw new Late(); }
`;

const javascript = [
  '[-0, NaN, -Infinity, 2n, undefined, null] => [-0, NaN, -Infinity, 2n, undefined, null]',
  `'it\\x27s "\\n\\u200b' => 'it\\'s "\\n\\u{200b}'`,
  "({ 'a-b': 1 / 3 }) ~> { 'a-b': 0.3333333333 }",
  "new Map([[1, new Set('a')]]) => new Map([[1, new Set(['a'])]])",
  "[new Date(0), /a/g] => [new Date('1970-01-01T00:00:00.000Z'), /a/g]",
  "[Buffer.from('a'), new Int8Array(1)] => [Buffer.from([97]), new Int8Array([0])]",
].map((line) => [line.split(/ [=~]> /)[0], line]);
javascript.push(
  ['new Point()', '{ ...new Point() } ~> { x: 1, y: 0.3 }'],
  ['new Money()', "String(new Money()) => '$1.50'"],
  ['new Stack()', 'new Stack().size => 1'],
  ['Promise.resolve(new Stack())', '(await Promise.resolve(new Stack())).size => 1'],
  ['({ a: 1, b: 2, count })', '(({ a, b }) => ({ a, b }))(({ a: 1, b: 2, count })) => { a: 1, b: 2 }'],
  ['count(2)', '[...count(2)] => [0, 1]'],
  ['count(Infinity)', '(([a, b, c, d, e]) => [a, b, c, d, e])(count(Infinity)) => [0, 1, 2, 3, 4]'],
  ['stream()', expect.stringMatching(/^await .* => \[1\]$/)],
  ['0 || Promise.resolve(1)', 'await (0 || Promise.resolve(1)) => 1'],
  ['fail()', 'await fail() raises Late'],
  ...['count', 'process.cwd()', "'x'.repeat(400)", '((a) => (a.push(a), a))([])'].map((call) => [
    call,
    'returned',
  ]),
);

const models = `import dataclasses, enum, typing
class Colour(enum.Enum):
    RED = 1
@dataclasses.dataclass
class Point:
    x: float
class Pair(typing.NamedTuple):
    left: int
class Plain:
    def __init__(self): self.size = 1
class Guarded:
    def __init__(self): self._size = 1
    @property
    def size(self): return self._size
class Shown(Guarded):
    def __repr__(self): return "Shown(1)"
async def later(): return 1
async def stream():
    while True: yield 1
`;

const python = [
  '[None, True, -0.0, (1,), 1e999] => [None, True, -0.0, (1,), float("inf")]',
  `'it\\'s "\\\\', b"\\xff" => ("it's \\"\\\\", b"\\xff")`,
  '[{"b", "a"}, {10, 9}, set()] => [{"a", "b"}, {9, 10}, set()]',
  '{"a": 1 / 3} ~> {"a": 0.3333333333}',
  '[float("nan")] => [float("nan")]',
  '__import__("decimal").Decimal("1.10") => Decimal("1.10")',
  '__import__("fractions").Fraction(2, 4) => Fraction(1, 2)',
  '__import__("datetime").datetime.fromisoformat("2020-01-02T03:00+00:00") => datetime(2020, 1, 2, 3, tzinfo=timezone.utc)',
  '__import__("collections").Counter("aa") => {"a": 2}',
  '[Colour(1), Pair(1)] => [Colour.RED, Pair(left=1)]',
  '[Point(0.1 + 0.2)] ~> [Point(x=0.3)]',
  '__import__("json").loads("") raises JSONDecodeError',
].map((line) => [line.split(/ (?:[=~]>|raises) /)[0], line]);
python.push(
  ['Point(2)', 'vars(Point(2)) => {"x": 2}'],
  ['Plain()', 'vars(Plain()) => {"size": 1}'],
  ['[Plain()]', '[vars(item) for item in [Plain()]] => [{"size": 1}]'],
  ['Guarded()', 'Guarded().size => 1'],
  ['Shown()', 'repr(Shown()) => "Shown(1)"'],
  ['later()', 'await later() => 1'],
  ['stream()', expect.stringMatching(/ => \[1, 1, 1, 1, 1\]$/)],
  ['{1: 2}.items()', 'list({1: 2}.items()) => [(1, 2)]'],
  ['iter(int, 1)', 'list(islice(iter(int, 1), 5)) => [0, 0, 0, 0, 0]'],
  ...['object()', 'later', '__import__("os").getcwd()', '10**9999'].map((call) => [call, 'returned']),
);

const anyValue = fc.anything({
  ...{ maxDepth: 2, maxKeys: 3, stringUnit: 'binary', withBigInt: true, withDate: true, withMap: true },
  ...{ withSet: true, withSparseArray: true, withNullPrototype: true, withTypedArray: true },
});
const randomValues = fc.sample(anyValue, { seed: 1, numRuns: 150 }).map(fc.stringify);
const esm = (more) => ({ 'a.js': shapes, 'package.json': JSON.stringify({ type: 'module', ...more }) });

test.each([
  [
    'vitest',
    esm({}),
    [...javascript, ['[new Point()]', '[new Point()] ~> [{ x: 1, y: 0.3 }]']],
    randomValues,
  ],
  [
    'node:test',
    esm({ scripts: { test: 'node --test' } }),
    [...javascript, ['[new Point()]', 'structuredClone([new Point()]) ~> [{ x: 1, y: 0.3 }]']],
    randomValues,
  ],
  ['pytest', { 'a.py': models }, python, []],
])('what is observed reads well, and passes as a test under %s', async (framework, files, shown, more) => {
  const { run, imports, language, placement, runEnvironment } = await probedProject(files);
  const results = await run(...shown.map(([expression]) => expression), ...more);
  expect(placement.dialect.framework).toBe(framework);
  expect(results.slice(0, shown.length).map(summary)).toEqual(shown.map(([, line]) => line));

  const cases = results.flatMap(({ observation }) =>
    observation ? [{ ...observation, setup: [], imports: [...imports, ...observation.imports] }] : [],
  );
  expect(cases.length).toBeGreaterThan(0.7 * results.length);
  const judged = await run(...cases);
  expect(cases.filter((_, index) => !judged[index].meets)).toEqual([]);

  const syntax = await language.testSyntax();
  const add = cases.map((one, index) => ({ test: syntax.fromCase(`case ${index}`, one, placement.dialect) }));
  const layer = new Map([[placement.testFile, syntax.edit('', { add }, placement.dialect)]]);
  const tests = await runTests({ ...runEnvironment, layer }, [placement.testFile]);
  expect(tests.results.filter(({ outcome }) => outcome.status !== 'passed')).toEqual([]);
  expect(tests.results).toHaveLength(cases.length);
});
