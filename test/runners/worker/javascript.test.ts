import { expect, test } from 'vitest';
import { probedProject, summary } from '../../support/probed.js';

const cart = `import { StockError } from '@app/errors';
export class Cart {
  items: string[] = [];
}
export function take(count: number, cart?: Cart) {
  if (count < 0) throw new RangeError('negative');
  if (count > 9) throw new StockError('too many');
  return cart!.items.length;
}
export function spin(until: number) {
  let n = 0;
  while (n !== until) try { n += 1; } catch {}
  return n;
}
export const atImport = spin(3);
`;
const typescript = {
  'src/cart.ts': cart,
  'src/errors.ts': 'export class StockError extends Error {}',
  'src/legacy.cjs': "module.exports = Object.assign(() => 'whole', JSON.parse('{\"part\":1}'));",
  'src/view.tsx': "import './view.css';\nconst h = (tag: string) => tag;\nexport const view = () => <p />;",
  'src/view.css': 'p {}',
  'package.json': '{"type":"module"}',
  'tsconfig.json': '{"compilerOptions":{"jsx":"react","jsxFactory":"h","paths":{"@app/*":["./src/*"]}}}',
};

test('calls TypeScript as its test would, and tells a throw from a fault', async () => {
  const { run, placement, mutants, branches } = await probedProject(typescript);
  const from = (file, name, local = name) => ({
    module: placement.module.replace(/cart(\.\w+)?$/, file),
    name,
    local,
  });
  const [negative, stock, fault, ...rest] = await run(
    ...['take(-1)', 'take(10)', 'take(1)'],
    {
      setup: ['const cart: Cart = new Cart()', "cart.items.push('a');"],
      expression: 'take(1, cart as Cart)',
    },
    'typeof cart',
    { imports: [from('legacy.cjs', 'part'), from('legacy.cjs', 'default', 'f')], expression: '[part, f()]' },
    { imports: [from('view', 'view')], expression: 'view()' },
    { imports: [from('cart', 'missing')], expression: 'missing' },
    { setup: ['take(-1)'], expression: '1' },
    'take(',
  );
  expect(negative.outcome).toMatchObject({
    deliberate: true,
    failure: { frames: [{ file: 'src/cart.ts', line: 6 }] },
  });
  expect(negative.branches.map((id) => branches[id].kind)).toEqual(['entry', 'true']);
  expect(stock.observation).toMatchObject({
    expected: { error: 'StockError' },
    imports: [{ name: 'StockError' }],
  });
  expect(fault.outcome).toMatchObject({
    deliberate: false,
    failure: { type: 'TypeError', frames: [{ line: 8 }] },
  });
  expect(rest.map(summary)).toEqual([
    ...[
      'take(1, cart as Cart) => 1',
      "typeof cart => 'undefined'",
      "[part, f()] => [1, 'whole']",
      "view() => 'p'",
    ],
    ...['import', 'setup', 'syntax'],
  ]);
  const endless = mutants.find(({ replacement }) => replacement === 'n -= 1').id;
  const mutated = await run({ expression: 'spin(2)', mutant: endless }, 'spin(2)');
  expect(mutated.map(summary)).toEqual(['timed-out', 'spin(2) => 2']);
});

test.each(['module', 'commonjs'])(
  'follows the aliases of jsconfig.json in a package of type %s',
  async (type) => {
    const { run } = await probedProject({
      'src/a.js':
        "import './a.css';\nimport { rate } from '~/rates';\nexport function tax(n) { return n * rate; }",
      'src/a.css': 'p {}',
      'src/rates/index.js': 'export const rate = 2;',
      'jsconfig.json': '{"compilerOptions":{"paths":{"~/*":["./src/*"]}}}',
      'package.json': JSON.stringify({ type }),
    });
    expect((await run('tax(4)')).map(summary)).toEqual(['tax(4) => 8']);
  },
);

test.each([
  ['module', 'export const f = () => [<p />, import.meta.env.MODE];'],
  ['commonjs', 'exports.f = () => [<p />, process.env.NODE_ENV];'],
])(
  'loads JSX in a .js file, with the variables of a test run, in a package of type %s',
  async (type, source) => {
    const { run } = await probedProject({
      'a.js': source,
      'node_modules/react/package.json': '{"exports":{"./jsx-runtime":"./jsx-runtime.js"}}',
      'node_modules/react/jsx-runtime.js': 'exports.jsx = (type) => type;',
      'package.json': JSON.stringify({ type }),
    });
    const results = await run('f()');
    expect(results.map((result) => result.outcome.failure ?? summary(result))).toEqual([
      "f() => ['p', 'test']",
    ]);
  },
);

