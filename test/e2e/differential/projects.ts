/**
 * A small shop for each runner, and ways to change it. Its one test file checks a price, a greeting from a module that is
 * loaded by a computed name, and the rates in a folder of data.
 */
import { install } from '../../support/runners.js';

const filler = (comment) => `${comment} ${'filler '.repeat(20)}\n`.repeat(4000);
const conflict = (text) => `<<<<<<< HEAD\n${text}=======\n>>>>>>> other\n`;
const data = { 'rates/de.txt': '19\n', 'README.md': '# Shop\n' };

/** `status` is what `ghost check` may give where the project's own command fails. */
function changesOf({
  price,
  locale,
  test,
  newTest,
  setUp,
  config,
  comment,
  throws,
  exits,
  unfinished,
  failing,
}) {
  const edit = (file, from, to) => (files) => ({ [file]: files[file].replace(from, to) });
  const append = (file, text) => (files) => ({ [file]: `${files[file]}\n${text}\n` });
  const wrongPrice = edit(price, '* 2', '* 3');
  return {
    'a harmless edit': { status: [], apply: edit(price, 'count * 2', '2 * count') },
    'an edit of prose': { status: [], apply: append('README.md', 'More.') },
    'a harmless edit of data': { status: [], apply: append('rates/de.txt', '') },
    'a wrong result': { status: [1], apply: wrongPrice, blames: price },
    'an error on import': { status: [1], apply: append(price, throws), blames: price },
    'an exit on import': { status: [1], apply: append(price, exits) },
    'a renamed function': { status: [1], apply: edit(price, /price/g, 'cost') },
    'a deleted module': { status: [1, 2], apply: () => ({ [price]: undefined }) },
    'a syntax error in the source': { status: [1, 2], apply: append(price, unfinished) },
    'a syntax error in the test': { status: [1, 2], apply: append(test, unfinished) },
    'conflict markers in the test': { status: [1, 2], apply: (files) => ({ [test]: conflict(files[test]) }) },
    'a wrong expectation': { status: [1], apply: edit(test, '(3), 6', '(3), 7') },
    'a new test that fails': { status: [1], apply: () => ({ [newTest]: failing }) },
    'a module that is loaded by name': {
      status: [1],
      apply: edit(locale, 'Hallo', 'Servus'),
      blames: locale,
    },
    'data that a pattern finds': {
      status: [1],
      apply: edit('rates/de.txt', '19', '16'),
      blames: 'rates/de.txt',
    },
    'new data that a pattern finds': { status: [1], apply: () => ({ 'rates/fr.txt': '20\n' }) },
    'a wrong result under a test file of over 512 KB': {
      status: [1],
      before: append(test, filler(comment)),
      apply: wrongPrice,
      blames: price,
    },
    'a wrong result in a source file of over 512 KB': {
      status: [1],
      before: append(price, filler(comment)),
      apply: wrongPrice,
    },
    ...(setUp && {
      'a set-up file that throws': { status: [1], apply: append(setUp, throws), blames: setUp },
    }),
    ...(config && {
      'a broken configuration': {
        status: [1],
        apply: append(config.file, config.breaks),
        blames: config.file,
      },
    }),
  };
}

function javascript(name, { script, header, own, more = {}, setUp, config, packages = [] }) {
  const top = `${header}\nconst { strictEqual } = require('node:assert');\n`;
  const test = 'test/shop.test.js';
  return {
    name,
    own,
    prepare: (root) => install(root, ...packages),
    files: {
      ...data,
      ...more,
      '.gitignore': 'node_modules\n',
      'package.json': JSON.stringify({ scripts: { test: script } }),
      'src/price.js': 'exports.price = function price(count) {\n  return count * 2;\n};\n',
      'src/locales/de.js': "exports.hello = 'Hallo';\n",
      'src/greet.js':
        'exports.greet = function greet(code) {\n  return require(`./locales/${code}.js`).hello;\n};\n',
      'src/rates.js': `const { readdirSync, readFileSync } = require('node:fs');
exports.total = function total() {
  return readdirSync('rates').reduce((sum, name) => sum + Number(readFileSync('rates/' + name)), 0);
};\n`,
      [test]: `${top}const { price } = require('../src/price.js');
const { greet } = require('../src/greet.js');
const { total } = require('../src/rates.js');
it('prices', () => { strictEqual(price(3), 6); });
it('greets', () => { strictEqual(greet('de'), 'Hallo'); });
it('adds up', () => { strictEqual(total(), 19); });\n`,
    },
    changes: changesOf({
      price: 'src/price.js',
      locale: 'src/locales/de.js',
      test,
      newTest: 'test/new.test.js',
      failing: `${top}it('is new', () => { strictEqual(1, 2); });\n`,
      setUp,
      config,
      comment: '//',
      throws: "throw new Error('not configured');",
      exits: 'process.exit(3);',
      unfinished: 'function later( {',
    }),
  };
}

