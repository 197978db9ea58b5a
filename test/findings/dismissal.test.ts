import { describe, expect, test } from 'vitest';
import { applyEdits } from '../../src/findings/apply-edits.js';
import { isDismissed } from '../../src/findings/is-dismissed.js';
import { hashCodeBehind } from '../../src/graph/code-hash.js';
import { parseBytes } from '../../src/languages/parse-bytes.js';

const parse = (file, text) => parseBytes(file, Buffer.from(text));

describe('the code behind a symbol', () => {
  const shop = `import math

RATE = 2


def _scale(n):
    return math.floor(n * RATE)


def tip(n):
    return _scale(n)


def other(n):
    return n
`;
  const hash = async (text) => hashCodeBehind((await parse('shop.py', text)).model, 'tip');

  test.each([
    ['another function', 'return n\n', 'return -n\n'],
    ['a comment', 'def tip', '# Rounded down.\ndef tip'],
    ['line ends', /\n/g, '\r\n'],
    ['an import that it does not use', 'import math', 'import os\nimport math'],
  ])('stays with an edit of %s', async (_, from, to) => {
    expect(await hash(shop.replace(from, to))).toBe(await hash(shop));
  });

  test.each([
    ['its body', 'return _scale(n)', 'return _scale(n) + 1'],
    ['a helper', 'n * RATE', 'n + RATE'],
    ['a constant', 'RATE = 2', 'RATE = 3'],
    ['an import', 'import math', 'import numpy as math'],
  ])('moves with an edit of %s', async (_, from, to) => {
    expect(await hash(shop.replace(from, to))).not.toBe(await hash(shop));
  });
});

describe('the edit of one symbol among others', () => {
  const apply = async (file, before, now, symbol) =>
    (await applyEdits(await parse(file, before), await parse(file, now), [symbol]))?.toString();

  test('comes with its constants, helpers and imports, and without the edit of its caller', async () => {
    const total = (sign) => `export const total = (n: number) => n ${sign} tip(n);\n`;
    const before = `const rate = 1;\nexport const tip = (n: number) => n * rate;\n${total('+')}`;
    const tip = `import { floor } from './maths';
const rate = 2;
const scale = (n: number) => floor(n * rate);
export const tip = (n: number) => scale(n);
`;
    expect(await apply('shop.ts', before, tip + total('-'), 'tip')).toBe(tip + total('+'));
  });

  test('leaves the other methods of its class as they were', async () => {
    const cart = (add, clear) =>
      `class Cart:\n    def add(self):\n        return ${add}\n\n    def clear(self):\n        return ${clear}\n`;
    expect(await apply('cart.py', cart(1, 2), cart(3, 4), 'Cart.add')).toBe(cart(3, 2));
  });

  test('is not taken if another symbol would change with it', async () => {
    const shop = (name, tip) =>
      `from math import ${name} as whole\n\n\ndef tip():\n    return ${tip}\n\n\ndef fee(n):\n    return whole(n)\n`;
    expect(await apply('shop.py', shop('floor', 1), shop('ceil', 2), 'tip')).toBeUndefined();
  });
});

describe('a dismissed change', () => {
  const failing = (key, { code = 'seven', symbol = 'tip', now = '7', before = 'passed', ...rest } = {}) => ({
    key,
    basis: 'observed',
    verdict: 'changed',
    blame: { file: 'shop.py', symbol, code },
    evidence: { before, failure: { kind: 'assertion' } },
    wording: { summary: `${key} gives ${now} (${before})`, change: { now } },
    ...rest,
  });
  const dismissals = [{ failingTest: failing('a'), change: { code: 'seven' } }];

  test.each([
    ['another input', failing('b')],
    ['its own test, in other words', failing('a', { before: 'failed' })],
    ['its own test, after an edit that keeps the result', failing('a', { code: 'tidier', before: 'failed' })],
  ])('is silent for %s', (_, failingTest) => {
    expect(isDismissed(failingTest, dismissals)).toBe(true);
  });

  test.each([
    ['a new result of its own test', failing('a', { code: 'nine', now: '9' })],
    ['another input on new code', failing('b', { code: 'nine' })],
    ['another symbol', failing('b', { symbol: 'total' })],
    ["a person's test that contradicts it", failing('b', { basis: undefined, verdict: 'bug' })],
    ['a crash that may be older', failing('b', { verdict: 'bug', held: { suspicion: {} } })],
  ])('does not hide %s', (_, failingTest) => {
    expect(isDismissed(failingTest, dismissals)).toBe(false);
  });

  test('that an earlier release stored silences its own test, whatever the code', () => {
    const stored = [{ failingTest: { ...failing('a'), blame: { file: 'shop.py', symbol: 'tip' } } }];
    expect(isDismissed(failing('a', { code: 'nine', now: '9' }), stored)).toBe(true);
    expect(isDismissed(failing('b'), stored)).toBe(false);
  });
});
