import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { frameworks, pytest, unittest, vitest } from './frameworks.js';

function arbitraryCase({ either, named }) {
  const number = fc
    .oneof(
      fc.integer(),
      fc.integer({ min: -9999, max: 9999 }).map((n) => n + 0.25),
    )
    .map(String);
  const word = fc.constantFrom(...either(['true', 'null', 'undefined', 'NaN'], ['True', 'False', 'None']));
  const { value } = fc.letrec((tie) => {
    const items = fc.array(tie('value'), { minLength: 1, maxLength: 5 });
    return {
      value: fc.oneof(
        { maxDepth: 3 },
        number,
        word,
        fc.string({ unit: fc.constantFrom(...'a \n"\'\\{,)]é😀') }).map((text) => JSON.stringify(text)),
        items.map((all) => `[${all.join(', ')}]`),
        items.map((all) =>
          either(
            `{ ${all.map((one, at) => `k${at}: ${one}`).join(', ')} }`,
            `{${all.map((one, at) => `"k${at}": ${one}`).join(', ')}}`,
          ),
        ),
        tie('value').map((one) => either(`new Set([${one}])`, `(${one},)`)),
      ),
    };
  });
  const expected = fc.oneof(
    fc.record({ kind: fc.constant('equals'), value }),
    fc.record({
      kind: fc.constant('close'),
      value: fc.oneof(
        number,
        value.map((one) => `[${one}, 0.5]`),
      ),
    }),
    fc.constantFrom({ kind: 'raises' }, { kind: 'raises', error: 'TypeError' }),
  );
  const calls = (input) => [
    { imports: named('total'), setup: [], expression: `total(${input})` },
    { imports: named('total'), setup: [], expression: `await total(${input})` },
    { imports: named('total'), setup: [], expression: `(await total(${input}))[0]` },
    { imports: named('total'), setup: [], expression: `total(${input}) ${either('||', 'or')} 1` },
    {
      imports: named('Cart'),
      setup: either(
        ['const cart = new Cart();', `cart.add(${input});`],
        ['cart = Cart()', `cart.add(${input})`],
      ),
      expression: 'cart.total()',
    },
  ];
  return fc
    .tuple(value, fc.nat(4), expected)
    .map(([input, shape, expected]) => ({ ...calls(input)[shape], expected }));
}

describe.each(frameworks)('$title', (framework) => {
  const { syntax, dialect, file, reformat } = framework;
  const cases = fc.sample(arbitraryCase(framework), { seed: 7, numRuns: 40 });
  const tests = cases.map((found, index) => syntax.fromCase(`case ${index}`, found, dialect));

  test('toCases inverts fromCase', () => {
    for (const [index, one] of tests.entries())
      expect(syntax.toCases(one, dialect), one.code).toEqual([cases[index]]);
  });

  test('toCases inverts fromCase after a formatter has been over the file', async () => {
    const print = (code) => code && syntax.fingerprint(`x = ${code}`, dialect);
    const meaning = ({ imports, setup, expression, expected }) => ({
      imports,
      setup: setup.map((code) => syntax.fingerprint(code, dialect)),
      expression: print(expression),
      expected: { ...expected, value: print(expected.value) },
    });
    const found = syntax.list(await reformat(file(tests)), dialect);
    expect(found).toHaveLength(tests.length);
    for (const [index, one] of found.entries()) {
      expect(syntax.toCases(one, dialect)?.map(meaning), one.code).toEqual([meaning(cases[index])]);
      expect(syntax.fingerprint(one.code, dialect), one.code).toBe(
        syntax.fingerprint(tests[index].code, dialect),
      );
    }
  });
});

function read({ syntax, dialect, named, either }, body) {
  const code = either(
    `test('t', async () => {\n${body}\n});`,
    `def test_t(self):\n    ${body.replaceAll('\n', '\n    ')}`,
  );
  const cases = syntax.toCases({ name: 't', code, imports: named('f', 'Stack'), support: [] }, dialect);
  return cases
    ?.map(({ setup, expression, expected }) => [...setup, expression, ...Object.values(expected)].join(' | '))
    .join('\n');
}

test.each([
  [
    vitest,
    'expect(f(1)).toStrictEqual([1]); expect(f(2)).toBeNull()',
    'f(1) | equals | [1]\nf(2) | equals | null',
  ],
  [vitest, 'const result = f(1); const expected = 2; expect(result).toBe(expected)', 'f(1) | equals | 2'],
  [
    vitest,
    'const result = await f(1); expect(result.size).toBeUndefined()',
    '(await f(1)).size | equals | undefined',
  ],
  [vitest, 'await expect(f(1)).resolves.toBe(2)', 'await f(1) | equals | 2'],
  [vitest, 'await expect(f(1)).rejects.toThrowError(RangeError)', 'await f(1) | raises | RangeError'],
  [vitest, 'expect(() => { f(1); }).toThrow()', 'f(1) | raises'],
  [vitest, 'assert.strictEqual(f(1), 2, "two")', 'f(1) | equals | 2'],
  [
    vitest,
    'const s = new Stack(); expect(s.pop()).toBe(1); expect(s.pop()).toBe(2)',
    'const s = new Stack(); | s.pop() | equals | 1\nconst s = new Stack(); | s.pop(); | s.pop() | equals | 2',
  ],
  [vitest, 'expect(f(1)).not.toBe(2)', undefined],
  [vitest, 'expect(f(1)).resolves.toBe(2)', undefined],
  [vitest, 'expect(() => f(1)).toThrow("empty")', 'f(1) | raises | empty'],
  [vitest, 'expect(() => f(1)).toThrow(/empty|full/)', undefined],
  [vitest, 'if (f(0)) expect(f(1)).toBe(2)', undefined],
  [vitest, 'const spy = vi.fn(); expect(f(spy)).toBe(2)', 'const spy = vi.fn(); | f(spy) | equals | 2'],
  [vitest, 'const spy = vi.fn().mockReturnValueOnce(1); expect(f(spy)).toBe(2)', undefined],
  [vitest, 'const spy = vi.fn(); f(spy); expect(spy).toHaveBeenCalledWith(2)', undefined],
  [pytest, 'spy = Mock()\nassert f(spy) == 1\nspy.assert_any_call(2)', undefined],
  [pytest, '"""Docs."""\nresult = f(1)\nassert result == 1, "one"', 'f(1) | equals | 1'],
  [pytest, 'assert 2 == f(1)\nassert not f(0)', 'f(1) | equals | 2\nf(0) | equals | False'],
  [
    pytest,
    'items = [2, 1]\nf(items)\nassert items == [1, 2]',
    'items = [2, 1] | f(items) | items | equals | [1, 2]',
  ],
  [pytest, 'assert math.isclose(f(1), 0.5)', 'f(1) | close | 0.5'],
  [pytest, 'assert f(1) > 2', undefined],
  [pytest, 'for x in [1]:\n    assert f(x) == 2', undefined],
  [
    unittest,
    'self.assertTrue(f(1))\nself.assertRaises(KeyError, f, 1, a=2)',
    'f(1) | equals | True\nf(1, a=2) | raises | KeyError',
  ],
])('reads what models write, row %$', (framework, body, expected) => {
  expect(read(framework, body)).toBe(expected);
});
