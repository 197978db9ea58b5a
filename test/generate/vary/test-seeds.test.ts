import { expect, test } from 'vitest';
import { readTestSeeds } from '../../../src/generate/vary/test-seeds.js';
import { contextOf } from '../../support/context.js';

/** The calls that the last of these files gives for the first. */
async function readSeeds(files) {
  const context = await contextOf(files);
  const file = Object.keys(files).at(-1);
  const seeds = readTestSeeds(context, await context.language.scripts(), [{ file }], []);
  return { seeds, calls: seeds.map(({ setup, expression }) => [...setup, expression].join('\n')).sort() };
}

const shop = { 'shop.py': 'class Cart:\n    pass\n\n\ndef parse(text):\n    return text\n' };

test('writes out the parameters, fixtures and helpers of a pytest test, and leaves out what it expects', async () => {
  const { calls } = await readSeeds({
    ...shop,
    'tests/conftest.py': `import pytest
from shop import Cart


@pytest.fixture
def cart(request):
    yield Cart(currency="EUR")
`,
    'tests/test_shop.py': `import pytest
from shop import parse

UNUSED = parse("never")


def twice(text):
    return text * TIMES


TIMES = 2


@pytest.mark.parametrize("text, count", [("a b", 2), pytest.param("c", 1, id="one")])
def test_parse(text, count):
    words = parse(text)
    assert words.count == count


def test_total(cart):
    with pytest.raises(ValueError):
        cart.add("")
    cart.add(twice("x"))
    assert cart.total() > 3
`,
  });
  const helper = 'def twice(text):\n    return text * TIMES\nTIMES = 2\n';
  expect(calls).toEqual([
    'Cart(currency="EUR").add("")',
    `${helper}Cart(currency="EUR").add(twice("x"))`,
    `${helper}cart = Cart(currency="EUR")\ncart.add(twice("x"))\ncart.total()`,
    'parse("a b")',
    'parse("a b").count',
    'parse("c")',
    'parse("c").count',
  ]);
});

test('makes variables of the fields that setUp gives a test class, and an absolute import of a relative one', async () => {
  const { seeds, calls } = await readSeeds({
    ...shop,
    'tests/__init__.py': '',
    'tests/test_shop.py': `import unittest
from .builders import build


class CartTest(unittest.TestCase):
    def setUp(self):
        super().setUp()
        self.cart = build(2)

    def test_total(self):
        for code in ["a", "b"]:
            self.assertEqual(self.cart.total(code), 3)
`,
  });
  expect(calls).toEqual(['build(2).total("a")', 'build(2).total("b")']);
  expect(seeds[0].imports).toEqual([{ module: 'tests.builders', name: 'build', local: 'build' }]);
});

test('takes nothing from a test that mocks, nor a call that needs what only the runner has', async () => {
  const python = await readSeeds({
    ...shop,
    'test_shop.py': `from unittest import mock
from shop import parse


def test_patched(monkeypatch):
    assert parse("a")


@mock.patch("shop.send")
def test_decorated(send):
    assert parse("b")


@pytest.mark.skip(reason="never worked")
def test_skipped():
    assert parse("d")


def test_folder(tmp_path):
    assert parse(tmp_path) == parse("c")
`,
  });
  expect(python.calls).toEqual(['parse("c")']);

  const script = await readSeeds({
    'send.js': 'export const send = (to) => to;\n',
    'package.json': '{ "type": "module" }',
    'send.test.js':
      "import { expect, test, vi } from 'vitest';\nimport { send } from './send.js';\nvi.mock('node:http');\ntest('sends', () => expect(send('a')).toBe('a'));\n",
  });
  expect(script.calls).toEqual([]);
});

test('writes out the hooks, tables and loops of a TypeScript test, with no types', async () => {
  const { seeds, calls } = await readSeeds({
    'src/shop.ts': 'export class Cart {}\nexport const parse = (text: string) => text;\n',
    'package.json': '{ "type": "module" }',
    'spec/deep/shop.test.ts': `import { beforeEach, describe, expect, it } from 'vitest';
import { Cart, parse, type Options } from '../../src/shop.js';

describe('parse', () => {
  it.each([['a', 1], ['b', 2]])('reads %s', (text, count) => {
    const options: Options = { strict: true };
    expect(parse(text, options).count).toBe(count);
  });
  it.skip('never worked', () => expect(parse('z')).toBe(1));
  const names = { 'x.y': 'x' };
  for (const name in names) it(name, () => expect(() => parse(name)).toThrow());
});

describe('Cart', () => {
  let cart: Cart;
  beforeEach(() => {
    cart = new Cart();
  });
  it('adds', async () => {
    await expect(cart.total()).resolves.toBe(0);
  });
});
`,
  });
  expect(calls).toEqual([
    'let cart;\ncart = new Cart();\ncart.total()',
    "parse('a', { strict: true }).count",
    "parse('b', { strict: true }).count",
    "parse('x.y')",
  ]);
  expect(new Set(seeds.flatMap(({ imports }) => imports.map(({ local }) => local)))).toEqual(
    new Set(['parse', 'Cart']),
  );
});
