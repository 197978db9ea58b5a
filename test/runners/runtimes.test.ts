import { describe, expect } from 'vitest';
import { javascript } from '../../src/languages/javascript/index.js';
import { runTests } from '../../src/runners/run-tests.js';
import { startWorker } from '../../src/runners/worker/worker.js';
import { outcomesOf, run, runEnvironmentOf, sourceOf } from '../support/runners.js';
import { runtimeProject, runtimeTest } from '../support/runtimes.js';

const lib = `interface Box {
  inner: { size: number };
}

export function sizeOf(box: Box): number {
  return box.inner.size;
}
`;
const assert = "import assert from 'node:assert/strict';\n";

const runtimes = {
  bun: {
    settings: { 'bunfig.toml': '' },
    head: "import { describe, test } from 'bun:test';\n",
    nested: "describe('outer', () => test('inner', () => assert.equal(1, 2)));",
    die: "process.kill(process.pid, 'SIGKILL')",
    own: "Bun.escapeHTML('<')",
    write: "Bun.write('out.txt', 'x')",
  },
  deno: {
    settings: { 'deno.json': '{ "tasks": { "test": "deno test -A" } }' },
    head: 'const { test } = Deno;\n',
    nested: "test('outer', async (t) => void (await t.step('inner', () => assert.equal(1, 2))));",
    die: "Deno.kill(Deno.pid, 'SIGKILL')",
    own: "Deno.inspect('<').replace('\"<\"', '&lt;')",
    write: "Deno.writeTextFile('out.txt', 'x')",
  },
};

const failureOf = ({ results }, key) =>
  results.find(({ file, name }) => (name || file) === key).outcome.failure;

describe.each(Object.entries(runtimes))('%s', (_, { settings, head, nested, die, own, write }) => {
  runtimeTest('reports each test with its frames, whatever becomes of the other files', async () => {
    const files = {
      'syntax.test.ts': `${head}const a = ;`,
      'package.test.ts': `${head}import 'left-pad';`,
      'throws.test.ts': `${head}import { sizeOf } from './lib.ts';\nsizeOf(null);`,
      'dies.test.ts': `${head}test('before', () => {});\ntest('dies', async () => {\n  await new Promise((go) => setTimeout(go, 200));\n  ${die};\n});`,
      'hangs.test.ts': `${head}test('spins', () => { for (;;); });`,
      'empty.test.ts': '',
      'lib.test.ts': `${head}${assert}import { sizeOf } from './lib.ts';
test('passes <&>', () => console.log('forged ... ok'));
test('raises', () => sizeOf({}));
${nested}`,
    };
    const project = runtimeProject(
      { ...settings, ...files, 'lib.ts': lib },
      { tests: { timeout_seconds: 2 } },
    );
    const ran = await run(project, Object.keys(files));
    expect(outcomesOf(ran)).toEqual({
      'syntax.test.ts': 'error',
      'package.test.ts': 'error',
      'throws.test.ts': 'error',
      before: 'passed',
      dies: 'crash',
      spins: 'timeout',
      'passes <&>': 'passed',
      raises: 'error',
      inner: 'assertion',
    });
    expect(failureOf(ran, 'raises')).toMatchObject({
      type: 'TypeError',
      message: expect.stringMatching(/^.*undefined.*$/),
    });
    expect(failureOf(ran, 'raises').frames[0]).toEqual({ file: 'lib.ts', line: 6 });
    expect(failureOf(ran, 'throws.test.ts').frames[0]).toEqual({ file: 'lib.ts', line: 6 });
    expect(failureOf(ran, 'syntax.test.ts').frames).toEqual([{ file: 'syntax.test.ts', line: 2 }]);
    expect(failureOf(ran, 'package.test.ts').environment).toMatch(
      /"left-pad".*\n.*(bun|deno) add (npm:)?left-pad/,
    );
    expect(ran.results.find(({ name }) => name === 'inner').suite).toEqual(['outer']);
  });

  runtimeTest('calls code on the runtime itself, and outlives a call that hangs', async () => {
    const source = `export const own = () => ${own};\nexport const save = () => ${write};`;
    const runEnvironment = await runEnvironmentOf(
      runtimeProject({ ...settings, 'lib.ts': source }),
      'lib.ts',
    );
    const placement = runEnvironment.toolchain.place(sourceOf('lib.ts'));
    const worker = startWorker(runEnvironment, placement);
    const imports = [{ module: placement.module, local: 'lib' }];
    const calls = [
      { expression: '(() => { for (;;); })()', limitMs: 50 },
      { expression: 'lib.own() as string', expected: { kind: 'equals', value: "'&lt;'" } },
      { expression: '[0.1 + 0.2]', expected: { kind: 'close', value: '[0.3]' } },
      { expression: 'await lib.save()' },
      { expression: 'process.exit(3)' },
    ];
    const results = await worker
      .evaluate(calls.map((call) => ({ imports, setup: [], ...call })))
      .finally(() => worker.close());
    expect(results).toMatchObject([
      { outcome: { status: 'timed-out' } },
      { meets: true },
      { meets: true },
      { effect: 'it writes out.txt, outside the temporary folder' },
      { outcome: { status: 'crashed' } },
    ]);
  });

  runtimeTest('records branches, switches mutants and sees effects under the runner', async () => {
    const probes = await javascript.probes();
    const source = 'export function add(a: number, b: number): number {\n  return a + b;\n}\n';
    const { symbols } = (await javascript.analysis()).parse('add.ts', source).model;
    const { text, mutants } = probes.instrument('add.ts', source, symbols);
    const check = 'assert.equal(add(1, 2), 3);';
    const tests = `${head}${assert}import { add } from './add.ts';
test('plain', () => { ${probes.enter({ label: 'plain' })} ${check} });
test('mutant', () => { ${probes.enter({ label: 'mutant', mutant: mutants[0].id })} ${check} });
test('later', () => { ${probes.enter({ label: 'later' })} setTimeout(() => ${write}, 60_000); });
test('leave', async () => { ${probes.leave()} });`;
    const layer = { 'add.ts': text, 'add.test.ts': tests };
    const runEnvironment = await runEnvironmentOf(runtimeProject(settings), 'add.ts', layer);
    const env = (box) => runEnvironment.toolchain.watchEnvironment(box);
    const ran = await runTests(runEnvironment, ['add.test.ts'], { env });
    expect(outcomesOf(ran)).toMatchObject({ plain: 'passed', mutant: 'assertion' });
    expect(ran.hits.get('plain').size).toBe(1);
    expect([...ran.effects]).toEqual([['later', 'it writes out.txt, outside the temporary folder']]);
  });
});

