import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parsers } from '../scripts/bench/soak/parsers.js';
import { examples } from '../src/languages/javascript/examples.js';

test.each(parsers)('the reader of $name takes any text', ({ pieces, read }) => {
  const piece = fc.oneof(
    { weight: 9, arbitrary: fc.constantFrom(...pieces) },
    fc.string({ unit: 'binary', maxLength: 3 }),
  );
  const text = fc.array(piece, { maxLength: 40, size: 'max' }).map((parts) => parts.join(''));
  fc.assert(
    fc.property(text, (given) => void expect(() => read(given)).not.toThrow()),
    { seed: 5, numRuns: 200 },
  );
});

test.each(['(', 'f(', '(a=1);('])(
  'code that overflows the parser with %s is no example, and spoils no later one',
  (piece) => {
    expect(examples.read(piece + '('.repeat(20_000))).toBeUndefined();
    expect(examples.read('(a=1)=>a')).toMatchObject({ kind: 'expression' });
  },
);
