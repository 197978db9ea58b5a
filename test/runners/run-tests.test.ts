import { mkdtempSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { configSchema } from '../../src/contracts/config.js';
import { otherManifests } from '../../src/languages/registry.js';
import { runTests } from '../../src/runners/run-tests.js';
import { writeFiles } from '../support/folder.js';
import { install, outcomesOf, run, runEnvironmentOf } from '../support/runners.js';
import { runnerProjects } from './runner-projects.js';

const names = [
  'hangs',
  'dies',
  'exits',
  'unparsed',
  'mixed',
  'dependency',
  'moved',
  'empty',
  '[id] (a)/layered',
];
const folder = realpathSync(mkdtempSync(join(tmpdir(), 'ghost-test-')));
const runs = {};

async function runProject({ framework, path, files, layer }) {
  const root = join(folder, framework.replace(':', '-'));
  writeFiles(root, files);
  if (framework === 'vitest' || framework === 'jest') install(root, framework);
  const config = configSchema.parse({
    tests: { timeout_seconds: 3, ...(framework === 'unittest' && { framework }) },
  });
  const project = {
    root,
    config,
    variables: { user: process.env, dotenv: {} },
    otherManifests,
    warnings: [],
  };
  const runEnvironment = await runEnvironmentOf(project, path('mixed'), layer);
  const before = readdirSync(root);
  const testRun = await runTests(runEnvironment, names.map(path), { env: { GHOST_MUTANT: '7' } });
  runs[framework] = { ...testRun, toolchain: runEnvironment.toolchain, before, after: readdirSync(root) };
}

async function runBlockedImport() {
  const root = join(folder, 'blocked');
  writeFiles(root, { 'test_a.py': 'def test_a(): pass', 'test_b.py': 'import time\ntime.sleep(600)' });
  const config = configSchema.parse({ tests: { timeout_seconds: 3 } });
  const project = {
    root,
    config,
    variables: { user: process.env, dotenv: {} },
    otherManifests,
    warnings: [],
  };
  runs.blocked = await run(project, ['test_a.py', 'test_b.py']);
}

// All at once, since much of the time goes on waiting for the hanging test.
beforeAll(() => Promise.all([...runnerProjects.map(runProject), runBlockedImport()]));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

test('a file that blocks on import times out, and the file collected before it still runs', () => {
  expect(outcomesOf(runs.blocked)).toEqual({ test_a: 'passed', 'test_b.py': 'timeout' });
});

describe.each(runnerProjects)('$framework', ({ framework, path, source, errorType }) => {
  const resultOf = (name) => runs[framework].results.find((result) => (result.name || result.file) === name);
  const failureOf = (name) => resultOf(name).outcome.failure;

  test('gives a result for each test, whatever the files beside it do', () => {
    expect(runs[framework].toolchain.framework).toBe(framework);
    expect(outcomesOf(runs[framework])).toEqual({
      test_passes: 'passed',
      test_differs: 'assertion',
      test_throws: 'error',
      test_skipped: 'skipped',
      test_before_hang: 'passed',
      test_hangs: 'timeout',
      test_dies: 'crash',
      test_layered: 'passed',
      [path('exits')]: ['jest', 'node:test'].includes(framework) ? 'crash' : 'error',
      [path('unparsed')]: 'error',
      [path('dependency')]: 'error',
      [path('moved')]: 'error',
      ...(framework === 'jest' && { [path('empty')]: 'error' }),
    });
    expect(runs[framework].results).toHaveLength(framework === 'jest' ? 13 : 12);
  });

  test('says where and why a test failed, in plain text', () => {
    expect(resultOf('test_differs')).toMatchObject({ file: path('mixed'), suite: ['Group'] });
    expect(failureOf('test_differs').frames[0]).toEqual({ file: path('mixed'), line: 5 });
    expect(failureOf('test_differs').message).toMatch(/^[^\p{Cc}]*(?:\n[^\p{Cc}]*)*$/u);
    expect(failureOf('test_throws')).toEqual({
      kind: 'error',
      type: errorType,
      message: 'negative count',
      frames: [
        { file: source, line: 2 },
        { file: path('mixed'), line: 7 },
      ],
    });
  });

  // Node keeps the place of a syntax error in an ES module to itself.
  if (framework !== 'node:test')
    test('names the file that does not parse', () => {
      expect(failureOf(path('unparsed')).frames[0]?.file).toBe(path('unparsed'));
    });

  test('blames the machine for a missing package, and the code for a missing module of its own', () => {
    expect(failureOf(path('dependency')).environment).toMatch(/absent.package.*\n.*(npm add|pip install)/);
    expect(failureOf(path('moved')).environment).toBeUndefined();
  });

  test('reads the probe log, and leaves the project as it was', () => {
    expect(runs[framework].hits).toEqual(new Map([['a', new Set([1])]]));
    expect(runs[framework].after).toEqual(runs[framework].before);
  });
});
