import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { javascript } from '../../../src/languages/javascript/index.js';
import { installer } from '../../../src/runners/deno/index.js';
import { permissionFlags } from '../../../src/runners/deno/permissions.js';
import { findRuntime } from '../../../src/runners/node/find-runtime.js';
import { readPackage } from '../../../src/runners/node/setup.js';
import { loadNodeRunners } from '../../../src/runners/registry.js';
import { createFolder, projectOf } from '../../support/folder.js';
import { toolchainOf } from '../../support/runners.js';

const runners = await loadNodeRunners();

const scripts = (table) => JSON.stringify({ name: 'app', scripts: table });
const plain = { 'package.json': scripts({}) };
const bunTest = "import { test } from 'bun:test';";

describe('detection', () => {
  test.each([
    ['bun', 'a script', { 'package.json': scripts({ test: 'tsc && bun --bun test --coverage' }) }],
    ['bun', 'bun.lock', { ...plain, 'bun.lock': '' }],
    ['bun', 'bun.lockb', { ...plain, 'bun.lockb': '' }],
    ['bun', 'bunfig.toml', { 'bunfig.toml': '' }],
    ['bun', 'an import', { ...plain, 'a.test.ts': bunTest }],
    ['deno', 'deno.json', { 'deno.json': '{}' }],
    ['deno', 'a task', { ...plain, 'deno.jsonc': '{ "tasks": { "test": { "command": "deno test" }, }, }' }],
    ['deno', 'a call', { 'a_test.ts': "Deno.test('a', () => {});" }],
    [
      'node:test',
      'a script beside bun.lock',
      { 'package.json': scripts({ test: 'node --test' }), 'bun.lock': '' },
    ],
    [
      'node:test',
      'a script beside deno.json',
      { 'package.json': scripts({ test: 'node --test' }), 'deno.json': '{}' },
    ],
    [
      'vitest',
      'tape, with Bun on the side',
      { 'package.json': scripts({ test: 'tape test', 'test:bun': 'bun test' }) },
    ],
  ])('%s from %s', (framework, _, files) => {
    expect(readPackage(projectOf(files), '', runners).setup.framework).toBe(framework);
  });

  test.each(['bun', 'deno'])('%s from ghost.toml, with a remedy if it is missing', async (framework) => {
    const project = projectOf(plain, { tests: { framework } });
    project.variables.user = { PATH: '', HOME: createFolder() };
    await expect(toolchainOf(project, 'a.ts')).rejects.toThrow(`npm install -g ${framework}`);
  });

  test('finds the program where its installer puts it, and passes over a shim', () => {
    const home = createFolder({ 'shims/deno': '#!/bin/sh', '.deno/bin/deno': Buffer.alloc(2 ** 21) });
    for (const path of ['shims/deno', '.deno/bin/deno']) chmodSync(join(home, path), 0o755);
    const project = projectOf();
    project.variables.user = { PATH: join(home, 'shims'), HOME: home };
    expect(findRuntime(project, '', { name: 'deno', installer })).toBe(join(home, '.deno/bin/deno'));
  });

  test.each([
    [
      { 'bunfig.toml': '[test]\nroot = "src"' },
      ['src/a.spec.ts', 'src/a_test.js'],
      ['a.test.ts', 'src/a.ts'],
    ],
    [
      { 'deno.json': '{ "test": { "include": ["src"], "exclude": ["src/old"] } }', 'src/a.ts': '' },
      ['src/a_test.ts', 'src/test.ts', 'src/__tests__/a.ts'],
      ['a.test.ts', 'src/a.spec.ts', 'src/old/a.test.ts'],
    ],
  ])('collects what %j does', (files, taken, left) => {
    const { matches } = readPackage(projectOf(files), '', runners).collection;
    expect([...taken, ...left].filter(matches)).toEqual(taken);
  });

  test("gives a member of a Deno workspace the top task's permissions, and the probes theirs", () => {
    const project = projectOf({
      'deno.json': '{ "workspace": ["a"], "tasks": { "test": "deno test -RE=HOME a" } }',
      'a/deno.json': '{}',
    });
    const { home, args } = readPackage(project, 'a', runners).setup;
    expect([home, args.paths]).toEqual(['', ['a']]);
    expect(permissionFlags(args, {}, { scratch: '/scratch' })).toEqual([
      '--allow-read',
      '--allow-env=HOME',
      '--allow-write=/scratch',
      expect.stringMatching(/^--allow-env=GHOST_/),
    ]);
  });

  test.each([
    ['Bun is not defined', 'bun'],
    ["Cannot find package 'bun:sqlite' imported from a.ts", 'bun'],
    ['Deno is not defined', 'deno'],
  ])('on Node, "%s" is no fault of the code', async (message, runtime) => {
    const { missingDependency } = await toolchainOf(projectOf(plain), 'a.ts');
    expect(missingDependency({ message })).toContain(`framework = "${runtime}"`);
  });
});

