import { describe, expect, test } from 'vitest';
import { frameworks, jest, nodeTest, pytest, unittest, variants, vitest } from './frameworks.js';

describe.each(frameworks)('$title', (framework) => {
  const { syntax, dialect, either, simple, file, named, subject, reformat } = framework;
  const list = (text) => syntax.list(text, dialect);
  const edit = (text, change) => syntax.edit(text, change, dialect);
  const elsewhere = [{ module: either('./other.js', 'shop.other'), name: 'total', local: 'total' }];
  const supported = (title, value) => ({
    ...simple(title, 'total(prices())'),
    support: [either(`function prices() {\n  return [${value}];\n}`, `def prices():\n    return [${value}]`)],
  });

  test('lists what was added, with its comment and its line', () => {
    const tests = [simple('one'), supported('two', 1)];
    const text = file(tests);
    expect(list(text)).toEqual(
      tests.map((one) => ({ ...one, comment: 'ghost: total, observed', line: expect.any(Number) })),
    );
    expect(text.split('\n')[list(text)[1].line - 1]).toContain('two');
  });

  test('gives the same file whether tests come together or one by one', () => {
    const tests = [simple('one'), simple('two', 'tax(1)', '1', named('tax')), supported('three', 1)];
    expect(tests.reduce((text, one) => file([one], text), '')).toBe(file(tests));
  });

  test('takes imports and support away with the last test that uses them', () => {
    const text = file([simple('one', 'tax(1)', '1', named('tax')), supported('two', 1)]);
    const [first, second] = list(text).map((one) => one.line);
    expect(edit(text, { remove: [first] })).toBe(file([supported('two', 1)]));
    expect(edit(text, { remove: [second] })).toBe(file([simple('one', 'tax(1)', '1', named('tax'))]));
    const emptied = edit(text, { remove: [first, second] });
    expect([syntax.isEmpty(text, dialect), syntax.isEmpty(emptied, dialect)]).toEqual([false, true]);
    expect(file([simple('one')], emptied)).toBe(file([simple('one')]));
  });

  test('replaces a test in place, under the same name', () => {
    const text = file([simple('one'), simple('two')]);
    const replace = [
      { line: list(text)[0].line, test: supported('one', 2), comment: 'ghost: total, observed' },
    ];
    expect(edit(text, { replace })).toBe(file([supported('one', 2), simple('two')]));
  });

  test('keeps every byte that a person added, with either line ending', () => {
    const theirs = either(
      [
        '// Licence.\n',
        "import   {zip,  total as sum} from './cart.js' // mine\n",
        '/** Mine. */\nconst  one = `\n  1`\n',
        "test( 'mine',()=>{ zip(sum, one) } ) // mine\n",
      ],
      [
        '# Licence.\n',
        'from shop.cart import  zip,total as sum # mine\n',
        "# Mine.\none  = '''\n  1'''\n",
        'def test_mine( ): zip(sum, one) # mine\n',
      ],
    );
    for (const ending of ['\n', '\r\n']) {
      const pieces = theirs.map((piece) => piece.replaceAll('\n', ending));
      const text = `\ufeff${pieces[0]}${file([simple('one')]).replaceAll('\n', ending)}${pieces.slice(1).join('')}`;
      const edited = file([supported('two', 1)], edit(text, { remove: [list(text)[0].line] }));
      for (const piece of pieces) expect(edited).toContain(piece);
      expect(
        list(edited)
          .map((one) => one.name)
          .sort(),
      ).toEqual(either(['mine', 'two'], ['test_mine', 'test_two']));
      expect(edited.replaceAll(ending, '')).not.toMatch(/[\r\n]/);
      expect(edited.startsWith(`\ufeff${pieces[0]}`)).toBe(true);
    }
  });

  test("does not take a file with a person's comment for empty", () => {
    const text = file([simple('one')]);
    const emptied = edit(text, { remove: [list(text)[0].line] });
    expect(syntax.isEmpty(`${emptied}\n${either('//', '#')} Remember the coupons.\n`, dialect)).toBe(false);
  });

  test('neither lists nor edits a half-typed file', () => {
    const text = `${file([simple('one')])}${either('test(', 'def test_half():\n')}`;
    expect(list(text)).toBeUndefined();
    expect(() => edit(text, { add: [] })).toThrow('does not parse');
  });

  test('numbers a name that is taken', () => {
    const names = list(file([simple('one'), simple('one')], file([simple('one')]))).map((one) => one.name);
    expect(names).toEqual(either(['one', 'one 2', 'one 3'], ['test_one', 'test_one_2', 'test_one_3']));
  });

  test('renames what clashes in the new test, and only once', () => {
    const old = supported('one', 1);
    const other = (title) => ({ ...supported(title, 2), imports: elsewhere });
    const [first, second, third] = list(file([other('two'), other('three')], file([old])));
    expect(first).toMatchObject(old);
    expect(second.code).toContain(either('total2(prices2())', 'total_2(prices_2())'));
    expect(second.imports).toEqual([{ ...elsewhere[0], local: either('total2', 'total_2') }]);
    expect([third.imports, third.support]).toEqual([second.imports, second.support]);
  });

  test('lets a built-in and an import of the same name live together', () => {
    const name = either('Map', 'sum');
    const [imported, builtIn] = [
      simple('ours', `${name}([])`, '0', named(name)),
      simple('theirs', `${name}([])`, '0', []),
    ];
    expect(list(file([imported, builtIn]))[1].code).toContain(either('globalThis.Map(', 'builtins.sum('));
    expect(list(file([builtIn, imported]))[1].code).toContain(either('Map2(', 'sum_2('));
  });

  test('keeps titles, comments and the header as text', () => {
    const nasty = 'it\'s "x" \\ `${1}` */\n\u2028exit() coding: nope \u001b[0m';
    const one = simple(nasty.repeat(5));
    const text = edit('', { header: 'coding: nope', add: [{ test: one, comment: nasty }] });
    expect(list(text)).toMatchObject([{ name: one.name, comment: expect.stringContaining('exit()') }]);
    expect(text).not.toMatch(/^. coding:/);
    if (framework.isPython) expect(one.name).toMatch(/^test_its_x_\w{1,69}$/);
  });

  test('has fingerprints that a formatter does not move, and any other edit does', async () => {
    const value = either(
      `{ 'a': [1.50, 0XFF, "it's", (1 + 2) * 3], b: (x) => x && (x.a && new Date) }`,
      `{"a": [1.50, 0XFF, 1E5, "it's" "b", (1 + 2) * 3, (1,)], "b": lambda x: (x)}`,
    );
    const text = file([simple('one', 'total([1])', value)]);
    const print = (written) => syntax.fingerprint(list(written)[0].code, dialect);
    expect(print(await reformat(text))).toBe(print(text));
    const comment = either('([1] /* mine */)', '([1]  # mine\n)');
    const edits = [
      ['1.50', '1.51'],
      ['(1 + 2)', '1 + 2'],
      ['[1]', '[-1]'],
      ['[1]', "['1']"],
      ['([1])', comment],
      ["it's", 'its'],
    ];
    for (const [from, to] of edits) expect(print(text.replace(from, to)), to).not.toBe(print(text));
  });

  test('adds a suffix and a prologue', () => {
    const one = syntax.withPrologue(syntax.withSuffix(simple('one'), 'again', dialect), 'enter(1)', dialect);
    expect(one.name).toBe(either('one again', 'test_one_again'));
    expect(one.code.split('\n')[1].trim()).toMatch(/^enter\(1\);?$/);
    expect(list(file([one]))).toMatchObject([one]);
  });

  test.each(
    either(['test', 'expect', 'assert', 'delete'], ['test_prime', 'TestPlan', 'setup_module', 'pytest']),
  )('reaches a symbol called %s under another name', (name) => {
    const { imports, reference } = syntax.reach(subject(name));
    expect(imports).toEqual([{ module: framework.module, name, local: reference }]);
    expect(reference).not.toMatch(either(new RegExp(`^${name}$`), /^(test|pytest|setup)/i));
  });
});

