import { expect, test } from 'vitest';
import { renderFinding, renderFindingBriefly } from '../../src/report/render-finding.js';
import { plainStyle } from '../../src/report/terminal-style.js';
import { bug, changed } from './events.js';

test('a finding ends with the command that deals with it, at the right edge', () => {
  expect(renderFindingBriefly(bug).split('\n')).toEqual([
    '✗ bug  src/cart.ts:14  applyDiscount',
    '       applyDiscount(200, 10) returned 190, but its @example says 180',
    '       It returned 180 before this save.                    ghost findings 3f2a',
  ]);
  expect(renderFindingBriefly(changed).split('\n')).toEqual([
    '~ changed  src/slug.ts:3  slugify',
    "       slugify('a  b')   before 'a-b'   now 'a--b'            ghost accept 91c0",
  ]);
});

test.each([
  ['unsure', '?'],
  ['flaky', '≈'],
  ['environment', '!'],
  ['test-mistake', '·'],
])('%s is told by its mark and its word, also with no symbol or line', (verdict, mark) => {
  const [heading] = renderFindingBriefly({ ...bug, verdict, symbol: '', line: 0 }).split('\n');
  expect(heading).toBe(`${mark} ${verdict}  src/cart.ts`);
});

test('a narrow terminal loses nothing, and the spaces in a value stay', () => {
  const narrow = { ...plainStyle, columns: 40 };
  expect(renderFindingBriefly(bug, narrow).split('\n').slice(1)).toEqual([
    '  applyDiscount(200, 10) returned 190,',
    '  but its @example says 180',
    '  It returned 180 before this save.',
    '                    ghost findings 3f2a',
  ]);
  expect(renderFindingBriefly(changed, narrow).split('\n').slice(1)).toEqual([
    "  slugify('a  b')",
    "  before 'a-b'",
    "  now    'a--b'       ghost accept 91c0",
  ]);
});

test('a huge value is cut in the brief form, and whole in the full one', () => {
  const now = 'x'.repeat(5000);
  const finding = { ...changed, change: { ...changed.change, now }, failingTests: [] };
  expect(renderFindingBriefly(finding).length).toBeLessThan(700);
  expect(renderFinding(finding)).toContain(now);
});

test('the full form has the evidence, the reproduction and the tests', () => {
  const text = renderFinding({
    ...bug,
    evidence: ['It failed again on a rerun.'],
    reproduction: "test('discount', () => {\n  expect(applyDiscount(200, 10)).toBe(180);\n});\n",
    failingTests: [
      { testFile: 'test/cart.test.ts', name: 'takes 10% off' },
      { testFile: 'test/cart.ghost.test.ts', name: 'discount', basis: 'stated', held: {} },
    ],
  });
  expect(text.split('\n').slice(3)).toEqual([
    '',
    'Evidence',
    '  - It failed again on a rerun.',
    '',
    'Reproduction',
    "  test('discount', () => {",
    '    expect(applyDiscount(200, 10)).toBe(180);',
    '  });',
    '',
    'Tests',
    '  - test/cart.test.ts  takes 10% off  (yours)',
    "  - test/cart.ghost.test.ts  discount  (Ghost's, stated, not in the suite)",
    '',
    'What to do',
    '  - Fix the code, or what it contradicts, and this closes by itself.',
    '  - To silence it for good: ghost dismiss 3f2a',
  ]);
});

test('text from code stays text in every part of a finding', () => {
  const odd = 'a\x1b[2J\u202e\nb';
  const text = renderFinding({
    ...bug,
    ...Object.fromEntries(['file', 'symbol', 'summary', 'detail', 'reproduction'].map((key) => [key, odd])),
    change: { input: odd, before: odd, now: odd },
    evidence: [odd],
    failingTests: [{ testFile: odd, name: odd }],
  });
  expect(text.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
  expect(text).not.toMatch(/^b/m);
});
