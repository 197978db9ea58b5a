import { describe, expect, test } from 'vitest';
import { projectOf } from '../support/folder.js';
import { runOwn } from '../support/polyglot.js';
import { install, outcomesOf, run, runEnvironmentOf } from '../support/runners.js';
import { runOwnTests, runtimeProject, runtimeTest } from '../support/runtimes.js';

const manifest = (script) => JSON.stringify({ scripts: { test: script } });
const fileFailureIn = ({ results }) => results.find(({ kind }) => kind === 'file-failed')?.outcome.failure;
const holds = "test('holds', () => {});";

describe('a run in which no test fails', { timeout: 120_000 }, () => {
  test.each([
    ['an empty file', { 'a.test.js': '' }, /at least one test/],
    [
      'a global teardown',
      {
        'a.test.js': holds,
        'jest.config.json': '{ "globalTeardown": "./end.js" }',
        'end.js': "module.exports = () => { throw new Error('still open'); };",
      },
      /still open/,
    ],
    [
      'a log after the end',
      { 'a.test.js': "test('holds', () => { setTimeout(() => console.log('late'), 300); });" },
      /Cannot log after/,
    ],
  ])('agrees with jest on %s', async (_, files, message) => {
    const project = projectOf({ 'package.json': manifest('jest'), ...files });
    install(project.root, 'jest');
    const own = runOwn(project.root, [process.execPath, 'node_modules/jest/bin/jest.js']);
    expect(own.status).toBe(1);
    const failure = fileFailureIn(await run(project, ['a.test.js']));
    expect(failure.message).toMatch(message);
  });

  test("passes over jest's obsolete snapshots", async () => {
    const snapshot =
      '// Jest Snapshot v1, https://jestjs.io/docs/snapshot-testing\n\nexports[`gone 1`] = `1`;\n';
    const project = projectOf({
      'package.json': manifest('jest'),
      'a.test.js': holds,
      '__snapshots__/a.test.js.snap': snapshot,
    });
    install(project.root, 'jest');
    expect(outcomesOf(await run(project, ['a.test.js']))).toEqual({ holds: 'passed' });
  });

  test('fails a file whose exit listener fails node:test', async () => {
    const spec = `const test = require('node:test');\n${holds}\nprocess.on('exit', () => { process.exitCode = 3; });`;
    const project = projectOf({ 'package.json': manifest('node --test'), 'a.test.js': spec });
    expect(fileFailureIn(await run(project, ['a.test.js'])).message).toContain('status 3');
  });

  runtimeTest("fails a file for Deno's `only` and for a type error, as Deno does", async () => {
    const project = runtimeProject({
      'deno.json': '{}',
      'lib.ts': "export const size: number = 'large';",
      'only_test.ts': "Deno.test.only('holds', () => {});",
      'types_test.ts': "import './lib.ts';\nDeno.test('loads', () => {});",
    });
    await expect(runOwnTests(project, 'deno')).rejects.toThrow('TS2322');
    expect(fileFailureIn(await run(project, ['only_test.ts'])).message).toContain('"only" option');
    expect(fileFailureIn(await run(project, ['types_test.ts']))).toMatchObject({
      type: 'TS2322',
      frames: [{ file: 'lib.ts', line: 1 }],
    });
  });

  runtimeTest("passes over Bun's threshold for coverage, which is for the whole suite", async () => {
    const project = runtimeProject({
      'bunfig.toml': '[test]\ncoverage = true\ncoverageThreshold = 1.0',
      'lib.ts': 'export function unused() {\n  return 1;\n}',
      'a.test.ts': `import { test } from 'bun:test';\nimport './lib.ts';\n${holds}`,
    });
    expect(outcomesOf(await run(project, ['a.test.ts']))).toEqual({ holds: 'passed' });
  });
});

describe('a single test', { timeout: 120_000 }, () => {
  async function runOnly(project, suite, name) {
    const runEnvironment = await runEnvironmentOf(project, 'a.test.js');
    const job = { files: ['a.test.js'], only: [{ file: 'a.test.js', suite, name }] };
    return outcomesOf(await runEnvironment.toolchain.runner.run(job, runEnvironment));
  }

  test('that is a subtest of node:test runs inside its parent', async () => {
    const spec = `const test = require('node:test');
test('outer', (t) => t.test('inner', () => { throw new Error('no'); }));
test('other', () => {});`;
    const project = projectOf({ 'package.json': manifest('node --test'), 'a.test.js': spec });
    expect(await runOnly(project, ['outer'], 'inner')).toEqual({ inner: 'error' });
  });

  runtimeTest('that is gone has the rest of its file run under Bun and Deno', async () => {
    const bun = runtimeProject({
      'bunfig.toml': '',
      'a.test.js': `import { test } from 'bun:test';\n${holds}`,
    });
    const deno = runtimeProject({ 'deno.json': '{}', 'a.test.js': `Deno.${holds}` });
    for (const project of [bun, deno])
      expect(await runOnly(project, [], 'a/b (gone)')).toEqual({ holds: 'passed' });
  });
});