test('keeps the line of code that stands on the first line of a TypeScript file', async () => {
  const { run } = await probedProject({
    'a.ts': 'export const f = (a: any) => a.b.c;\nexport const g = () => f({});',
  });
  const [{ outcome }] = await run('g()');
  expect(outcome.failure.frames.map(({ line }) => line)).toEqual([1, 2]);
});

test('whatever a call does is its own outcome, and the batch goes on', async () => {
  const { run } = await probedProject({ 'a.cjs': 'exports.one = function one() { return 1; };' });
  const quick = (expression) => ({ expression, limitMs: 100 });
  const fs = "process.getBuiltinModule('fs')";
  const calls = [
    ['globalThis.kept = 1', 'returned'],
    [quick('(() => { for (;;); })()'), 'timed-out'],
    [quick("/^(a+)+$/.test('a'.repeat(50) + 'b')"), 'timed-out'],
    [{ expression: 'new Promise(() => {})', limitMs: 1e6 }, 'timed-out'],
    [quick('await new Promise(() => setInterval(() => {}, 5))'), 'timed-out'],
    [quick('Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)'), 'timed-out'],
    ['(function deep() { return deep() + 1; })()', 'raised'],
    ["'x'.repeat(2 ** 40)", 'raised'],
    ['process.exit(3)', 'crashed'],
    ["void Promise.reject(new Error('lost'))", 'crashed'],
    ["void setTimeout(() => { throw new Error('late'); }, 10)", 'returned'],
    ['await new Promise((done) => setTimeout(done, 30))', 'returned'],
    [`[console.log('{"type":"hung"}'), console.error('x'), ${fs}.readFileSync(0, 'utf8')]`, 'returned'],
    ['kept', 'returned'],
    [quick('await (async () => { for (;;) await 0; })()'), 'timed-out'],
    ["process.kill(process.pid, 'SIGKILL')", 'crashed'],
    ['one()', 'returned'],
  ];
  const results = await run(...calls.map(([call]) => call));
  expect(results.map(({ outcome }) => outcome.status)).toEqual(calls.map(([, status]) => status));
});

test('a module that exits or blocks on import is unusable, and costs the batch one attempt', async () => {
  const { run, placement } = await probedProject({
    'a.cjs': 'exports.one = function one() { return 1; };',
    'exits.cjs': 'process.exit(0);',
    'dies.cjs': 'process.abort();',
  });
  const using = (name) => ({
    imports: [{ module: placement.module.replace('a.cjs', name), local: 'm' }],
    expression: 'm',
  });
  const results = await run(using('exits.cjs'), using('dies.cjs'), 'one()', using('dies.cjs'));
  expect(results.map(summary)).toEqual(['import', 'import', 'one() => 1', 'import']);
  expect(results[0].outcome.failure.message).toContain('process.exit(0)');
  expect(results[3]).toBe(results[1]);

  const blocked = await probedProject(
    { 'a.cjs': 'exports.f = function f() {};\nfor (;;);' },
    { config: { tests: { timeout_seconds: 1 } } },
  );
  const failures = (await blocked.run(...Array(50).fill('f()'))).map(({ outcome }) => outcome.failure.kind);
  expect(failures).toEqual(Array(50).fill('timeout'));
});

test('judges an expectation as `toEqual` would', async () => {
  const { run } = await probedProject({ 'a.js': 'export class A { x = 1; }' });
  const calls = [
    ['new A()', { kind: 'equals', value: '{ x: 1, y: undefined }' }, true],
    ['-0', { kind: 'equals', value: '0' }, false],
    ['new Set([1, 2])', { kind: 'equals', value: 'new Set([2, 1])' }, true],
    ['Promise.resolve(1)', { kind: 'equals', value: '1' }, false],
    ['[{ x: 0.1 + 0.2 }]', { kind: 'close', value: '[{ x: 0.3 }]' }, true],
    ['1.00001', { kind: 'close', value: '1' }, false],
    ['null.x', { kind: 'raises', error: 'Error' }, true],
    ['null.x', { kind: 'raises', error: 'RangeError' }, false],
    ['1', { kind: 'raises' }, false],
    ['1', { kind: 'equals', value: 'unknown' }, 'unusable'],
  ];
  const results = await run(...calls.map(([expression, expected]) => ({ expression, expected })));
  expect(results.map(({ meets, outcome }) => meets ?? outcome.status)).toEqual(calls.map((call) => call[2]));
});

test('an abort ends the pending batch with its reason', async () => {
  const stop = new AbortController();
  const { run } = await probedProject({ 'a.js': 'export function f() {}' }, { signal: stop.signal });
  await run('f()');
  const pending = run({ expression: '(() => { for (;;); })()', limitMs: 1e6 });
  setImmediate(() => stop.abort(new Error('newer save')));
  await expect(pending).rejects.toThrow('newer save');
});
