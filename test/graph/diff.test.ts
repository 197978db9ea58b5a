import { expect, test } from 'vitest';
import { diffFiles } from '../../src/graph/diff.js';
import { analysis } from '../../src/languages/javascript/analysis/index.js';

const text = `import { tax } from './eu.js';
const RATE = 2;
function rate() { return RATE; }
/** Sums. */
export function total(a) { return a * rate(); }
export function gross(a) { return tax(a); }
export function shadow(RATE) { return RATE; }
export class Cart { constructor() { this.size = 7; } count() { return this.size; } }
run(1);`;

function diffAfter(from, to) {
  const [before, after] = [text, text.replace(from, to)].map((each) => analysis.parse('a.ts', each).model);
  const { any, ...lists } = diffFiles(before, after);
  const filled = Object.entries(lists).filter(([, symbols]) => symbols.length > 0);
  return {
    any,
    ...Object.fromEntries(filled.map(([key, symbols]) => [key, symbols.map(({ name }) => name)])),
  };
}

test.each([
  ['return RATE;', '\n return RATE // why\n', { any: false }],
  ['Sums.', 'Adds.', { any: true, docsChanged: ['total'] }],
  ['a * rate', 'a + rate', { any: true, codeChanged: ['total'] }],
  ['RATE = 2', 'RATE = 3', { any: true, affected: ['rate', 'total'] }],
  ['./eu.js', './us.js', { any: true, affected: ['gross'] }],
  [
    'function rate',
    'function factor',
    { any: true, added: ['factor'], removed: ['rate'], affected: ['total'] },
  ],
  [
    'size = 7',
    'size = 8',
    { any: true, codeChanged: ['Cart.constructor'], affected: ['Cart', 'Cart.count'] },
  ],
  ['run(1);', 'run(2);', { any: true }],
  ['run(1);', 'run(1); export { rate };', { any: true, codeChanged: ['rate'] }],
])('from %j to %j', (from, to, expected) => {
  expect(diffAfter(from, to)).toEqual(expected);
});

test('all of a new file is added, and all of a deleted one removed', () => {
  const { model } = analysis.parse('a.ts', text);
  expect(diffFiles(undefined, model)).toMatchObject({ added: model.symbols, removed: [], any: true });
  expect(diffFiles(model, undefined)).toMatchObject({ added: [], removed: model.symbols, any: true });
});
