import { describe, expect, test } from 'vitest';
import { javascript } from '../../src/languages/javascript/index.js';
import { projectOf } from '../support/folder.js';
import { install, outcomesOf, run, sourceOf, toolchainOf } from '../support/runners.js';

function mochaProject(script, files = {}, manifest = {}, config = undefined) {
  const data = { scripts: { test: script }, devDependencies: { mocha: '11' }, ...manifest };
  const project = projectOf({ 'package.json': JSON.stringify(data), ...files }, config);
  install(project.root, 'mocha', 'chai', 'tsx');
  return project;
}

describe('reading the set-up', () => {
  const candidates = ['test/a.js', 'test/deep/b.js', 'test/c.ts', 'src/d.spec.js'];
  const present = Object.fromEntries(candidates.map((file) => [file, '']));

  test.each([
    ['mocha', {}, ['test/a.js']],
    ['c8 -r html mocha -R dot --recursive --exclude test/a.js', {}, ['test/deep/b.js']],
    ['mocha "test/**/*.js"', {}, ['test/a.js', 'test/deep/b.js']],
    ['mocha test/**/*.js', {}, ['test/deep/b.js']],
    ['mocha test/deep && mocha src', {}, ['test/deep/b.js', 'src/d.spec.js']],
    ['mocha', { '.mocharc.yml': '\uFEFFextension:\r\n  - ts\r\n' }, ['test/c.ts']],
    ['mocha', { '.mocharc.jsonc': '{ /* ours */ "spec": "src/*.spec.js" }' }, ['src/d.spec.js']],
    ['mocha --config a.cjs', { 'a.cjs': 'module.exports = { recursive: true };' }, candidates.slice(0, 2)],
    ['mocha', { '.mocharc.js': 'module.exports = { spec: process.env.SPEC };' }, candidates],
  ])('`%s` with %j collects %j', async (script, files, collected) => {
    const { runner } = await toolchainOf(mochaProject(script, { ...present, ...files }), 'src/cart.js');
    expect(candidates.filter(runner.collects)).toEqual(collected);
  });

  test.each([
    ['mocha', {}, 'lib/shop/cart.js', 'test/shop.cart.ghost.test.js', '../lib/shop/cart.js'],
    ['mocha -r tsx --extension ts', {}, 'lib/cart.ts', 'test/cart.ghost.test.ts', '../lib/cart'],
    // A first file one folder down would make the shell hide all of the others from mocha.
    [
      'mocha test/**/*.js',
      { 'test/a.js': '' },
      'lib/shop/cart.js',
      'test/shop.cart.ghost.test.js',
      '../lib/shop/cart.js',
    ],
  ])('places a test where `%s` collects it', async (script, files, source, testFile, module) => {
    const toolchain = await toolchainOf(mochaProject(script, { [source]: '', ...files }), source);
    expect(toolchain.place(sourceOf(source))).toMatchObject({ testFile, module });
  });

  test('leaves mocha alone behind a tool or a build, unless ghost.toml names it', async () => {
    for (const script of ['gulp test', 'tsc && mocha dist/test'])
      expect((await toolchainOf(mochaProject(script), 'a.js')).framework).not.toBe('mocha');
    const named = mochaProject('gulp test', {}, {}, { tests: { framework: 'mocha' } });
    expect((await toolchainOf(named, 'a.js')).framework).toBe('mocha');
  });
});

