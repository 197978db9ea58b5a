import { expect, test } from 'vitest';
import { requireCollected } from '../../src/gate/collection.js';
import { passGate } from '../../src/gate/gate.js';
import { candidatesOf, contextOf } from '../support/context.js';

const python = { 'shop/tax.py': 'def double(n):\n    return n * 2\n', 'shop/__init__.py': '' };
const pythonTest = 'def test_a():\n    assert True\n';
const testCase = 'import unittest\nclass TestA(unittest.TestCase):\n    def test_a(self): pass\n';
const unittest = { tests: { framework: 'unittest' } };
const script = (test) => ({
  'src/tax.js': 'exports.double = (n) => n * 2;\n',
  'package.json': JSON.stringify({ scripts: { test } }),
});
const runners = ['vitest', 'jest', 'mocha'];

test.each([
  ['norecursedirs', { 'pytest.ini': '[pytest]\nnorecursedirs = shop*\n' }, {}],
  ['--ignore', { 'pytest.ini': '[pytest]\naddopts = --ignore=shop/tests\n' }, {}],
  ['collect_ignore', { 'shop/conftest.py': 'collect_ignore_glob = ["tests/*"]\n' }, {}],
  ['the test command', {}, { tests: { command: 'pytest -q checks' } }],
])('a Python test goes where %s lets it run', async (_, files, config) => {
  const tests = { 'shop/tests/test_old.py': pythonTest, 'checks/test_a.py': pythonTest };
  const context = await contextOf({ ...python, ...tests, 'checks/test_b.py': pythonTest, ...files }, config);
  expect(context.placement.testFile).toBe('checks/test_shop_tax_ghost.py');
});

test.each([
  ['vitest run fast', 'checks/fast/tax.ghost.test.mjs'],
  ['jest --testPathPattern fast', 'checks/fast/tax.ghost.test.js'],
  ['node --test checks/**/*.test.js', 'checks/fast/tax.ghost.test.js'],
])('a test goes where `%s` takes it', async (command, testFile) => {
  const context = await contextOf({ ...script(command), 'checks/fast/a.test.js': '' }, {}, runners);
  expect(context.placement.testFile).toBe(testFile);
  requireCollected(context, testFile);
});

test.each([
  [{ ...python, 'tests/test_a.py': testCase }, unittest, 'tests/new/test_b.py', 'tests/new has none'],
  [{ ...python, 'tests/test_a.py': testCase }, unittest, 'tests/b_test.py', 'only files named test*.py'],
  [python, {}, 'tests/testtax.py', 'only files named test_*.py'],
  [{ ...script('vitest run test/a.test.js'), 'test/a.test.js': '' }, {}, 'test/b.test.js', '`test` script'],
  [{ ...script('jest test/unit'), 'test/unit/a.test.js': '' }, {}, 'test/b.test.js', '`test` script'],
  [script('mocha'), {}, 'test/deep/tax.ghost.test.js', 'only test/*.js'],
  [script('node --test'), {}, 'src/tax.ghost.spec.js', 'It takes only'],
])(
  'refuses, with the cause, a file that only runs when it is named: %#',
  async (files, config, path, cause) => {
    const context = await contextOf(files, config, runners);
    expect(() => requireCollected(context, path)).toThrow(cause);
  },
);

test('mocha itself is asked where its files are computed', async () => {
  const files = { ...script('mocha'), '.mocharc.js': "module.exports = { spec: ['checks'].map(String) };\n" };
  const context = await contextOf({ ...files, 'checks/a.js': "it('a', () => {});\n" }, {}, runners);
  context.placement = context.runEnvironment.toolchain.place(context.source, {
    testFile: 'test/tax.ghost.test.js',
  });
  const gate = passGate(context, candidatesOf(context, { 'double(2)': '4' }), [], () => {});
  await expect(gate).rejects.toMatchObject({ code: 'not-collected' });
});
