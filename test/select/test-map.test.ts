import { describe, expect, test } from 'vitest';
import { useAppsPython } from '../support/apps.js';
import { install } from '../support/runners.js';
import { openMapped } from './mapped-project.js';

/** Both languages' projects have the same tests, and the same texts to edit. */
function javascript(runner, manifest, header, isCommonJs = false) {
  const load = (name, from) =>
    isCommonJs ? `const ${name} = require('${from}');` : `import * as ${name} from '${from}';`;
  const top = `${header}\n${load('assert', 'node:assert')}\n${load('shop', '../shop.js')}\n`;
  const names = '{ tax, postage, label, unit, Cart, rate }';
  return {
    runner,
    source: 'shop.js',
    tests: ['test/prices.test.js', 'test/rates.test.js'],
    prepare: (root) => runner === 'node:test' || install(root, runner),
    files: {
      'package.json': JSON.stringify({
        type: isCommonJs ? 'commonjs' : 'module',
        scripts: { test: manifest },
      }),
      'rates.txt': '3',
      'shop.js': `${load('fs', 'node:fs')}
const limit = 50;
function tax(total) { return total / 10; }
function postage(total) { return total > limit ? 0 : 5; }
function label(total) { return 'EUR ' + total; }
function scale(total) { return total * 100; }
function rate() { return Number(fs.readFileSync('rates.txt', 'utf8')); }
const unit = scale(1);
class Cart {
  due(total) { return total + tax(total); }
}
${isCommonJs ? `module.exports = ${names};` : `export ${names};`}
`,
      'test/prices.test.js': `${top}
describe('Prices', () => {
  it('test_tax', () => assert.strictEqual(shop.tax(100), 10));
  it('test_postage', () => assert.strictEqual(shop.postage(40), 5));
  it('test_due', () => assert.strictEqual(new shop.Cart().due(100), 110));
});
`,
      'test/rates.test.js': `${top}
it('test_unit', () => assert.strictEqual(shop.unit, 100));
it('test_rate', () => assert.strictEqual(shop.rate(), 3));
`,
    },
  };
}

function python(runner, more, prepare = undefined) {
  const top = 'import unittest\nimport shop\n\n';
  return {
    runner,
    source: 'shop.py',
    tests: ['test_prices.py', 'test_rates.py'],
    prepare,
    files: {
      ...more,
      'rates.txt': '3',
      'shop.py': `limit = 50
def tax(total):
    """A tenth."""
    return total / 10
def postage(total): return 0 if total > limit else 5
def label(total): return 'EUR ' + str(total)
def scale(total): return total * 100
def rate(): return int(open("rates.txt").read())
unit = scale(1)
class Cart:
    def due(self, total): return total + tax(total)
`,
      'test_prices.py': `${top}class Prices(unittest.TestCase):
    def test_tax(self): self.assertEqual((shop.tax(100), shop.tax.__doc__), (10, "A tenth."))
    def test_postage(self): self.assertEqual(shop.postage(40), 5)
    def test_due(self): self.assertEqual(shop.Cart().due(100), 110)
`,
      'test_rates.py': `${top}class Rates(unittest.TestCase):
    def test_unit(self): self.assertEqual(shop.unit, 100)
    def test_rate(self): self.assertEqual(shop.rate(), 3)
`,
    },
  };
}

const django = {
  'manage.py': `import os, sys
os.environ.setdefault("DJANGO_SETTINGS_MODULE", "settings")
from django.core.management import execute_from_command_line
execute_from_command_line(sys.argv)
`,
  'settings.py': 'INSTALLED_APPS = []\n',
};

const projects = [
  javascript('vitest', 'vitest', "import { describe, it } from 'vitest';"),
  javascript('jest', 'jest', '', true),
  javascript('mocha', 'mocha', ''),
  javascript('node:test', 'node --test', "import { describe, it } from 'node:test';"),
  python('pytest', { 'pytest.ini': '[pytest]\n' }),
  python('unittest', { 'ghost.toml': '[tests]\nframework = "unittest"\n' }),
  python('Django', django, useAppsPython),
];