function python(name, { own, more, setUp, config }) {
  const test = 'tests/test_shop.py';
  return {
    name,
    own,
    files: {
      ...data,
      ...more,
      '.gitignore': '__pycache__\n.pytest_cache\n',
      'shop/__init__.py': '',
      'shop/price.py': 'def price(count):\n    return count * 2\n',
      'shop/de.py': 'HELLO = "Hallo"\n',
      'shop/greet.py':
        'from importlib import import_module\n\n\ndef greet(code):\n    return import_module(f"shop.{code}").HELLO\n',
      'shop/rates.py':
        'from glob import glob\n\n\ndef total():\n    return sum(int(open(path).read() or 0) for path in glob("rates/*"))\n',
      'tests/__init__.py': '',
      [test]: `import unittest
from shop.greet import greet
from shop.price import price
from shop.rates import total


class Shop(unittest.TestCase):
    def test_prices(self):
        self.assertEqual(price(3), 6)

    def test_greets(self):
        self.assertEqual(greet("de"), "Hallo")

    def test_adds_up(self):
        self.assertEqual(total(), 19)\n`,
    },
    changes: changesOf({
      price: 'shop/price.py',
      locale: 'shop/de.py',
      test,
      newTest: 'tests/test_new.py',
      failing:
        'import unittest\n\n\nclass New(unittest.TestCase):\n    def test_new(self):\n        self.assertEqual(1, 2)\n',
      setUp,
      config,
      comment: '#',
      throws: 'raise RuntimeError("not configured")',
      exits: 'raise SystemExit(3)',
      unfinished: 'def later(:',
    }),
  };
}

const node = (...args) => [process.execPath, ...args];
const setUp = 'test/prepare.js';

export const projects = [
  python('pytest', {
    own: ['python', '-m', 'pytest'],
    more: { 'pytest.ini': '[pytest]\npythonpath = .\n', 'conftest.py': 'READY = True\n' },
    setUp: 'conftest.py',
    config: { file: 'pytest.ini', breaks: 'addopts = --no-such-flag' },
  }),
  python('unittest', {
    own: ['python', '-m', 'unittest'],
    more: { 'ghost.toml': '[tests]\nframework = "unittest"\n' },
    setUp: 'tests/__init__.py',
  }),
  javascript('vitest', {
    script: 'vitest run',
    header: '',
    own: node('node_modules/vitest/vitest.mjs', 'run'),
    packages: ['vitest'],
    more: {
      'vitest.config.mjs': `export default { test: { globals: true, setupFiles: ['./${setUp}'] } };\n`,
      [setUp]: '',
    },
    setUp,
    config: { file: 'vitest.config.mjs', breaks: "throw new Error('no plugin');" },
  }),
  javascript('jest', {
    script: 'jest',
    header: '',
    own: node('node_modules/jest/bin/jest.js', '--runInBand'),
    packages: ['jest'],
    more: { 'jest.config.js': `module.exports = { setupFiles: ['./${setUp}'] };\n`, [setUp]: '' },
    setUp,
    config: { file: 'jest.config.js', breaks: "module.exports.preset = './gone';" },
  }),
  javascript('mocha', {
    script: 'mocha',
    header: '',
    own: node('node_modules/mocha/bin/mocha.js'),
    packages: ['mocha'],
    more: { '.mocharc.yml': `spec: test/*.test.js\nrequire: ./${setUp}\n`, [setUp]: '' },
    setUp,
    config: { file: '.mocharc.yml', breaks: 'ui: none' },
  }),
  javascript('node:test', {
    script: 'node --test',
    header: "const { it } = require('node:test');",
    own: node('--test'),
  }),
  javascript('a script of its own', {
    script: 'node all.js',
    header: '',
    own: node('all.js'),
    more: {
      'all.js': `globalThis.it = (_name, run) => run();
for (const name of require('node:fs').readdirSync('test')) require('./test/' + name);\n`,
    },
  }),
];
