import { ts } from 'ts-morph';
import { describe, expect, test } from 'vitest';
import { analysis } from '../../../../src/languages/javascript/analysis/index.js';

const modelOf = (text, path = 'a.ts') => analysis.parse(path, text).model;

/** Each symbol as `kind-or-role access`, where `$` is the module's own value. */
function outline(text, path = 'a.js') {
  const reach = (access) => (access ? [access.exported ?? '$', ...access.members].join('.') : '-');
  return Object.fromEntries(
    modelOf(text, path).symbols.map((each) => [each.name, `${each.role ?? each.kind} ${reach(each.access)}`]),
  );
}

test('finds the symbols of an ES module, and how each is reached', () => {
  const text = `
    export function total(a) { const inner = () => 1; return inner(); }
    const hidden = () => 1, renamed = function () {};
    export { renamed as other };
    export default class Cart {
      constructor(private limit: number) {}
      add = (item) => item;
      get size() { return 1; }
      set size(value) {}
      static size() {}
      static of() {}
      private check() {}
      #secret() {}
      [Symbol.iterator]() {}
    }
    export const api = { get(id) {}, users: { list: async () => [] }, hidden };
    export namespace Tax.Rates { export function of() {} function round() {} }`;
  expect(outline(text, 'a.ts')).toEqual({
    total: 'function total',
    'total.inner': 'function -',
    hidden: 'function api.hidden',
    renamed: 'function other',
    Cart: 'class default',
    'Cart.constructor': 'constructor default',
    'Cart.add': 'instance default',
    'Cart.size': 'getter default',
    'Cart.size~setter': 'setter default',
    'Cart.size~static': 'static default.size',
    'Cart.of': 'static default.of',
    'Cart.check': 'instance -',
    'Cart.#secret': 'instance -',
    'Cart.@@iterator': 'instance default',
    'api.get': 'function api.get',
    'api.users.list': 'function api.users.list',
    'Tax.Rates.of': 'function Tax.Rates.of',
    'Tax.Rates.round': 'function -',
  });
});

test.each([
  ['export default function () {}', { default: 'function default' }],
  ['export default { f() {} }', { 'default.f': 'function default.f' }],
  ['export const View = () => <p>hi</p>', { View: 'function View' }],
  ['module.exports = f; function f() {}', { f: 'function $' }],
  ['module.exports = function pull() {}', { pull: 'function $' }],
  ['const a = () => 1; module.exports = { a, b() {}, c: a }', { a: 'function a', b: 'function b' }],
  ['exports.a = module.exports.b = function () {}', { a: 'function a' }],
  ['function a() {} exports.a = () => a()', { a: 'function -', 'exports.a': 'function a' }],
  ['var x = module.exports = function () {}; x.y = () => 1', { x: 'function $', 'x.y': 'function $.y' }],
  ['var x = module.exports; x.y = () => 1', { y: 'function y' }],
  ['exports = module.exports = f; function f() {} exports.g = () => 1', { f: 'function $', g: 'function g' }],
  ['Object.assign(exports, { a() {} })', { a: 'function a' }],
  ['module.exports = Object.freeze({ a() {} })', { a: 'function a' }],
  ['var _default = exports.default = f; function f() {}', { f: 'function default' }],
  ['exports.c = (function () { function up() {} return { up }; })()', { up: 'function c.up' }],
  [
    `(function (root, factory) { if (typeof exports === 'object') module.exports = factory(); })
     (this, function () { function Q() {} Q.all = all; function all() {} return Q; })`,
    { Q: 'function $', all: 'function $.all' },
  ],
  [
    '!function (g, f) { f(typeof exports === "object" ? exports : g.x = {}) }(this, function (exports) { exports.a = () => 1 })',
    { a: 'function a' },
  ],
  [
    `(function (root) {
       function A(x) {}
       A.prototype = { 're': 0, 'add': function () {}, get size() { return 1 } };
       A.prototype.sub = function () {};
       var proto = A.prototype;
       proto.mul = function () {};
       A['of'] = function () {};
       A['default'] = A;
       if (typeof exports === 'object') module['exports'] = A; else root['A'] = A;
     })(this)`,
    {
      A: 'class $',
      'A.add': 'instance $',
      'A.size': 'getter $',
      'A.sub': 'instance $',
      'A.mul': 'instance $',
      'A.of': 'static $.of',
    },
  ],
  [
    `var A = exports.A = function () {
       function A() {}
       return _createClass(A, [{ key: 'add', value: function add() {} }], [{ key: 'of', value: function of() {} }]);
     }();`,
    { A: 'class A', 'A.add': 'instance A', 'A.of': 'static A.of' },
  ],
])('reads %s', (text, expected) => {
  expect(outline(text)).toEqual(expected);
});

test.each(['ES5', 'ES2022'])('reads what TypeScript compiles to %s as it reads the source', (target) => {
  const source = `
    export function f() { return 1; }
    export const g = () => f();
    export class Cart { add() {} get size() { return 1; } static of() {} }
    export namespace Tax { export function rate() {} }
    export default function main() {}`;
  const compilerOptions = { module: 'commonjs', target, ignoreDeprecations: '6.0' };
  const { outputText } = ts.transpileModule(source, { compilerOptions });
  const reached = (text, path) => Object.values(outline(text, path)).sort();
  expect(reached(outputText, 'a.js')).toEqual(reached(source, 'a.ts'));
  expect(modelOf(outputText, 'a.js').modules).toBe('commonjs');
});