describe.each(projects)('under $runner', ({ source, tests, files, prepare }) => {
  test('an edit selects the tests that ran it, in a later session too, and whole files when in doubt', async () => {
    const project = await openMapped(files, prepare);
    expect(project.first.results.map(({ outcome }) => outcome.status)).toEqual(Array(5).fill('passed'));
    const selectAfter = (from, to) => {
      project.edit(source, from, to);
      return project.select(source);
    };

    expect(await selectAfter('/ 10', '/ 20')).toEqual(['test_due', 'test_tax']);
    expect(await selectAfter('total + tax', 'total - tax')).toEqual(['test_due']);
    // No test runs it, so one shows that the file still loads.
    expect(await selectAfter('EUR', 'USD')).toHaveLength(1);
    // It ran as the module loaded.
    expect(await selectAfter('* 100', '* 10')).toEqual(tests);
    expect(await selectAfter('limit = 50', 'limit = 30')).toEqual(tests);

    project.edit(source, '/ 10', '/ 20');
    const { results } = await project.check([source]);
    expect(results.map(({ name, outcome }) => `${name} ${outcome.status}`).sort()).toEqual([
      'test_due failed',
      'test_tax failed',
    ]);
    // The tests that failed are due until they pass.
    expect(await selectAfter('limit ', 'limit ')).toEqual(['test_due', 'test_tax']);

    project.edit('rates.txt', '3', '4');
    expect(await project.select('rates.txt')).toContain(tests[1]);
  });
});

test('a test that imports a file and never loads it runs for a change of its signatures, and not of a body', async () => {
  const header = "import { expect, test } from 'vitest';";
  const files = {
    'package.json': JSON.stringify({ type: 'module', scripts: { test: 'vitest' } }),
    'tax.ts': 'export function tax(total: number): number { return total / 10; }',
    'lazy.ts': "export const name = 'lazy';\nexport const load = () => import('./tax.js');",
    'tax.test.ts': `${header}\nimport { tax } from './tax.js';\ntest('tax', () => expect(tax(10)).toBe(1));`,
    'lazy.test.ts': `${header}\nimport { name } from './lazy.js';\ntest('name', () => expect(name).toBe('lazy'));`,
  };
  const project = await openMapped(files, (root) => install(root, 'vitest'));
  project.edit('tax.ts', '/ 10', '/ 20');
  expect(await project.select('tax.ts')).toEqual(['tax.test.ts']);
  project.edit('tax.ts', 'total: number', 'total: bigint');
  expect(await project.select('tax.ts')).toEqual(['lazy.test.ts', 'tax.test.ts']);
});

test('test files that are checked for types too are mapped, and one line names what was left out', async () => {
  const calling = (name) =>
    `import { test } from 'vitest';\nimport * as shop from './shop.js';\ntest('${name}', () => void shop.${name}());`;
  const files = {
    'package.json': JSON.stringify({ type: 'module', scripts: { test: 'vitest' } }),
    'vitest.config.js': "export default { test: { typecheck: { enabled: true, include: ['*.test.ts'] } } };",
    'shop.ts': 'export function tax() { return 10; }\nexport function postage() { return 5; }',
    'tax.test.ts': calling('tax'),
    'postage.test.ts': calling('postage'),
  };
  const project = await openMapped(files, (root) => install(root, 'vitest'));
  expect(project.first.leftOut).toHaveLength(2);
  expect(project.first.events.filter(({ type, quiet }) => type === 'skipped' && !quiet)).toMatchObject([
    { reason: expect.stringMatching(/type tests.*1 more file\.$/s) },
  ]);
  project.edit('shop.ts', '10', '20');
  expect(await project.select('shop.ts')).toEqual(['tax.test.ts']);
});
