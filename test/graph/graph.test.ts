import { expect, test } from 'vitest';
import { openIndex } from '../../src/analyse/code-index.js';
import { CodeGraph } from '../../src/graph/graph.js';
import { analysis } from '../../src/languages/javascript/analysis/index.js';
import { projectOf } from '../support/folder.js';

const graphOf = async (files) => (await openIndex(projectOf(files))).graph;
const idOf = ({ file, name }) => `${file}:${name}`;
const usesOf = (graph, file, name) => graph.uses({ file, name }).map(idOf);
const callersOf = (graph, file, name) =>
  graph.callers({ file, name }).map((each) => `${each.file}:${each.line} ${each.symbol?.name}`);

const shop = {
  'money.ts': 'export type Money = number;\nexport default function round(a: Money) { return a; }',
  'base.ts': 'export class Base { log() {} }',
  'index.ts':
    "export { default as cents, type Money } from './money.js';\nexport * from './base.js';\nexport * from './index.js';",
  'cart.ts': `import * as shop from './index.js';
    import { Base, cents } from './index.js';
    export class Cart extends Base {
      constructor() { super(); }
      add(price: shop.Money) { this.log(); return cents(price); }
      clear(cents) { const inner = () => this.add(0); return cents(inner()); }
    }`,
  'cart.test.ts':
    "import { Cart } from './cart.js';\ntest('adds', () => { const cart = new Cart();\ncart.add(1); });",
};

test('resolves names through imports, re-exports, `this` and base classes', async () => {
  const graph = await graphOf(shop);
  expect(usesOf(graph, 'cart.ts', 'Cart.add')).toEqual([
    'money.ts:Money',
    'base.ts:Base.log',
    'money.ts:round',
  ]);
  expect(usesOf(graph, 'cart.ts', 'Cart.clear')).toEqual(['cart.ts:Cart.add', 'cart.ts:Cart.clear.inner']);
  expect(idOf(graph.lookup('cart.ts', 'shop.Money'))).toBe('money.ts:Money');
  expect(graph.lookup('cart.ts', 'shop.missing')).toBeUndefined();
  expect(callersOf(graph, 'cart.ts', 'Cart.add')).toEqual([
    'cart.ts:6 Cart.clear.inner',
    'cart.test.ts:3 undefined',
  ]);
  expect(callersOf(graph, 'cart.ts', 'Cart.constructor')).toEqual(['cart.test.ts:2 undefined']);
});

test('knows which files load which, and has every kind of edge', async () => {
  const graph = await graphOf(shop);
  expect(graph.counts()).toEqual({ files: 5, symbols: 8 });
  expect(graph.imports('cart.ts')).toEqual(['index.ts']);
  expect(graph.dependencies('cart.ts')).toEqual(['index.ts', 'money.ts', 'base.ts']);
  expect(graph.dependents('money.ts')).toEqual(['index.ts', 'cart.ts', 'cart.test.ts']);
  expect(
    graph.edges().map(({ kind, from, to }) => `${from.name ?? from.file} ${kind} ${to.name ?? to.file}`),
  ).toEqual(
    expect.arrayContaining([
      'cart.ts defines Cart',
      'Cart has-method Cart.add',
      'cart.ts imports index.ts',
      'Cart.add calls round',
      'Cart.add references Money',
    ]),
  );
});

test('resolves names through CommonJS, written or compiled', async () => {
  const graph = await graphOf({
    'a.js': 'module.exports = function a() {};',
    'b.js': 'exports.b = () => exports.c(); exports.c = () => 1;',
    'all.js': "module.exports = { a: require('./a'), ...require('./b') };",
    'built.js': `__exportStar(require('./b'), exports); var a_1 = __importDefault(require('./a'));
      Object.defineProperty(exports, 'first', { get: function () { return a_1.default; } });`,
    'use.js': `const { a, b } = require('./all'); const built_1 = require('./built');
      function plain() { a(); b(); } function compiled() { (0, built_1.first)(); built_1.c.call(null); }`,
  });
  expect(usesOf(graph, 'use.js', 'plain')).toEqual(['a.js:a', 'b.js:b']);
  expect(usesOf(graph, 'use.js', 'compiled')).toEqual(['a.js:a', 'b.js:c']);
  expect(usesOf(graph, 'b.js', 'b')).toEqual(['b.js:c']);
});

test('resolves names through Python packages', async () => {
  const graph = await graphOf({
    'shop/__init__.py': 'from .total import total\nfrom .base import *\nfrom . import tax',
    'shop/total.py': 'def total(): pass',
    'shop/tax.py': 'RATE = 1',
    'shop/base.py': 'class Base:\n  def log(self): pass\n  def add(self): pass',
    'cart.py': `import shop.tax
from shop import total, tax as levy, Base
class Cart(Base):
  def add(self, other: "Base"):
    super().add()
    self.log()
    return total() * levy.RATE
  def clear(self, total, path):
    path.unlink()
    return [Base for Base in total(shop.tax.RATE)]`,
    'tests/conftest.py': '',
    'tests/test_cart.py': 'def test_add():\n  from cart import Cart\n  cart = Cart()\n  cart.add(1)',
  });
  expect(usesOf(graph, 'cart.py', 'Cart.add')).toEqual([
    'shop/base.py:Base',
    'shop/base.py:Base.add',
    'shop/base.py:Base.log',
    'shop/total.py:total',
    'shop/tax.py:RATE',
  ]);
  expect(usesOf(graph, 'cart.py', 'Cart.clear')).toEqual(['shop/tax.py:RATE']);
  expect(graph.symbol({ file: 'cart.py', name: 'Cart.clear' }).uses[0]).toMatchObject({
    path: ['path', 'unlink'],
    local: true,
  });
  expect(callersOf(graph, 'cart.py', 'Cart.add')).toEqual(['tests/test_cart.py:4 test_add']);
  expect(graph.dependents('tests/conftest.py')).toEqual(['tests/test_cart.py']);
});

test('a save or a new file resolves the imports of its neighbours only', () => {
  const asked = new Set();
  const graph = new CodeGraph({
    resolve: (from, { specifier }) => asked.add(from) && `${specifier.slice(2)}.ts`,
    implied: () => [],
    reset() {},
  });
  const save = (number) => graph.set(analysis.parse(`f${number}.ts`, `import './f${number + 1}'`).model);
  for (let number = 0; number < 100; number++) save(number);
  graph.settle();
  asked.clear();
  save(50);
  save(100);
  graph.fileCameOrWent('f100.ts');
  expect(graph.dependents('f100.ts')).toHaveLength(100);
  expect([...asked].sort()).toEqual(['f100.ts', 'f50.ts', 'f99.ts']);
});
