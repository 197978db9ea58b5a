import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { frameworks, jest, nodeTest, pytest, runTests, unittest, vitest } from './frameworks.js';
import { createShop } from './shop.js';

const reply = (language) =>
  readFileSync(new URL(`../../fixtures/replies/${language}.txt`, import.meta.url), 'utf8');

const javascriptNames = [
  'total adds to a cart',
  'total of many uses the inner variable',
  'throws',
  'sums [1] to 1',
  'sums [1, 2] to 3',
  'is zero for nothing',
  'fakes the clock',
  'fakes timers',
  'stubs globals',
  'sees none of that',
  'is wrong',
  'total(three) === 3',
  'cut off is whole',
];
const pythonNames =
  'cart_adds cart_raises uses_fixtures sums_empty sums_cents awaits a_fakes_the_clock b_sets_the_environment c_assigns d_sees_none_of_that is_wrong total_three'
    .split(' ')
    .map((name) => `test_${name}`);

describe.each(frameworks)('$title', (framework) => {
  const { syntax, subject, either, isPython, named } = framework;
  const extract = (code, symbol = subject()) => syntax.extract(code, symbol);
  const body = either(
    "test('one', () => {\n  expect(total([1])).toBe(1);\n});",
    'def test_one():\n    assert total([1]) == 1',
  );

  test('makes tests that run of an untidy reply in a mixture of styles', async () => {
    const { tests, broken } = extract(reply(either('javascript', 'python')));
    const names = either(javascriptNames, pythonNames);
    expect(broken.map(({ code }) => code.split('\n')[0])).toEqual(
      either(
        ["it('has a slip', () => {", "test('is not', () => {"],
        ['def test_has_a_slip(self):', 'def test_is_cut_off():'],
      ),
    );
    expect(tests.map((one) => one.test.name)).toEqual(names);
    const dialect = { ...framework.dialect, ...(isPython && { importRoot: 'src' }) };
    const text = syntax.edit('', { add: tests.map((one) => ({ test: one.test })) }, dialect);

    expect(text).not.toContain('ghost:');
    for (const { test: one } of tests) {
      expect(
        syntax.assertions(one, dialect).some(({ effective }) => effective),
        one.code,
      ).toBe(true);
      expect(syntax.violation(one, subject()) ?? 'never mentions', one.code).toContain('never mentions');
    }
    const results = await runTests(framework, createShop(framework, text));
    expect(results, text).toEqual(Object.fromEntries(names.map((name) => [name, !name.includes('wrong')])));
  });

  test.each(
    either(
      [
        '',
        "import total from '../src/cart';",
        "const { total } = require('shop');",
        'export function total() { return 1; }',
        'const total = () => 1;',
      ],
      [
        '',
        'from cart import total',
        'from solution import *',
        'total = lambda prices: 1',
        'try:\n    from src.x import total\nexcept ImportError:\n    pass',
      ],
    ),
  )('imports the real symbol in place of %j', (top) => {
    const [{ test: one, repairs }] = extract(`${top}\n${body}`).tests;
    expect(one).toEqual(framework.simple('one'));
    expect(repairs).toContain('imported total from its real module');
  });

  test("leaves Ghost's own tests as they are", () => {
    const close = {
      imports: named('total'),
      setup: [],
      expression: 'total([1])',
      expected: { kind: 'close', value: '[f(0.5)]' },
    };
    const tests = [
      framework.simple('one'),
      framework.simple('two', 'await total([])'),
      syntax.fromCase('three', close, framework.dialect),
    ];
    const checks = (one) => [syntax.assertions(one, framework.dialect), one.code.split('\n').slice(1)];
    const extracted = extract(framework.file(tests).replaceAll('\n', '\r\n'));
    expect(extracted.tests.map((one) => [checks(one.test), one.repairs])).toEqual(
      tests.map((one) => [checks(one), []]),
    );
  });

  test('finds nothing in prose, and survives a reply that stops anywhere', () => {
    expect(extract("I'm sorry, but I can't (see) the\n   function: total.\n\n{")).toEqual({
      tests: [],
      broken: [],
    });
    const whole = reply(either('javascript', 'python')).slice(0, 1500);
    for (let end = 0; end < whole.length; end += 211) {
      const { tests } = extract(whole.slice(0, end));
      expect(syntax.list(framework.file(tests.map((one) => one.test)), framework.dialect)).toHaveLength(
        tests.length,
      );
    }
  });

  test('keeps a skip for the gate to refuse, even from a group', () => {
    const skipped = either(
      `describe.skip('all', () => {\n${body}\n});`,
      `pytestmark = pytest.mark.skip("later")\n${body}`,
    );
    expect(syntax.violation(extract(skipped).tests[0].test, subject())).toContain('skipped');
  });
});

test.each([vitest, jest])(
  'moves a module mock and what it uses to the support, for $title',
  ({ syntax, subject, name }) => {
    const code = `const mockRead = jest.fn();\njest.mock('node:fs', () => ({ read: mockRead }));\ntest('a', () => { expect(total(mockRead)).toBe(1); });`;
    const [{ test: one }] = syntax.extract(code, subject()).tests;
    expect(one.support.join('\n')).toBe(
      name === 'jest'
        ? code.split('\n').slice(0, 2).join('\n')
        : "const mockRead = vi.hoisted(() => vi.fn());\nvi.mock('node:fs', () => ({ read: mockRead }));",
    );
    expect([syntax.listAmbientSupport(one), syntax.listAmbientSupport({ ...one, support: [] })]).toEqual([
      one.support,
      [],
    ]);
  },
);

test.each([
  [nodeTest, "jest.mock('fs');\ntest('a', () => { total() })", 'node:test has no jest.mock'],
  [vitest, "test.each(rows())('a', (row) => { total(row) })", 'not a literal'],
  [unittest, 'def test_a(caplog):\n    total()', 'unittest has no fixture caplog'],
  [pytest, 'def test_a():\n    assert total(self.items)', 'pytest has no self.items'],
])('hands back what it cannot repair, row %$', ({ syntax, subject }, code, message) => {
  expect(syntax.extract(code, subject())).toEqual({
    tests: [],
    broken: [{ code: expect.any(String), message: expect.stringContaining(message) }],
  });
});

test.each([vitest, pytest])(
  'keeps what came before a model was caught in a loop, for $title',
  ({ syntax, subject, either }) => {
    const good = either(
      "test('one', () => { expect(total([1])).toBe(1); });\n",
      'def test_one():\n    assert total([1]) == 1\n',
    );
    const count = (loop) => syntax.extract(good + loop.repeat(5000), subject()).tests.length;
    expect(['total(', '=]{', either("test('a', () => {\n", 'def test_a(\n'), good].map(count)).toEqual([
      1, 1, 1, 30,
    ]);
  },
);
