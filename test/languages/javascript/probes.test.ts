import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { probes } from '../../../src/languages/javascript/probes/index.js';
import { ghostRoot } from '../../../src/project/shipped.js';
import { createFolder } from '../../support/folder.js';
import { instrumentText, probedProject, summary } from '../../support/probed.js';

const awkward = readFileSync(join(ghostRoot, 'test/fixtures/probes/awkward.cjs'), 'utf8');
const changes = ({ mutants }) => mutants.map(({ original, replacement }) => `${original} → ${replacement}`);

test('instrumented code does what the plain code does, on the same lines', async () => {
  const { text, run, imports, mutants } = await probedProject({ 'a.cjs': awkward, 'plain.cjs': awkward });
  const plain = imports.map((one) => ({ ...one, module: one.module.replace('a.cjs', 'plain.cjs') }));
  const calls = imports.map(({ local }) => `JSON.stringify(await ${local}())`);
  const expected = await run(...calls.map((expression) => ({ expression, imports: plain })));
  expect(expected.map(({ outcome, branches }) => [outcome.type, branches])).toEqual(
    Array(10).fill(['string', []]),
  );
  expect((await run(...calls)).map(summary)).toEqual(expected.map(summary));
  const lineOf = (code) => code.split('\n').findIndex((line) => line.startsWith('module.exports'));
  expect(lineOf(text)).toBe(lineOf(awkward));
  expect(mutants.length).toBeGreaterThan(100);
});

test('each mutant does what its description says', async () => {
  const body = `const out = []; let n = a; n += b; n++;
    out.push(a * b, a <= b, -a, a && b, (a || null) ?? 7, Math.min(a, b), 'x', true);
    if (a !== 0) out.push(n % 4);
    return out;`;
  const { mutants, run } = await probedProject({ 'a.js': `export function f(a, b) {\n${body}\n}` });
  const inputs = [
    [2, 2],
    [0, 3],
    [5, 1],
  ];
  const expression = `JSON.stringify(${JSON.stringify(inputs)}.map((pair) => f(...pair)))`;
  const results = await run(...mutants.map(({ id }) => ({ expression, mutant: id })));
  const edited = mutants.map(({ line, original, replacement }) => {
    const lines = body.split('\n');
    const at = lines[line - 2].lastIndexOf(original);
    lines[line - 2] = lines[line - 2].slice(0, at) + lines[line - 2].slice(at).replace(original, replacement);
    return `'${JSON.stringify(inputs.map(([a, b]) => Function('a', 'b', lines.join('\n'))(a, b)))}'`;
  });
  expect(results.map(({ observation }) => observation.expected.value)).toEqual(edited);
  expect(mutants.length).toBeGreaterThan(20);
});

test('branches name their symbol, and a class covers only what is in no method', async () => {
  const source = `export class Cart {
  limit = 3;
  add(items) {
    for (const item of items) if (item && this.limit) items.map((one) => one ?? 0);
    switch (items.length) { case 0: try {} catch (error) {} }
  }
}`;
  const whole = await instrumentText('a.js', source, ['Cart']);
  expect([changes(whole), whole.branches]).toEqual([['3 → 4'], []]);
  const { branches } = await instrumentText('a.js', source, ['Cart.add']);
  expect(new Set(branches.map(({ symbol }) => symbol))).toEqual(new Set(['Cart.add']));
  expect(branches.map(({ line, kind, text }) => `${line} ${kind} ${text}`)).toEqual([
    '3 entry add(items)',
    '4 block for (const item of items)',
    ...['item && this.limit', 'item', 'this.limit'].flatMap((text) => [`4 true ${text}`, `4 false ${text}`]),
    ...['4 block (one) =>', '4 true one', '4 false one', '5 block case 0', '5 block catch (error)'],
  ]);
});

test('makes no mutant of messages, types or evident equivalents, and at most 100 a symbol', async () => {
  const quiet = `export function f(a: 1 | 'x', b) {
  console.log('at', a + 1);
  const c = a > b ? a : b, d = b * 1;
  throw new RangeError(\`bad \${a - 1}\`);
}`;
  expect(changes(await instrumentText('a.ts', quiet))).toEqual([
    ...['a > b → true', 'a > b → false', 'a > b → a <= b', '1 → 2'],
  ]);
  const long = `export function f(a) {\n${'a[0] = a[1] - 2;\n'.repeat(100)}}`;
  const { mutants } = await instrumentText('a.js', long);
  expect(mutants).toHaveLength(100);
  expect([mutants[0].line, mutants[99].line]).toEqual([2, 101]);
});

test('a function that a circular import calls early finds the probes', async () => {
  const { text } = await instrumentText('a.mjs', "import './b.mjs';\nexport function f(n) { return n + 1 }");
  const cwd = createFolder({ 'a.mjs': text, 'b.mjs': "import { f } from './a.mjs'; console.log(f(1));" });
  expect((await execa('node', ['a.mjs'], { cwd })).stdout).toBe('2');
});

test('records branches although the test has replaced the file functions and the clock', async () => {
  const { text } = await instrumentText('a.mjs', 'export function f() { return Date.now() }');
  const script = `import fs from 'node:fs';
fs.readFileSync = fs.appendFileSync = fs.writeFileSync = () => 'mocked';
globalThis.Date = class { static now() { return 7; } };
${probes.enter({ label: 'it\'s "one"', clockShiftMs: 1000 })}
const { f } = await import('./a.mjs');
fs.writeSync = () => 0;
process.exitCode = f();
f();`;
  const cwd = createFolder({ 'a.mjs': text, 'main.mjs': script });
  const { exitCode } = await execa('node', ['main.mjs'], {
    cwd,
    env: { GHOST_PROBE_LOG: 'log' },
    reject: false,
  });
  expect(exitCode).toBe(7);
  expect(JSON.parse(readFileSync(join(cwd, 'log'), 'utf8'))).toEqual({ label: 'it\'s "one"', branch: 0 });
});

test('code that is checked against instrumented TypeScript sees the same types', async () => {
  const source = `export function name(given?: string) {
  if (!given) return 'nobody'
  return given
}
export const sizes = (limit = 2, { step = 1 } = {}) => [limit + step]
export function* each(items: (string | number)[]) { for (const item of items) if (typeof item === 'string') yield item }
export class Box { size = 1
  double() { return this.size > 0 && this.size * 2 } }`;
  const check = `import { Box, each, name, sizes } from './a.js';
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
const [box, items] = [new Box(), [...each([])]];
export const same: Same<
  [ReturnType<typeof name>, ReturnType<typeof sizes>, Parameters<typeof sizes>[0], typeof items, typeof box.size, ReturnType<Box['double']>],
  [string, number[], number | undefined, string[], number, number | false]
> = true;`;
  const cwd = createFolder({ 'a.ts': (await instrumentText('a.ts', source)).text, 'check.ts': check });
  const tsc = [join(ghostRoot, 'node_modules/typescript/bin/tsc'), '--noEmit', '--strict', '--lib', 'es2022'];
  expect((await execa('node', [...tsc, 'check.ts'], { cwd, reject: false })).stdout).toBe('');
});
