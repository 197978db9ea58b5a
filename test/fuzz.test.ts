import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parsers } from '../scripts/bench/soak/parsers.js';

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
