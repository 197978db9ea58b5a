import { expect, test } from 'vitest';
import { ValueComparer } from '../../../src/oracles/live/mismatch.js';
import { keepSteady } from '../../../src/oracles/live/noise.js';

const toSnapshot = (text) => (text === null ? { kind: 'atom', text: 'None' } : { kind: 'text', text });
const merge = ([one, other]) => keepSteady(toSnapshot(one), toSnapshot(other));

test.each([
  ['an id in a text', ['/a/1f3c/edit', '/a/9e0d/edit'], ['/a/77aa/edit', '/a/c210/edit'], false],
  ['a word beside an id', ['/a/1f3c/edit', '/a/9e0d/edit'], ['/a/77aa/view', '/a/c210/view'], true],
  ['a word that went from beside an id', ['by 1f on tea', 'by 9e on tea'], ['by 77 tea', 'by c2 tea'], true],
  ['a minute that turned between the runs', ['12:00:59', '12:01:01'], ['12:01:00', '12:01:02'], false],
  ['made-up names of other lengths', ['Hi Ann Lee', 'Hi Bo Ek'], ['Hi Jo de Wit', 'Hi Al van Dam'], false],
  [
    'a line of a traceback',
    ['"a.py", line 3', '"a.py", line 3'],
    ['"a.py", line 4', '"a.py", line 4'],
    false,
  ],
  ['a time that is no longer set', ['12:00:59', '12:01:01'], [null, null], true],
  ['a value that is only sometimes set', ['a', null], [null, null], false],
])('two runs of each version, with %s', (_what, before, now, differs) => {
  expect(new ValueComparer(new Set()).compare(merge(before), merge(now)) !== undefined).toBe(differs);
});