test("resolves imports through Deno's import maps and workspace", async () => {
  const sources = ['app/main.ts', 'app/src/a.ts', 'app/old/b.ts', 'lib/mod.ts', 'lib/extra.ts', 'shared.ts'];
  const root = createFolder({
    'deno.jsonc': '{ /* members */ "workspace": ["app", "lib"], "importMap": "maps/all.json", }',
    'maps/all.json': '{ "imports": { "shared": "../shared.ts", "far": "https://example.com/a.ts" } }',
    'app/deno.json': '{ "imports": { "@/": "./src/" }, "scopes": { "./old/": { "@/": "./old/" } } }',
    'lib/deno.json': '{ "name": "@me/lib", "exports": { ".": "./mod.ts", "./extra": "./extra.ts" } }',
    ...Object.fromEntries(sources.map((path) => [path, ''])),
  });
  const { resolve } = (await javascript.resolver())(root, new Set(sources));
  const specifiers = ['./src/a.ts', '@/a.ts', 'shared', '@me/lib', 'jsr:@me/lib@^1/extra', 'far', 'npm:ms'];
  expect(specifiers.map((specifier) => resolve('app/main.ts', { specifier }))).toEqual([
    ...['app/src/a.ts', 'app/src/a.ts', 'shared.ts', 'lib/mod.ts', 'lib/extra.ts', undefined, undefined],
  ]);
  expect(resolve('app/old/b.ts', { specifier: '@/b.ts' })).toBe('app/old/b.ts');
});

describe('syntax', async () => {
  const [syntax, conventions] = [await javascript.testSyntax(), await javascript.conventions()];
  const { model } = (await javascript.analysis()).parse(
    'sum.ts',
    'export function sum(a, b) { return a + b; }',
  );
  const subjectFor = (framework) => ({
    symbol: model.symbols[0],
    placement: {
      testFile: 'sum.test.ts',
      module: './sum.ts',
      dialect: { framework, modules: 'esm', extension: '.ts' },
    },
  });
  const [bun, deno] = ['bun', 'deno'].map(subjectFor);
  const fileOf = (tests, { placement }) => syntax.edit('', { add: tests }, placement.dialect);

  test("lists Deno's tests in each of their forms", () => {
    const text = `Deno.test('a', () => {});\nDeno.test(function b() {});\nDeno.test({ name: 'c', fn() {} });`;
    expect(syntax.list(text, deno.placement.dialect).map(({ name }) => name)).toEqual(['a', 'b', 'c']);
  });

  test("writes with the project's own assertions, and reads the same case back", () => {
    const habits = conventions.readHabits('a_test.ts', "import { assert } from '@std/assert';");
    const dialect = { ...deno.placement.dialect, habits };
    const { imports } = syntax.reach(deno);
    for (const [expression, expected, check] of [
      ['sum(1, 2)', { kind: 'equals', value: '3' }, 'assertEquals'],
      ['sum(1n, 2)', { kind: 'raises', error: 'TypeError' }, 'assertThrows'],
      ['await sum(1n, 2)', { kind: 'raises', error: 'TypeError' }, 'assertRejects'],
    ]) {
      const found = { imports, setup: [], expression, expected };
      const text = fileOf(
        [{ test: conventions.restyle(syntax.fromCase('adds', found, dialect), dialect) }],
        deno,
      );
      expect(text).toContain(`import { ${check} } from '@std/assert';\nimport { sum }`);
      expect(text).not.toContain('node:');
      expect(syntax.toCases(syntax.list(text, dialect)[0], dialect)).toEqual([found]);
    }
  });

  test("takes steps and the standard library's assertions from a reply, and needs no download", () => {
    const { tests } = syntax.extract(
      `import { assertAlmostEquals, assertThrows } from 'jsr:@std/assert@1';
Deno.test('sum', async (t) => {
  await t.step('of tenths', () => { assertAlmostEquals(sum(0.1, 0.2), 0.3); });
  await t.step('of kinds', () => { assertThrows(() => sum(1n, 2), TypeError, 'mix'); });
});`,
      deno,
    );
    expect(tests.map(({ test }) => [test.name, syntax.violation(test, deno)])).toEqual([
      ['sum of tenths', undefined],
      ['sum of kinds', undefined],
    ]);
    expect(fileOf(tests, deno)).not.toContain('jsr:');
    expect(tests[1].test.code).toContain("error.message.includes('mix')");
  });

  test.each([
    "Deno.test.ignore('a', () => { sum(1, 2); });",
    "Deno.test('a', () => { Deno.removeSync(sum('a', 'b')); });",
  ])('refuses %s', (reply) =>
    expect(syntax.violation(syntax.extract(reply, deno).tests[0].test, deno)).toBeDefined(),
  );

  test("restores Bun's spies, and refuses a module mock, which would outlast its file", () => {
    const spying = `import { expect, spyOn, test } from 'bun:test';
test('a', () => { spyOn(Math, 'random').mockReturnValue(1); expect(sum(1, 2)).toBe(3); });`;
    const text = fileOf(syntax.extract(spying, bun).tests, bun);
    expect(text).toContain("import { expect, jest, test } from 'bun:test';");
    expect(text).toMatch(/finally \{\s+jest\.restoreAllMocks\(\)/);
    const { tests, broken } = syntax.extract(`mock.module('./db', () => ({}));\n${spying}`, bun);
    expect([tests, broken[0].message]).toEqual([[], expect.stringContaining('module mock')]);
  });
});
