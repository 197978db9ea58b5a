import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { agreesLoosely } from '../../../src/generate/examples/loosely.js';
import { readSteps } from '../../../src/generate/examples/read-steps.js';
import { examples as javascript } from '../../../src/languages/javascript/examples.js';
import { examples as python } from '../../../src/languages/python/examples.js';

function claims(syntax, docs) {
  const symbol = {
    name: 'f',
    ownName: 'f',
    kind: 'function',
    docs,
    parameters: [{ name: 'n' }, { name: 'step', optional: true }],
  };
  return readSteps(symbol, syntax).flatMap(({ code, claim }) =>
    claim ? [`${code} → ${claim.kind === 'raises' ? `raises ${claim.error}` : claim.text}`] : [],
  );
}

describe.each([
  ['Python', python],
  ['JavaScript', javascript],
])('in %s', (_, syntax) => {
  test.each([
    '>>> f(2)\n4',
    '>>> f(2) == 4',
    '>>> f(2)\n4\nReturns: twice the number',
    'f(2) => 4',
    '- f(2) -> 4  (twice as much)',
    'f(2) ➞ 4',
    'f(2) = 4',
    'f(2) === 4',
    'f(2) # => 4',
    'f(2) // => 4',
    'f(2)\n// => 4',
    'f(2) should return 4.',
    'assert f(2) == 4',
    'assert.equal(f(2), 4);',
    'expect(f(2)).toBe(4);',
    "It's easy: `f(2)` returns `4`, as you'd expect.",
    'Example:\n  Input: n = 2\n  Output: 4',
    'Input: 2\nOutput: 4',
    'For n = 2 the result is 4.',
  ])('reads %j', (docs) => expect(claims(syntax, docs)).toEqual(['f(2) → 4']));

  test.each([
    'f(2) == 4 * scale',
    'f(2) returns 4 or 5',
    'f(2) => 0.33...',
    'f(0) returns 1 if the cache is cold',
    'Call it again if f(2) returns 4.',
    'f(2) does not return 4',
    'f(list) throws if the list is empty',
    '>>> f(2)  # doctest: +SKIP\n4',
    'Returns: 4',
  ])('finds no claim in %j', (docs) => expect(claims(syntax, docs)).toEqual([]));

  test('reads values that span lines, and several claims in a sentence', () => {
    expect(claims(syntax, 'f([1,\n   2]) => [2,\n  4]')).toEqual(['f([1,\n   2]) → [2,\n  4]']);
    expect(claims(syntax, 'So f(1) is 2, and f(2) is 4.')).toEqual(['f(1) → 2', 'f(2) → 4']);
  });

  test('survives any text', () => {
    const pieces = [
      'f(',
      ')',
      '[',
      '"',
      "'",
      '>>> ',
      '... ',
      '=>',
      '//',
      '#',
      '\n',
      '2',
      ' ',
      'Input:',
      'Output:',
      '\\',
    ];
    const docs = fc.array(fc.constantFrom(...pieces), { maxLength: 30 }).map((parts) => parts.join(''));
    fc.assert(
      fc.property(docs, (text) => claims(syntax, text).length <= text.length),
      { seed: 1, numRuns: 300 },
    );
  });
});

test('reads documented errors', () => {
  expect(
    claims(python, '>>> f(-1)\nTraceback (most recent call last):\n    ...\nValueError: negative'),
  ).toEqual(['f(-1) → raises ValueError']);
  expect(claims(javascript, '@example\nf(-1); // throws RangeError')).toEqual(['f(-1) → raises RangeError']);
});

test('takes only plain values for literals, in either language’s words', () => {
  expect(['[true, null]', '"true"', 'x + 1', 'open("a")'].map(python.literal)).toEqual([
    '[True, None]',
    '"true"',
    undefined,
    undefined,
  ]);
  expect(['(1, True)', '{a: None}', 'x + 1', '1); boom(2'].map(javascript.literal)).toEqual([
    '[1, true]',
    '{ a: null }',
    undefined,
    undefined,
  ]);
});

test.each([
  ['written', '[1, 2]', '(1, 2)', true],
  ['echoed', '[1, 2]', '(1, 2)', false],
  ['written', '[1, 2]', '[[1], 2]', false],
  ['written', '101', '"101"', true],
  ['written', '"101"', '101', false],
  ['written', '[0.33]', '[0.3333333]', true],
  ['written', '0.33', '0.34', false],
  ['written', '3', '3.4', false],
  ['echoed', "URL(u'a')", `"URL('a')"`, true],
  ['echoed', "URL(u'a')", `"URL('b')"`, false],
])('a value %s as %s, against %s, differs only in form: %s', (kind, text, actual, agrees) => {
  expect(agreesLoosely({ kind, text }, actual)).toBe(agrees);
});

test('reads past a letter outside the basic plane', () => {
  expect(claims(python, 'For 𝑥 and 𠮷, f(2) returns 4.')).toEqual(['f(2) → 4']);
});
