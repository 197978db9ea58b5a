import { expect, test } from 'vitest';
import { decide } from '../../src/judge/rules.js';

const failure = (more = {}) => ({ kind: 'assertion', message: '', frames: [], ...more });
const usual = {
  author: 'observed',
  fresh: false,
  failure: failure(),
  raisedInTest: false,
  crashes: false,
  rerunAgrees: true,
  before: 'passed',
  redeclared: false,
  volatile: false,
};
const fresh = { author: 'inferred', fresh: true, before: 'unknown' };
const missing = failure({ kind: 'error', environment: 'Install it.' });

test.each([
  ['a recorded value differs', {}, 'changed'],
  ['an input that worked crashes', { crashes: true }, 'bug'],
  ['it crashes, but the signature changed too', { crashes: true, redeclared: true }, 'changed'],
  ['an example fails', { author: 'stated' }, 'bug'],
  ['an example that held before reads the clock', { author: 'stated', fresh: true, volatile: true }, 'bug'],
  [
    'an example seen for the first time reads the clock',
    { ...fresh, author: 'stated', volatile: true },
    'unsure',
  ],
  ["a person's test passed before", { author: 'person' }, 'bug'],
  ["a person's test failed before too", { author: 'person', before: 'failed' }, 'unsure'],
  ["a person's test passes on a rerun", { author: 'person', rerunAgrees: false }, 'flaky'],
  [
    "a person's test was always too slow",
    { author: 'person', before: 'failed', failure: failure({ kind: 'timeout' }) },
    'environment',
  ],
  [
    "a person's new test has a typing slip",
    { author: 'person', before: 'unchanged', raisedInTest: true, failure: failure({ type: 'NameError' }) },
    'test-mistake',
  ],
  ['the source needs a missing package', { author: 'stated', failure: missing }, 'environment'],
  [
    "a model's test imports a package that it made up",
    { ...fresh, raisedInTest: true, failure: missing },
    'test-mistake',
  ],
  ["a model's test passes on the last good version", { ...fresh, before: 'passed' }, 'changed'],
  ["a model's test disagrees with new code", fresh, undefined],
])('when %s', (_, evidence, verdict) => {
  expect(decide({ ...usual, ...evidence })?.verdict).toBe(verdict);
});
