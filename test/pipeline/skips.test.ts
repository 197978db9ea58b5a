import { expect, test } from 'vitest';
import { explainSkip } from '../../src/pipeline/write/skips.js';

test('a symbol that the person’s tests run in part still gets the cause and its remedy', () => {
  const dropped = 'it fails the type check (TS2345)';
  expect(explainSkip({ dropped, isDoubted: false, isTestedByPerson: true })).toEqual({
    reason: expect.stringMatching(/^your tests run it, .*TS2345\)\nMend or export the type/),
    isRoutine: true,
  });
});