test('names default and module exports after the symbol, else after the file', () => {
  const imported = ({ syntax, subject, dialect }, name, access, file = 'src/price-list/index.js') => {
    const { imports, reference } = syntax.reach(subject(name, { access, file }));
    return `${syntax.renderImports(imports, dialect)} ${reference}`;
  };
  expect(imported(vitest, 'default', { exported: 'default', members: [] })).toBe(
    "import priceList from './cart.js'; priceList",
  );
  expect(imported(nodeTest, 'total', { members: [] })).toBe("import total from './cart.mjs'; total");
  expect(imported(jest, 'Cart.of', { members: ['of'] })).toBe("const Cart = require('./cart.js'); Cart.of");
  expect(imported(jest, 'add', { members: ['add-one'] })).toBe(
    "const priceList = require('./cart.js'); priceList['add-one']",
  );
  expect(imported(jest, 'total', { exported: 'default', members: [] })).toBe(
    "const { default: total } = require('./cart.js'); total",
  );
});

test('writes a node:test file as a colleague would', () => {
  const { file, simple, named } = nodeTest;
  const rows = `[${['apple', 'banana', 'cherry'].map((name) => `{ name: '${name}', price: 100, count: 2 }`).join(', ')}]`;
  expect(
    file([simple('total of one'), simple('rows', 'rows()', rows, named('rows'))]),
  ).toBe(`// Written by Ghost.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { rows, total } from './cart.mjs';

// ghost: total, observed
test('total of one', () => {
  assert.equal(total([1]), 1);
});

// ghost: total, observed
test('rows', () => {
  assert.deepEqual(rows(), [
    { name: 'apple', price: 100, count: 2 },
    { name: 'banana', price: 100, count: 2 },
    { name: 'cherry', price: 100, count: 2 },
  ]);
});
`);
});

