import { expect, test } from 'vitest';
import { probedProject, summary } from '../../support/probed.js';

const cart = `from functools import lru_cache
from .errors import StockError


class _Hidden(KeyError):
    pass


def take(count):
    if count > 9:
        raise StockError("too many")
    if count < 0:
        raise _Hidden(count)
    return 9 // count


@lru_cache
def spin(until):
    n = 0
    while n != until:
        try:
            n += 1
        except BaseException:
            pass
    return n
`;

test('calls a package as its test would, and tells a raise from a fault', async () => {
  const { run, mutants } = await probedProject({
    'src/shop/cart.py': cart,
    'src/shop/__init__.py': '',
    'src/shop/errors.py': 'class StockError(Exception): pass',
    'src/fractions.py': 'raise SystemExit("not the standard library")',
  });
  const [stock, hidden, fault, ...rest] = await run(
    ...['take(10)', 'take(-1)', 'take(0)'],
    { setup: ['import asyncio', 'n = await asyncio.sleep(0, 3)'], expression: 'take(n)' },
    { imports: [{ module: 'shop.cart', local: 'cart' }], expression: 'cart.take(1), "n" in globals()' },
    { imports: [{ module: 'shop.cart', name: 'missing', local: 'missing' }], expression: '1' },
    { setup: ['take(0)'], expression: '1' },
    'take(',
  );
  expect(stock.outcome).toMatchObject({
    deliberate: true,
    failure: { frames: [{ file: 'src/shop/cart.py', line: 11 }] },
  });
  expect(stock.observation.imports).toEqual([
    { module: 'shop.errors', name: 'StockError', local: 'StockError' },
  ]);
  expect(summary(hidden)).toBe('take(-1) raises KeyError');
  expect(fault.outcome).toMatchObject({
    deliberate: false,
    failure: { type: 'ZeroDivisionError', frames: [{ line: 14 }] },
  });
  expect(rest.map(summary)).toEqual([
    ...['take(n) => 3', 'cart.take(1), "n" in globals() => (9, False)', 'import', 'setup', 'syntax'],
  ]);
  const endless = mutants.find(({ replacement }) => replacement === 'n -= 1').id;
  const cached = await run('spin(2)', { expression: 'spin(2)', mutant: endless }, 'spin(2)');
  expect(cached.map(summary)).toEqual(['spin(2) => 2', 'timed-out', 'spin(2) => 2']);
});

test('whatever a call does is its own outcome, and the batch goes on', async () => {
  const { run } = await probedProject({ 'a.py': 'def one():\n    return 1\n' });
  const quick = (expression, ...setup) => ({
    setup: ['import asyncio, os, sys, time', ...setup],
    expression,
    limitMs: 100,
  });
  const calls = [
    [quick('setattr(sys, "kept", 1)'), 'returned'],
    [quick('any(False for _ in iter(int, 1))'), 'timed-out'],
    [quick('time.sleep(1000)'), 'timed-out'],
    [quick('await asyncio.Event().wait()'), 'timed-out'],
    [quick('deep()', 'def deep(): return deep()'), 'raised'],
    [quick('sys.exit(3)'), 'raised'],
    [quick('bytes(2**60)'), 'crashed'],
    [quick('print("{}"), os.write(3, b"{"), os.write(2, b"x"), sys.stdin.read()'), 'returned'],
    [quick('input()'), 'raised'],
    [quick('sys.kept'), 'returned'],
    [quick('sum(range(10**15))'), 'timed-out'],
    [quick('f()', 'def f():\n while True:\n  try: time.sleep(9)\n  except BaseException: pass'), 'timed-out'],
    [quick('os._exit(1)'), 'crashed'],
    ['one()', 'returned'],
  ];
  const results = await run(...calls.map(([call]) => call));
  expect(results.map(({ outcome }) => outcome.status)).toEqual(calls.map(([, status]) => status));
});

test('a module that exits, blocks or is hidden by another is unusable', async () => {
  const { run } = await probedProject(
    {
      'time.py': 'def f():\n    return 1\n',
      'exits.py': 'raise SystemExit(0)',
      'blocks.py': 'import time\ntime.sleep(1000)',
    },
    { config: { tests: { timeout_seconds: 1 } } },
  );
  const using = (module) => ({ imports: [{ module, local: module }], expression: module });
  const results = await run('f()', using('exits'), ...Array(200).fill(using('blocks')));
  expect(new Set(results.map(summary))).toEqual(new Set(['import']));
  expect([...new Set(results.map(({ outcome }) => outcome.failure.message))]).toEqual([
    expect.stringContaining("hides the project's file"),
    expect.stringContaining('sys.exit(0)'),
    'Importing blocks did not finish.',
  ]);
});

test('judges an expectation as the test would', async () => {
  const { run } = await probedProject({ 'a.py': 'def one():\n    return 1\n' });
  const calls = [
    ['one()', { kind: 'equals', value: '1.0' }, true],
    ['one()', { kind: 'equals', value: 'True' }, false],
    ['[1]', { kind: 'equals', value: '(1,)' }, false],
    ['{"a": [0.1 + 0.2]}', { kind: 'close', value: '{"a": [0.3]}' }, true],
    ['1.00001', { kind: 'close', value: '1' }, false],
    ['{}[0]', { kind: 'raises', error: 'LookupError' }, true],
    ['KeyError()', { kind: 'raises' }, false],
    ['1', { kind: 'equals', value: 'unknown' }, 'unusable'],
    ['1', { kind: 'raises', error: '3' }, 'unusable'],
  ];
  const results = await run(...calls.map(([expression, expected]) => ({ expression, expected })));
  expect(results.map(({ meets, outcome }) => meets ?? outcome.status)).toEqual(calls.map((call) => call[2]));
});