test('describes a function with its overloads', () => {
  const text = `/** Pads. */
export function pad(a: string): string;
export async function* pad(
  this: Window, // who
  { a }: Options,
  width = -2,
  ...rest: string[]
): Result {
  yield 'x';
}`;
  const { symbols } = modelOf(text);
  expect(symbols).toHaveLength(1);
  expect(symbols[0]).toMatchObject({
    signature:
      'export async function* pad(this: Window, { a }: Options, width = -2, ...rest: string[]): Result',
    parameters: [
      { name: '{ a }', type: 'Options', optional: false },
      { name: 'width', default: '-2', optional: true },
      { name: 'rest', kind: 'rest', type: 'string[]' },
    ],
    returns: 'Result',
    async: true,
    generator: true,
    docs: 'Pads.',
    span: { line: 2, endLine: 10 },
    body: { line: 8 },
    constants: [-2, 'x'],
  });
});

describe('docs', () => {
  const symbolBelow = (comment) => modelOf(`${comment}\nexports.f = function (a, b) {};`, 'a.js').symbols[0];

  test.each([
    ['/**\n * One.\n *\n *   two\n */', 'One.\n\n  two', 2],
    ['/* One.\n  >>> f(2 * 3)\n  6\n  */', 'One.\n>>> f(2 * 3)\n6', 1],
    ['// Far.\n\n// One.\n// Two.', 'One.\nTwo.', 3],
    ['/** One. */\n// eslint-disable-next-line', 'One.', 1],
    ['// @ts-ignore', '', undefined],
    ['/* A banner. */\n', '', undefined],
    ['/** @license MIT */', '', undefined],
    ['run(); // About run.', '', undefined],
  ])('%j', (comment, docs, docsLine) => {
    const symbol = symbolBelow(comment);
    expect([symbol.docs, symbol.docsLine]).toEqual([docs, docsLine]);
  });

  test('JSDoc tags give the types that the signature lacks', () => {
    const symbol = symbolBelow(
      '/**\n * @param {Array<number>} a\n * @param {string} [b]\n * @returns {number}\n */',
    );
    expect(symbol).toMatchObject({
      parameters: [
        { type: 'Array<number>', optional: false },
        { type: 'string', optional: true },
      ],
      returns: 'number',
    });
    expect(symbolBelow('// @param {number} a').parameters[0].type).toBeUndefined();
  });

  test('re-wrapping changes nothing, but a space in an example does', () => {
    expect(symbolBelow('/** Adds two numbers. */').docsHash).toBe(
      symbolBelow('// Adds\n// two numbers.').docsHash,
    );
    expect(symbolBelow("// f('a b')").docsHash).not.toBe(symbolBelow("// f('a  b')").docsHash);
  });
});

test('knows a stub from a function with work to do', () => {
  const { symbols } =
    modelOf(`function a() { /* later */ } function b() { throw new Error('Not implemented'); }
    function c() { throw new Error('no'); } class D { constructor(public x) {} }`);
  expect(symbols.filter(({ stub }) => stub).map(({ name }) => name)).toEqual(['a', 'b']);
});

test('lists imports of every form, and definitions', () => {
  const model = modelOf(`import a, { b as c } from 'one'; import * as d from 'two'; export * from 'three';
    const { e, f: g } = require('four'); const h = require('five').i;
    export const LIMIT = 5; interface Item {} enum Size {} const Item = 1;
    async function later() { await import('six'); }`);
  expect(
    model.imports.map(({ specifier, bindings }) => [
      specifier,
      ...bindings.map((each) => `${each.name}>${each.local}`),
    ]),
  ).toEqual([
    ['one', 'default>a', 'b>c'],
    ['two', 'undefined>d'],
    ['three', '*>*'],
    ['four', 'e>e', 'f>g'],
    ['five', 'i>h'],
    ['six'],
  ]);
  expect(model.definitions.map(({ name, kind }) => `${kind} ${name}`)).toEqual([
    'variable LIMIT',
    'type Item',
    'enum Size',
    'variable Item~variable',
  ]);
});

test.each([
  'function f() {',
  'function f(a)',
  'const a',
  'a = "b',
  'class A { m() }',
  `x = ${'['.repeat(50_000)}`,
])('a half-typed file is broken: %#', (text) =>
  expect(analysis.parse('a.ts', text)).toMatchObject({ status: 'broken', line: 1 }),
);

test('accepts what only looks unfinished', () => {
  expect(analysis.parse('a.js', 'chmod(f, 0755); print("\\033[0m")').status).toBe('parsed');
  expect(analysis.parse('a.d.ts', 'export function f(): void; export const a: 1').status).toBe('parsed');
  expect(analysis.parse('a.ts', 'declare const a: 1; abstract class A { abstract m(): void }').status).toBe(
    'parsed',
  );
});

test('tells tests by their name, and by their content where the name could be either', () => {
  const tests = [
    'a.test.ts',
    'a.spec.jsx',
    'test.js',
    'test/support/a.ts',
    'src/__mocks__/a.js',
    'vitest.setup.ts',
  ];
  const sources = ['src/t_test.js', 'src/test-runner.ts', 'src/spec/a.ts', 'src/latest.ts'];
  expect([...tests, ...sources].filter((path) => modelOf('export const a = 1', path).test)).toEqual(tests);
  expect(modelOf('test("a", () => {})', 'src/cart_test.js').test).toBe(true);
});

test('takes a wrapped handler of requests for a symbol, and no other function that is handed to a call', () => {
  const text = `
    export const list = asyncHandler(async (req, res) => res.json([]));
    export const remove = withAuth(catchAsync((request) => request.id));
    export const open = handledRequests.filter((request) => request.isOpen);
    export const server = createServer((req, res) => res.end());
    export const later = wrap((delay) => delay);`;
  expect(outline(text)).toEqual({ list: 'function list', remove: 'function remove' });
});
