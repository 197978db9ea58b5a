import { expect, test } from 'vitest';
import { expectToPass, exploreAll, targetOf } from '../../support/target.js';

const lineLike = (pattern) => expect.stringMatching(pattern);
const esm = { 'package.json': '{ "type": "module" }' };

test('tests a data class through __post_init__, and tries the dates at which a duration ends', async () => {
  const target = await targetOf({
    'plans.py': `from dataclasses import dataclass
from datetime import date, datetime, timedelta

GRACE_HOURS = 2


@dataclass(frozen=True)
class Plan:
    seats: int
    start: date

    def __post_init__(self):
        if self.seats < 1:
            raise ValueError("a plan needs a seat")

    def is_trial(self, day: date) -> bool:
        return day < self.start + timedelta(days=14)


def is_late(due: datetime, paid: datetime) -> bool:
    return paid > due + timedelta(hours=GRACE_HOURS, minutes=30)
`,
  });
  const found = await exploreAll(target);

  expect(found.Plan.lines).toContain('Plan(seats=0, start=date(2020, 3, 15)) => raises ValueError');
  expect(found.Plan.lines).toContainEqual(lineLike(/^vars\(Plan\(seats=1, /));
  expect(found['Plan.is_trial'].lines).toContainEqual(lineLike(/is_trial\(date\(2020, 3, 29\)\) => False$/));
  expect(found.is_late.lines).toContainEqual(lineLike(/\(2020, 3, 15, (17|12)\).* => False$/));
  await expectToPass(target, found);
});

test('calls special methods through their operators, and fills what a function ignores', async () => {
  const target = await targetOf({
    'boxes.py': `import io
from collections.abc import AsyncIterator


class Box:
    def __init__(self, size: int):
        self.size = size
        self.items: dict[str, int] = {}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Box) and other.size == self.size

    def __rmul__(self, times: int) -> int:
        return self.size * times

    def __setitem__(self, key: str, count: int) -> None:
        self.items[key] = count

    def __getitem__(self, key: str) -> int:
        return self.items[key]


def check_port(stream: io.StringIO, param, value: int) -> int:
    """The stream is ignored."""
    return value + 1


def show(request):
    return str(request)


async def total(prices: AsyncIterator[int]) -> int:
    return sum([price async for price in prices])
`,
  });
  const found = await exploreAll(target);
  const lines = (name) => found[name].lines;

  expect(lines('Box.__eq__')).toContainEqual(lineLike(/\(box == Box\(\d+\)\) => True$/));
  expect(lines('Box.__rmul__')[0]).toMatch(/ \d+ \* box => \d+$/);
  expect(lines('Box.__setitem__')[0]).toMatch(/box\["\w+"\] = \d+ box\.items => /);
  expect(lines('Box.__getitem__')[0]).toMatch(/box\["apple"\] = (\d+) box\["apple"\] => \1$/);
  expect(lines('check_port')).toEqual(['check_port(mock.Mock(), param=None, value=5) => 6']);
  expect(found.show.reason).toBe('no value can be built for its parameter request (undeclared)');
  expect(lines('total')[0]).toMatch(/yield item await total\(stream\(\)\) => 65$/);
  await expectToPass(target, found);
});

test('passes and asserts arrays and frames by value', async () => {
  const target = await targetOf({
    'levels.py': `import numpy as np
import pandas as pd


def peaks(samples: np.ndarray, floor: float) -> int:
    return int((samples > floor).sum())


def ramp(steps: int) -> np.ndarray:
    return np.linspace(0.0, 1.0, steps)


def gain(level: float) -> np.float64:
    return np.float64(level) * 2


def is_silent(samples):
    return (np.sum(samples) == 0) & (samples.size > 0)


def with_totals(orders: pd.DataFrame) -> pd.DataFrame:
    orders = orders.copy()
    orders["total"] = orders["price"] * orders["quantity"]
    return orders


def by_city(orders: pd.DataFrame) -> pd.Series:
    return orders.groupby("city")["price"].sum()
`,
  });
  const found = await exploreAll(target);
  const lines = (name) => found[name].lines;

  expect(lines('peaks')[0]).toMatch(/^peaks\(np\.array\(\[5, 3, 8\]\), \d\) => \d$/);
  expect(lines('ramp')[0]).toBe('ramp(5).tolist() => [0.0, 0.25, 0.5, 0.75, 1.0]');
  expect(lines('gain')).toEqual(['gain(5) => 10.0']);
  expect(lines('is_silent')).toContain('is_silent(np.array([5, 3, 8])).item() => False');
  expect(lines('with_totals')[0]).toMatch(
    /\.to_dict\("list"\) => \{"price": \[20, 30\], .*"total": \[100, 90\]\}$/,
  );
  expect(lines('by_city')[0]).toMatch(/\.to_dict\(\) => \{"[\w ]+": 20, "[\w ]+": 30\}$/);
  await expectToPass(target, found);
});

test('reaches quoted keys and iterables, and builds streams, DTOs and near dates in TypeScript', async () => {
  const target = await targetOf({
    'rules.ts': `export const RULES = {
  'post:remove': (role: 'admin' | 'user') => role === 'admin',
  'post.read': (count: number) => count + 1,
};

export class Bag {
  constructor(private readonly size: number) {}
  *[Symbol.iterator]() {
    for (let at = 0; at < this.size; at++) yield at;
  }
}

class NewPost {
  readonly title!: string;
  readonly draft?: boolean;
}

export const heading = (post: NewPost) => post.title.toUpperCase();

export async function sum(prices: AsyncIterable<number>) {
  let total = 0;
  for await (const price of prices) total += price;
  return total;
}

export const isTrial = (start: Date, day: Date) => day.getTime() - start.getTime() < 14 * 24 * 3_600_000;
`,
    ...esm,
  });
  const found = await exploreAll(target);
  const lines = (name) => found[name].lines;

  expect(lines('RULES.post:remove')).toContain("RULES['post:remove']('user') => false");
  expect(lines('RULES.post·read')).toEqual(["RULES['post.read'](5) => 6"]);
  expect(lines('Bag.@@iterator')[0]).toBe('const bag = new Bag(2); [...bag] => [0, 1]');
  expect(lines('heading')).toEqual(["heading({ title: 'Hello World' }) => 'HELLO WORLD'"]);
  expect(lines('sum')[0]).toMatch(/^async function\* stream\(\) .* await sum\(stream\(\)\) => 65$/);
  expect(lines('isTrial')).toContainEqual(lineLike(/2024-03-(29|01)T12:00:00Z.* => false$/));
  await expectToPass(target, found);
});

test('reaches a class through the wrapper that exports it, and a static method through its class', async () => {
  const target = await targetOf({
    'counter.js': `class Counter {
  constructor(start) {
    this.count = start * 1;
  }
  static double(start) {
    return new this(start * 2).count;
  }
  plus(step) {
    return this.count + step * 1;
  }
}
const callable = (Class) => new Proxy(Class, { apply: (_, __, given) => new Class(...given) });
module.exports = callable(Counter);
`,
    'package.json': '{}',
  });
  const found = await exploreAll(target, ['Counter.double', 'Counter.plus']);
  expect(found['Counter.double'].lines).toEqual(['Counter.double(1) => 2']);
  expect(found['Counter.plus'].lines[0]).toMatch(/^const counter = new Counter\(\d\); counter\.plus/);
  await expectToPass(target, found);

  const aliased = await targetOf({
    'units.js':
      'export class Unit { static of(size) { return new this(size); } }\nexport const of = Unit.of;\n',
    ...esm,
  });
  const { access } = aliased.source.symbols.find(({ name }) => name === 'Unit.of');
  expect(access).toEqual({ exported: 'Unit', members: ['of'] });
});

test('imports through the entry point a module that works only once that has loaded', async () => {
  const registered = await targetOf({
    'lib/convert.js':
      "const { units } = require('./units');\nmodule.exports = function convert(size) { return units.get('km').factor * size; };\n",
    'lib/units.js':
      'const units = new Map();\nfunction register(name, factor) { units.set(name, { factor }); }\nmodule.exports = { units, register };\n',
    'index.js':
      "const { register } = require('./lib/units');\nregister('km', 1000);\nexports.convert = require('./lib/convert');\n",
    'package.json': '{}',
  });
  const found = await exploreAll(registered);
  expect(found.convert.lines).toEqual(['convert(2) => 2000']);
  await expectToPass(registered, found);

  const circular = await targetOf({
    'lib/shape.js':
      "import { Square } from './square.js';\nexport class Shape { static area(side) { return new Square().times * side * side; } }\n",
    'lib/square.js':
      "import { Shape } from './shape.js';\nexport class Square extends Shape { times = 1; }\n",
    'index.js': "export * from './lib/square.js';\nexport * from './lib/shape.js';\n",
    ...esm,
  });
  const inCircle = await exploreAll(circular, ['Shape.area']);
  expect(inCircle['Shape.area'].candidates[0].test.imports[0].module).toMatch(/index\.js$/);
  await expectToPass(circular, inCircle);
});