test('writes a unittest file as a colleague would, with the import root before the project', () => {
  const { syntax, simple, dialect } = unittest;
  const add = [simple('totalPrice when count is -1'), simple('none', 'total([])', 'None')].map((one) => ({
    test: one,
    comment: 'ghost',
  }));
  expect(
    syntax.edit('', { header: 'By Ghost.', add }, { ...dialect, importRoot: '../src' }),
  ).toBe(`# By Ghost.

import sys
import unittest
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "src"))

from shop.cart import total


class TestCart(unittest.TestCase):
    # ghost
    def test_total_price_when_count_is_minus_1(self):
        self.assertEqual(total([1]), 1)

    # ghost
    def test_none(self):
        self.assertIsNone(total([]))
`);
});

test('puts the marker above decorators, tests above the main block, and strings as they are', () => {
  const code = '@mock.patch("os.getcwd")\ndef test_two(self, cwd):\n    assert total("""\n a""") == 1';
  const two = {
    name: 'test_two',
    code,
    imports: [{ module: 'unittest', name: 'mock', local: 'mock' }, ...pytest.named('total')],
    support: [],
  };
  const main = 'if __name__ == "__main__":\n    unittest.main()\n';
  for (const { file, simple, syntax, dialect } of [pytest, unittest]) {
    const text = file([two], `${file([simple('one')])}\n\n${main}`);
    expect(text).toMatch(/# ghost: total, observed\n *@mock/);
    expect(text.endsWith(`"""\n a""") == 1\n\n\n${main}`)).toBe(true);
    expect(syntax.list(text, dialect)[1]).toMatchObject(two);
  }
});

test('reads JSX, and is not moved when a formatter reflows it', async () => {
  const { syntax, dialect, simple, file, named, reformat } = variants[1];
  const element = `<Cart title='a' size={1}>Your total is <b>{total([1])}</b> today, // no comment</Cart>`;
  const one = simple('one', `String(${element})`, "'a'", named('Cart', 'total'));
  const [found] = syntax.list(await reformat(file([one])), dialect);
  expect(found.imports).toEqual(one.imports);
  expect(syntax.fingerprint(found.code, dialect)).toBe(syntax.fingerprint(one.code, dialect));
});

test.each([jest, nodeTest])(
  "adds a $title test beside a person's own `test` and `assert`",
  ({ file, simple, syntax, dialect, subject }) => {
    const text = file(
      [simple('one')],
      "import assert from 'node:assert';\n\nfunction test(name) {}\n\ntest('not a test');\n",
    );
    const [found, ...others] = syntax.list(text, dialect);
    expect([found.name, others]).toEqual(['one', []]);
    expect(syntax.toCases(found, dialect)).toEqual(syntax.toCases(simple('one'), dialect));
    expect(syntax.violation(found, subject())).toBeUndefined();
  },
);

test('lists the tests of a file that requires node:test whole', () => {
  const { syntax, dialect, file, simple } = variants[0];
  const text = file(
    [simple('one')],
    "'use strict'\n\nconst test = require('node:test')\n\ntest.it('mine', () => {})\n",
  );
  expect(syntax.list(text, dialect).map((one) => one.name)).toEqual(['mine', 'one']);
  expect(text.match(/node:test/g)).toHaveLength(1);
});
