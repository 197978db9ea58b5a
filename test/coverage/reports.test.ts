import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { appsPython, runOwn } from '../support/apps.js';
import { createProject, eventsOf } from '../support/ghost.js';
import { install } from '../support/runners.js';
import { partlyTested } from '../support/shop.js';

async function scan(project, ...args) {
  const run = await project.run(['scan', '--no-run', ...args]);
  const gaps = Object.fromEntries(
    eventsOf(run, 'gap').map(({ symbol, state, missed }) => [
      symbol,
      [state, ...missed.map(({ line }) => line)],
    ]),
  );
  return { ...run, gaps, ...eventsOf(run, 'coverage')[0] };
}

test("coverage.py's JSON, XML and LCOV give the same gaps, also as saved on another machine, until the code is newer", async () => {
  const project = await createProject(partlyTested);
  const coverage = (...args) => runOwn(project, [appsPython, '-m', 'coverage', ...args]);
  await coverage('run', '--branch', '--source', 'shop', '-m', 'pytest', '-p', 'no:cacheprovider');
  for (const format of ['json', 'xml', 'lcov']) await coverage(format);
  const lcov = project
    .read('coverage.lcov')
    .replaceAll('SF:shop/', 'SF:C:\\ci\\Shop\\')
    .replaceAll('\n', '\r\n');
  await project.save('elsewhere/windows.info', Buffer.from(`\ufeff${lcov}`, 'utf16le'));
  const gaps = { fee: ['untested', 2, 2, 2, 3, 4], level: ['partial', 6, 7, 8, 9], label: ['untested', 2] };
  for (const name of ['coverage.xml', 'coverage.lcov', 'elsewhere/windows.info'])
    expect((await scan(project, '--coverage', name)).gaps).toEqual(gaps);
  expect(await scan(project)).toMatchObject({
    gaps,
    source: 'report',
    notes: ['Coverage is from coverage.json.'],
  });

  await project.save('tests/test_shop.py', `${partlyTested['tests/test_shop.py']}\n`);
  const stale = await scan(project);
  expect(stale.source).toBe('graph');
  expect(stale.notes[0]).toBe('coverage.json is older than tests/test_shop.py, and was passed over.');
});

test("istanbul's JSON, LCOV and Cobertura tell an uncalled one-line function from its declaration", async () => {
  const project = await createProject({
    'packages/cart/package.json': '{"scripts":{"test":"jest"}}',
    'packages/cart/src/cart.js':
      'exports.twice = (n) => n * 2;\nexports.sign = (n) => {\n  return n < 0 ? -1 : 1;\n};\n',
    'packages/cart/src/cart.test.js': "test('sign', () => expect(require('./cart').sign(1)).toBe(1));",
  });
  install(project.root, 'jest');
  const reporters = ['json', 'lcovonly', 'cobertura'].map((name) => `--coverageReporters=${name}`);
  await runOwn({ root: join(project.root, 'packages/cart') }, [
    'node',
    '../../node_modules/jest/bin/jest.js',
    '--coverage',
    ...reporters,
  ]);
  const gaps = { twice: ['untested', 1], sign: ['partial', 3] };
  expect((await scan(project)).gaps).toEqual(gaps);
  for (const name of ['lcov.info', 'cobertura-coverage.xml'])
    expect((await scan(project, '--coverage', `packages/cart/coverage/${name}`)).gaps).toEqual(gaps);
});

test.each([
  ['{"files": ', /cannot be read/],
  ['<coverage><packages>', /cannot be read/],
  ['just words', /holds no coverage/],
  ['SF:other.py\nDA:1,1\n', /covers none of this project's source files/],
  [readFileSync(process.execPath).subarray(0, 200), /holds no coverage/],
])('a named report that is none is refused: %#', async (content, cause) => {
  const project = await createProject({ 'a.py': 'def f():\n    return 1\n', 'report.txt': content });
  const run = await project.run(['scan', '--coverage', 'report.txt']);
  expect(run).toMatchObject({
    code: 2,
    events: [{ code: 'coverage-report', message: expect.stringMatching(cause) }],
  });
});
