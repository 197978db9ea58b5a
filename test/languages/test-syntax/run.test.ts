import { expect, test } from 'vitest';
import { frameworks, runTests, variants } from './frameworks.js';
import { createShop } from './shop.js';

/** Each row: an expression, an expectation that holds, and one that does not. */
function rowsFor({ either }) {
  const error = either('RangeError', 'ValueError');
  const nested = (number) => `{"a": [${number}, "x"], "b": {"c": 1}}`;
  const odd = (number) => either(`new Map([['a', ${number}]])`, `[{${number}}, complex(${number}, 1)]`);
  return [
    ['equals', 'total([1, 2])', '3', '4'],
    ['equals', 'echo([1, [2]])', '[1, [2]]', '[1, [3]]'],
    ['equals', either('echo(null)', 'echo(True)'), either('null', 'True'), either('undefined', 'None')],
    ['equals', either('echo(NaN)', 'echo(float("nan"))'), either('NaN', 'float("nan")'), '0'],
    ['equals', either('expect()', 'test_mode(0)'), '1', '2'],
    ['equals', 'await later([1])', '1', '2'],
    ['equals', '(await later([1])) + (await later([2]))', '3', '2'],
    ['close', 'total([0.1, 0.2])', '0.3', '0.30001'],
    ['close', 'total([1e20, 1e13])', '1e20', '1.0001e20'],
    ['close', 'total([1e-10])', '0.0', '1e-7'],
    ['close', `echo(${nested('0.1 + 0.2')})`, nested('0.3'), nested('0.31')],
    ['close', `echo(${odd('0.1 + 0.2')})`, odd('0.3'), odd('0.31')],
    ['raises', 'total([-1])', error, 'TypeError'],
    ['raises', 'await later([-1])', error, 'TypeError'],
    ['raises', either('await refuse()', 'total(None)'), undefined, 'SyntaxError'],
  ];
}

test.each([...frameworks, ...variants])(
  'a $title file passes and fails as it should, without Ghost',
  async (framework) => {
    const { syntax, named, either, isPython } = framework;
    const dialect = { ...framework.dialect, ...(isPython && { importRoot: 'src' }) };
    const imports = named('total', 'later', 'echo', ...either(['expect', 'refuse'], ['test_mode']));
    const write = (title, kind, expression, value) =>
      syntax.fromCase(
        title,
        {
          imports,
          setup: [],
          expression,
          expected: { kind, [kind === 'raises' ? 'error' : 'value']: value },
        },
        dialect,
      );
    const tests = rowsFor(framework).flatMap(([kind, expression, right, wrong], index) => [
      write(`right ${index}`, kind, expression, right),
      write(`wrong ${index}`, kind, expression, wrong),
    ]);
    tests.push(
      write('wrong calm', 'raises', 'total([])'),
      write('wrong calm later', 'raises', 'await later([])'),
    );
    const text = syntax.edit(
      '',
      { header: 'By Ghost.', add: tests.map((one) => ({ test: one, comment: 'ghost' })) },
      dialect,
    );
    const results = await runTests(framework, createShop(framework, text));
    expect(results, text).toEqual(
      Object.fromEntries(tests.map(({ name }) => [name, name.includes('right')])),
    );
  },
);