runtimeTest('lays an uncached module and a missing permission at the set-up of Deno', async () => {
  const files = {
    'jsr_test.ts': "import 'jsr:@std/assert@1';",
    'npm_test.ts': "import 'npm:ms@2';",
    'env_test.ts': `Deno.test('given', () => void Deno.env.get('GIVEN'));
Deno.test('withheld', () => void Deno.env.get('WITHHELD'));`,
  };
  const config = '{ "test": { "permissions": { "env": ["GIVEN"] } } }';
  const ran = await run(runtimeProject({ ...files, 'deno.json': config }), Object.keys(files));
  expect(outcomesOf(ran).given).toBe('passed');
  expect(failureOf(ran, 'withheld').environment).toContain('--allow-env');
  for (const file of ['jsr_test.ts', 'npm_test.ts'])
    expect(failureOf(ran, file).environment).toMatch(/not in Deno's cache.*\n.*deno install/);
});

runtimeTest('calls a configuration that does not parse a broken runner', async () => {
  for (const settings of [{ 'bunfig.toml': '[test' }, { 'deno.json': '{ "imports": ' }]) {
    const ran = await run(runtimeProject({ ...settings, 'a.test.ts': '' }), ['a.test.ts']);
    expect(ran).toMatchObject({ status: 'broken', message: expect.stringMatching(/bunfig|deno\.json/) });
  }
});

runtimeTest('formats and checks types as Deno does, and says when it has none for node:assert', async () => {
  const runEnvironment = await runEnvironmentOf(
    runtimeProject({ 'deno.json': '{}', 'lib.ts': lib }),
    'lib.ts',
  );
  const [style, syntax] = [await runEnvironment.toolchain.houseStyle(), await javascript.testSyntax()];
  const { dialect, testFile } = runEnvironment.toolchain.place(sourceOf('lib.ts'));
  const imports = [{ module: './lib.ts', name: 'sizeOf', local: 'sizeOf' }];
  const found = { imports, setup: [], expression: 'sizeOf(1)', expected: { kind: 'close', value: '0.1' } };
  const plain = syntax.edit('', { add: [{ test: syntax.fromCase('size', found, dialect) }] }, dialect);
  const text = await style.format(runEnvironment, testFile, plain);
  expect(text).toContain('Deno.test("size"');
  expect(syntax.toCases(syntax.list(text, dialect)[0], dialect)).toEqual([found]);
  const line = text.split('\n').findIndex((one) => one.includes('sizeOf(1)')) + 1;
  expect(await style.typeErrors(runEnvironment, testFile, text)).toEqual([
    { line, message: expect.stringContaining('TS2345') },
  ]);
  const withManifest = { ...runEnvironment, layer: new Map([['package.json', '{}']]) };
  await expect(style.typeErrors(withManifest, testFile, text)).rejects.toThrow('npm:@types/node');
});
