import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sampleRegExp } from '../../../src/generate/inputs/regexp-samples.js';

test.each([
  /^\d{4}-\d{2}-\d{2}$/,
  /^#?([a-f\d]{3}|[a-f\d]{6})$/,
  /^[\w.+-]+@[a-z]+(\.[a-z]{2,})+$/,
  /^(?<quote>['"])\w*\k<quote>$/,
  /^(\d+)(ms|s|m|h)$/,
  /^\p{Lu}\p{Ll}+$/u,
  /^[\u4e00-\u9fff]+$/,
])('every sample of %s matches it', (pattern) => {
  const samples = sampleRegExp(pattern.source);
  expect(samples).not.toEqual([]);
  for (const sample of samples) expect(sample).toMatch(pattern);
});

test('goes through each alternative', () => {
  expect(sampleRegExp('^(GET|PUT|POST)$')).toEqual(['GET', 'PUT', 'POST']);
});

test('gives nothing, and no error, for a pattern that is broken or whose matches are huge', () => {
  expect([sampleRegExp('(a'), sampleRegExp('(((a{99}){99}){99}){99}')]).toEqual([[], []]);
  const pieces = fc.array(fc.constantFrom(...'a\\d[]^$()?*+{}2,|-<>=!k'), { maxLength: 14 });
  fc.assert(
    fc.property(pieces, (parts) => sampleRegExp(parts.join('')).every(({ length }) => length <= 80)),
    { seed: 4, numRuns: 500 },
  );
});
