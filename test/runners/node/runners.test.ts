import { expect, test } from 'vitest';
import { projectOf } from '../../support/folder.js';
import { install, outcomesOf, run } from '../../support/runners.js';

const json = JSON.stringify;
const vitest = "import { beforeAll, describe, expect, test } from 'vitest';\n";
const failureIn = (testRun, name) =>
  testRun.results.find((result) => (result.name || result.file) === name).outcome.failure;

test("Ghost's own vitest runs aliases, CommonJS and JSX in a project with nothing installed", async () => {
  const project = projectOf({
    'package.json': '{}',
    'tsconfig.json': json({
      extends: '@tsconfig/absent',
      compilerOptions: { jsx: 'preserve', paths: { '@/*': ['./src/*'], 'react/*': ['./src/react.js'] } },
    }),
    'postcss.config.js': "throw new Error('not for tests');",
    'vite.config.ts': "import 'absent-plugin';",
    'src/rate.ts': 'export enum Rate { Full = 2 }',
    'src/tax.ts': "import { Rate } from '@/rate';\nexport const tax = (n: number) => n * Rate.Full;",
    'src/old.js': "const { half } = require('./half');\nmodule.exports = { quarter: (n) => half(half(n)) };",
    'src/half.js': 'exports.half = (n) => n / 2;',
    'src/react.js': 'export const jsxDEV = (tag) => tag, jsx = jsxDEV;',
    'src/view.tsx': 'export const View = () => <p />;',
    'src/plain.js': 'export const Plain = () => <b>x</b>;',
  });
  const layer = {
    'ghost-tests/[a].ghost.ts': `${vitest}import { tax } from '../src/tax.js';
import { quarter } from '../src/old.js';
import { View } from '../src/view';
import { Plain } from '../src/plain.js';
test('all', () => expect([tax(1), quarter(8), View(), Plain()]).toEqual([2, 2, 'p', 'b']));`,
  };
  const testRun = await run(project, Object.keys(layer), layer);
  expect(testRun.results.map(({ outcome }) => outcome)).toEqual([{ status: 'passed' }]);
});

test("vitest keeps the project's script and configuration, and hides no failure", async () => {
  const project = projectOf({
    'package.json': json({
      scripts: { test: 'cross-env SHOP=open vitest --watch --coverage -u --config unit.config.mjs' },
    }),
    'unit.config.mjs': `export default { test: { include: ['unit/*.js'], setupFiles: ['./setup.js'], bail: 1, coverage: { enabled: true, thresholds: { lines: 100 } } } };`,
    'setup.js': 'globalThis.prepared = true;',
    'unit/a.js': `${vitest}test('configured', () => expect([process.env.SHOP, prepared]).toEqual(['open', true]));
test('snapshot', () => expect(1).toMatchSnapshot());
test('slow', () => new Promise(() => {}), 20);
test('moves', () => process.chdir('unit'));`,
    'unit/hook.js': `${vitest}describe('x', () => { beforeAll(() => { throw new Error('no'); }); test('after hook', () => {}); });`,
    'unit/stray.js': `${vitest}test('leaks', async () => { Promise.reject(new TypeError('lost')); await new Promise((done) => setTimeout(done)); });`,
    'other/b.test.js': `${vitest}test('outside', () => {});`,
  });
  install(project.root, 'vitest');
  const testRun = await run(project, ['unit/a.js', 'unit/hook.js', 'unit/stray.js', 'other/b.test.js']);
  expect(outcomesOf(testRun)).toEqual({
    configured: 'passed',
    snapshot: 'assertion',
    slow: 'timeout',
    moves: 'passed',
    'after hook': 'skipped',
    'unit/hook.js': 'error',
    leaks: 'passed',
    'unit/stray.js': 'error',
  });
  expect(failureIn(testRun, 'snapshot').environment).toContain('no stored snapshot');
  expect(failureIn(testRun, 'unit/stray.js')).toMatchObject({
    type: 'TypeError',
    message: 'Unhandled error: lost',
  });
  expect(outcomesOf(await run(project, ['other/b.test.js']))).toEqual({});
});

test("jest keeps the project's configuration, and writes no snapshot", async () => {
  const project = projectOf({
    'package.json': json({
      scripts: { test: 'jest -u' },
      jest: {
        testMatch: ['**/unit/*.js'],
        collectCoverage: true,
        coverageThreshold: { global: { lines: 100 } },
      },
    }),
    'unit/a.js': `test('snapshot', () => expect(1).toMatchSnapshot());
test('slow', () => new Promise(() => {}), 20);
test('rejects', () => expect(Promise.resolve(1)).rejects.toThrow());
test('asserts', () => require('assert').equal(1, 2));`,
    'other/b.test.js': "test('outside', () => {});",
  });
  install(project.root, 'jest');
  const testRun = await run(project, ['unit/a.js', 'other/b.test.js']);
  expect(outcomesOf(testRun)).toEqual({
    snapshot: 'assertion',
    slow: 'timeout',
    rejects: 'assertion',
    asserts: 'assertion',
  });
  expect(failureIn(testRun, 'snapshot').environment).toContain('no stored snapshot');
  expect(outcomesOf(await run(project, ['other/b.test.js']))).toEqual({});
});

test('node:test gets a loader for TypeScript, and reports the lines of the source', async () => {
  const project = projectOf({
    'package.json': json({
      scripts: { test: 'node --import tsx --test --watch --test-reporter spec --env-file=.env' },
    }),
    '.env': 'MOOD=calm\n',
    'tsconfig.json': json({ compilerOptions: { paths: { '@/*': ['./src/*'] } } }),
    'src/a.ts': "interface A {\n  a: 1;\n}\nexport function fail(): A {\n  throw new Error('no');\n}",
    'a.test.ts': `import { test } from 'node:test';\nimport { fail } from '@/a';
test('outer', async (t) => { await t.test('inner', () => { fail(); }); });
test('settings', () => { if (process.env.MOOD !== 'calm') throw new Error('no .env'); });
test('slow', { timeout: 20 }, () => new Promise((done) => setTimeout(done, 200)));
test('leaks', () => { setTimeout(() => { throw new TypeError('late'); }); });`,
  });
  const testRun = await run(project, ['a.test.ts']);
  expect(outcomesOf(testRun)).toMatchObject({
    inner: 'error',
    settings: 'passed',
    slow: 'timeout',
    leaks: 'passed',
    'a.test.ts': 'error',
  });
  expect(failureIn(testRun, 'inner').frames[0]).toEqual({ file: 'src/a.ts', line: 5 });
});

test.each(['vitest', 'jest'])(
  'a configuration that %s cannot load is no failure of the code',
  async (runner) => {
    const project = projectOf({
      'package.json': '{}',
      [`${runner}.config.mjs`]: "import 'absent-plugin';",
      'a.test.js': '',
    });
    install(project.root, runner);
    expect(await run(project, ['a.test.js'])).toEqual({
      status: 'broken',
      code: 'broken-runner',
      message: expect.stringContaining('npm add absent-plugin'),
    });
  },
);