describe('running', { timeout: 180_000 }, () => {
  test('keeps the options, loaders and fixtures, and drops bail, watch and the reporter', async () => {
    const rc = {
      ui: 'tdd',
      bail: true,
      watch: true,
      parallel: true,
      reporter: 'absent',
      'node-option': ['import=tsx'],
    };
    const project = mochaProject('cross-env SHOP=open nyc mocha -r ./hooks.cjs -g slow -i "test/*.ts"', {
      '.mocharc.json': JSON.stringify(rc),
      'hooks.cjs': `exports.mochaGlobalSetup = () => { globalThis.steps = ['global']; };
exports.mochaHooks = { beforeAll() { steps.push('root'); } };`,
      'test/a.ts': `import assert from 'node:assert';
test('fails', () => {
  assert.equal(1 as number, 2);
});
test('is set up', () => assert.deepEqual([process.env.SHOP, ...steps], ['open', 'global', 'root']));
test('slow', () => {});`,
    });
    const ran = await run(project, ['test/a.ts']);
    expect(outcomesOf(ran)).toEqual({ fails: 'assertion', 'is set up': 'passed', slow: 'skipped' });
    expect(ran.results.find(({ name }) => name === 'fails').outcome.failure.frames).toEqual([
      { file: 'test/a.ts', line: 3 },
    ]);
  });

  test('lets nothing that fails mocha read as a pass, or cost another file', async () => {
    const files = {
      'test/a.js': "describe('open', () => { it('never runs', () => {}); throw new Error('no settings'); });",
      'test/b.js':
        "describe('db', () => { before(() => { throw new Error('down'); }); it('reads', () => {}); });",
      'test/c.js': "describe('c', () => { it('ends twice', (done) => { done(); done(); }); });",
      'test/d.js': "describe('d', () => { it('exits', () => process.exit(0)); it('follows', () => {}); });",
      'test/e.js': "describe('e', () => { it.only('is focused', () => {}); });",
      'test/f.js':
        "describe('f', () => { it('throws later', () => { process.nextTick(() => { throw new Error('late'); }); }); });",
      'test/g.js': "describe('g', () => { it('holds', () => {}); });",
    };
    const ran = await run(mochaProject('mocha --forbid-only', files), Object.keys(files));
    expect(outcomesOf(ran)).toEqual({
      'test/a.js': 'error',
      'test/b.js': 'error',
      'ends twice': 'error',
      exits: 'crash',
      'test/e.js': 'error',
      'throws later': 'error',
      holds: 'passed',
    });
    expect(ran.results.find(({ name }) => name === 'holds').suite).toEqual(['g']);
    expect(ran.leftOut.map(({ file }) => file).sort()).toEqual(['test/b.js', 'test/d.js']);
  });

  test('names a test that blocks', async () => {
    const files = { 'test/a.js': "it('spins', () => { for (;;); });", 'test/b.js': "it('holds', () => {});" };
    const project = mochaProject('mocha', files, {}, { tests: { timeout_seconds: 4 } });
    expect(outcomesOf(await run(project, Object.keys(files)))).toEqual({ spins: 'timeout', holds: 'passed' });
  });

  test.each([
    [
      'an error after the last test',
      "it('holds', () => { setTimeout(() => { throw new Error('late'); }, 200); });",
      '',
    ],
    [
      'a global teardown that leaves an error',
      "it('holds', () => {});",
      "exports.mochaGlobalTeardown = () => { setImmediate(() => { throw new Error('late'); }); };",
    ],
  ])('fails the file for %s', async (_, spec, hooks) => {
    const project = mochaProject('mocha -r ./hooks.js', { 'test/a.js': spec, 'hooks.js': hooks });
    const { results } = await run(project, ['test/a.js']);
    expect(results.at(-1)).toMatchObject({ kind: 'file-failed', outcome: { failure: { message: 'late' } } });
  });

  test('gives a file what it leans on in the others', async () => {
    const project = mochaProject('mocha', {
      'test/a.js':
        "globalThis.loaded = 1;\ndescribe('a', () => { it('fills', () => { globalThis.filled = 1; }); });",
      'test/b.js': "describe('b', () => { it('leans', () => loaded + filled); it('fails', () => absent); });",
      'test/c.js':
        "beforeEach(() => { globalThis.hooked = 1; });\ndescribe('c', () => { it('is red', () => absent); });",
      'test/d.js':
        "describe('d', () => { it('misses the hook', () => { if (globalThis.hooked) throw 1; }); });",
      'test/all.js': "require('./d.js');",
    });
    expect(outcomesOf(await run(project, ['test/b.js', 'test/d.js']))).toEqual({
      leans: 'passed',
      fails: 'error',
      'misses the hook': 'error',
    });
  });
});

describe('writing', { timeout: 60_000 }, () => {
  const imports = [{ module: '../lib.js', name: 'echo', local: 'echo' }];
  const cases = [
    { expression: 'echo(1)', expected: { kind: 'equals', value: '1' } },
    { expression: 'echo(NaN)', expected: { kind: 'equals', value: 'NaN' } },
    { expression: 'echo(null)', expected: { kind: 'equals', value: 'null' } },
    { expression: 'await echo([{ a: 1 }])', expected: { kind: 'equals', value: '[{ a: 1 }]' } },
    { expression: 'echo(0.1 + 0.2)', expected: { kind: 'close', value: '0.3' } },
    { expression: 'echo(null).size', expected: { kind: 'raises', error: 'TypeError' } },
    { expression: 'await echo(null).size', expected: { kind: 'raises', error: 'TypeError' } },
  ].map((found) => ({ imports, setup: [], ...found }));

  test.each([
    ['mocha', "import { expect } from 'chai';\nexpect(a).to.be.ok;", 'expect(echo(1)).to.equal(1);'],
    ['mocha', "import 'chai/register-should.js';\na.should.be.ok;", 'echo(1).should.equal(1);'],
    ['mocha -u tdd', "import { assert } from 'chai';\nassert.isOk(a);", 'assert.strictEqual(echo(1), 1);'],
    ['mocha', "import assert from 'assert';\nassert.ok(a);", 'assert.equal(echo(1), 1);'],
  ])(
    'for `%s` beside %j, writes tests that pass and that it reads back',
    async (script, theirs, assertion) => {
      const manifest = { type: 'module', devDependencies: { mocha: '11', chai: '6' } };
      const project = mochaProject(script, { 'lib.js': 'export const echo = (value) => value;' }, manifest);
      const [syntax, { readHabits, restyle }] = [
        await javascript.testSyntax(),
        await javascript.conventions(),
      ];
      const placement = (await toolchainOf(project, 'lib.js')).place(sourceOf('lib.js', { modules: 'esm' }));
      const dialect = { ...placement.dialect, habits: readHabits('a.js', theirs) };
      const add = cases.map((found, at) => ({
        test: restyle(syntax.fromCase(`case ${at}`, found, dialect), dialect),
      }));
      const text = syntax.edit('', { add }, dialect);
      expect(text).toContain(assertion);
      expect(readHabits('a.js', text).assertions).toBe(dialect.habits.assertions);
      expect(syntax.list(text, dialect).flatMap((one) => syntax.toCases(one, dialect))).toEqual(cases);
      const ran = await run(project, [placement.testFile], { [placement.testFile]: text });
      expect(Object.values(outcomesOf(ran))).toEqual(cases.map(() => 'passed'));
    },
  );
});
