import fc from 'fast-check';
import { expect, test } from 'vitest';
import { escapeControls, plainLine, plainText } from '../../src/report/plain-text.js';

test.each([
  ['\x1b[31mexpected\x1b[39m 1', 'expected 1'],
  ['\x1b]0;title\x07', '\\u001b]0;title\\u0007'],
  ['failed\rpassed', 'failed\\u000dpassed'],
  ['\x9b2J', '\\u009b2J'],
  ['a\u202eb\u2066c', 'a\\u202eb\\u2066c'],
  ['one\r\n\ttwo', 'one\n\ttwo'],
  ['größe 価格 👩‍💻', 'größe 価格 👩‍💻'],
])('%j is shown as %j', (text, shown) => {
  expect(plainText(text)).toBe(shown);
});

test('no text keeps a control character, and JSON keeps its value', () => {
  const piece = fc.constantFrom(...'\x1b[31m;\r\n\t\0\x7f\x9b\u202e\u2028\\"a');
  fc.assert(
    fc.property(fc.string({ unit: piece, maxLength: 30 }), (text) => {
      expect(plainLine(text)).not.toMatch(/[\p{Cc}\p{Bidi_Control}\p{Zl}]/u);
      expect(JSON.parse(escapeControls(JSON.stringify(text)))).toBe(text);
    }),
    { seed: 1, numRuns: 300 },
  );
});
