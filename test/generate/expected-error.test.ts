import { expect, test } from 'vitest';
import { cutMessage } from '../../src/generate/expected-error.js';

test.each([
  ['no such loan', 'no such loan'],
  ['no', 'no'],
  ['Größe fehlt\nat line 2', 'Größe fehlt'],
  ['cannot read /tmp/box/data.txt', 'cannot read'],
  ['cannot reach https://example.com/docs/', 'cannot reach https://example.com/docs/'],
  ['unknown <shop.Cart object at 0x7f3a2c001d90>', 'unknown'],
  ['/tmp/box/data.txt is missing', undefined],
  ['word '.repeat(30), 'word '.repeat(20).trim()],
])('expects of the message %j only what is the same on every machine', (message, part) => {
  expect(cutMessage(message)).toBe(part);
});
