import { expect, test } from 'vitest';
import { readJUnit } from '../../src/runners/command/driver/junit.js';
import { readTap } from '../../src/runners/command/driver/tap.js';

const briefly = (cases) =>
  cases.map(({ suite, name, status }) => `${[...suite, name].join(' > ')}: ${status}`);

test('TAP gives each subtest once, and a parent only for a failure of its own', () => {
  const lines = [
    'TAP version 14',
    '# Subtest: cart',
    '    ok 1 - adds',
    '    not ok 2 - removes',
    '    not ok 3 - merges # TODO',
    '    1..3',
    'not ok 1 - cart # time=12ms',
    '# Subtest: tax',
    '    ok 1 - rounds',
    '    1..1',
    'not ok 2 - tax',
    '1..2',
  ];
  for (const end of ['\n', '\r\n'])
    expect(briefly(readTap(lines.join(end) + end))).toEqual([
      'cart > adds: passed',
      'cart > removes: failed',
      'cart > merges: skipped',
      'tax > rounds: passed',
      'tax: failed',
    ]);
});

test('a line that only starts with "ok" is no TAP', () => {
  expect(readTap('ok  \texample.com/shop\t0.01s\n')).toEqual([]);
});

test('JUnit XML is read at any depth, with its entities and CDATA', () => {
  const cases = readJUnit(
    `<?xml version="1.0"?><testsuites><testsuite name="all"><testsuite name="inner">
      <testcase classname="Cart" name="1 &lt; 2"/>
      <testcase classname="Cart" name="fails"><failure message="one&#10;two"><![CDATA[a < b]]></failure></testcase>
      <testcase name="errs"><error/></testcase>
      <testcase name="007"><skipped/></testcase>
    </testsuite></testsuite></testsuites>`,
    'out.xml',
  );
  expect(briefly(cases)).toEqual([
    'Cart > 1 < 2: passed',
    'Cart > fails: failed',
    'errs: failed',
    '007: skipped',
  ]);
  expect(cases[1].error.message).toBe('one\ntwo\na < b');
});
