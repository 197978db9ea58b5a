/** The same small project for each runner. */

/** Holds the thread as a loop would, and leaves the core to the other tests. */
const blocks = 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)';

function javascript(framework, header, manifest, modules = 'esm') {
  const load = (names, from) =>
    modules === 'esm' ? `import { ${names} } from '${from}';` : `const { ${names} } = require('${from}');`;
  const top = `${header} ${load('strictEqual', 'node:assert')}\n`;
  const price = load('price', '../src/cart.js');
  const extension = framework === 'vitest' ? 'ts' : 'js';
  const path = (name) => `test/${name}.test.${extension}`;
  return {
    framework,
    path,
    source: 'src/cart.js',
    errorType: 'RangeError',
    files: {
      'package.json': JSON.stringify(manifest),
      'src/cart.js': `${modules === 'esm' ? 'export function price' : 'exports.price = function '}(count) {
  if (count < 0) throw new RangeError('negative count');
  return count * 2;
}`,
      [path('mixed')]: `${top}${price}
test('test_passes', () => strictEqual(price(1), 2));
describe('Group', () => {
  test('test_differs', () => ${framework === 'node:test' ? 'strictEqual(price(1), 3)' : 'expect(price(1)).toBe(3)'});
});
test('test_throws', () => { price(-1); });
test.skip('test_skipped', () => {});`,
      [path('hangs')]: `${top}test('test_before_hang', () => {});\ntest('test_hangs', () => ${blocks});`,
      [path('dies')]: `${top}test('test_dies', () => { process.kill(process.pid, 'SIGKILL'); for (;;); });`,
      [path('exits')]: `${top}process.exit(0);`,
      [path('unparsed')]: `${top}test('never', () => {`,
      [path('dependency')]: `${top}${load('pad', 'absent-package')}\ntest('never', () => pad());`,
      [path('moved')]: `${top}${load('tax', '../src/tax.js')}\ntest('never', () => tax());`,
      [path('empty')]: '',
      [`${path('mixed')}x`]: `${top}test('not asked for', () => {});`,
    },
    layer: {
      [path('[id] (a)/layered')]: `${top}${load('appendFileSync', 'node:fs')}
test('test_layered', () => {
  appendFileSync(process.env.GHOST_PROBE_LOG, 'noise\\n{"label":"a","branch":1}\\n{"label":"a","branch":"x"}\\n');
  strictEqual(process.env.GHOST_MUTANT, '7');
});`,
    },
  };
}

function python(framework) {
  const path = (name) => `tests/${name.replace(/[^/]*$/, 'test_$&')}.py`;
  const suite = (body) => `import os, time, unittest\nclass Group(unittest.TestCase):\n${body}\n`;
  return {
    framework,
    path,
    source: 'src/cart.py',
    errorType: 'ValueError',
    files: {
      'src/cart.py': `def price(count):
    if count < 0: raise ValueError("negative count")
    return count * 2
`,
      'src/shop/__init__.py': '',
      [path('mixed')]:
        `from cart import price\n${suite(`    def test_passes(self): self.assertEqual(price(1), 2)
    def test_differs(self): self.assertEqual(price(1), 3)

    def test_throws(self): price(-1)
    @unittest.skip("later")
    def test_skipped(self): pass`)}`,
      [path('hangs')]: suite(
        '    def test_before_hang(self): pass\n    def test_hangs(self):\n        while True: time.sleep(9)',
      ),
      [path('dies')]: suite('    def test_dies(self): os._exit(0)'),
      [path('exits')]: 'import sys\nsys.exit(0)\n',
      [path('unparsed')]: 'def test_never(:\n',
      [path('dependency')]: 'import absent_package\n',
      [path('moved')]: 'import shop.tax\n',
      [path('empty')]: '',
      [path('unasked')]: suite('    def test_not_asked_for(self): pass'),
    },
    layer: {
      [path('[id] (a)/layered')]: suite(`    def test_layered(self):
        with open(os.environ["GHOST_PROBE_LOG"], "a") as log:
            log.write('noise\\n{"label":"a","branch":1}\\n{"label":"a","branch":"x"}\\n')
        assert os.environ["GHOST_MUTANT"] == "7"`),
    },
  };
}

export const runnerProjects = [
  javascript('vitest', "import { describe, expect, test } from 'vitest';", {
    scripts: { test: 'vitest --bail 1' },
  }),
  javascript('jest', '', { scripts: { test: 'jest --bail --coverage' } }, 'commonjs'),
  javascript('node:test', "import { describe, test } from 'node:test';", { type: 'module' }),
  python('pytest'),
  python('unittest'),
];
