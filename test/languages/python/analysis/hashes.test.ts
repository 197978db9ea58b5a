import { expect, test } from 'vitest';
import { analysis } from '../../../../src/languages/python/analysis/index.js';

const hashOf = (body) =>
  analysis.parse('a.py', `def f():\n  ${body.replaceAll('\n', '\n  ')}\n`).model.symbols[0].codeHash;

test.each([
  ["a = 'it\\'s'", 'a = "it\'s"  # why'],
  ['a = ("b"\n  "c")', 'a = u"bc"'],
  ['return (a, b,)', 'return a, b'],
  ['for (a, b) in (c): pass', 'for a, b in c:\n      pass'],
  ['a = 0XFF + 1_000 + 1.50E3', 'a = 0xff + 1000 + 1500.0'],
  ['a(); b()', '"""Docs."""\na()\n\nb()'],
  ['a = b + \\\n  c', 'a = (\n  b\n  + c\n)'],
  ['with a as b, c as d: pass', 'with (\n  a as b,\n  c as d,\n): pass'],
  ['with a as b: pass', 'with (\n  a as b,\n): pass'],
  ['class A(): pass', 'class A: pass'],
  ['a: (B[int] | None) = f"{c+1}"', "a: B[int] | None = f'{c + 1}'"],
  ['from a import (b, c,)', 'from a import b, c'],
])('a formatter may turn %j into %j', (before, after) => {
  expect(hashOf(after)).toBe(hashOf(before));
});

test('every real change moves the hash', () => {
  const bodies = [
    'if a:\n  b()\n  c()',
    'if a:\n  b()\nc()',
    'x = (a + b) * c',
    'x = a + b * c',
    'x = 1',
    'x = 1.0',
    'x = 1j',
    'x = "1"',
    'x = b"1"',
    'x = (1,)',
    'x = [1]',
    'x = {1}',
    'x, = a',
    'x = a',
    'a[1]',
    'a[1,]',
    'a[1:]',
    'a[:1]',
    'a[::1]',
    'a(1)',
    'a((1,))',
    'a(*b)',
    'a(**b)',
    'a(b)',
    'x = "\\n"',
    'x = r"\\n"',
    'x = "{a}"',
    'x = f"{a}"',
    'x = f"{a!r}"',
    'x = f"{a:.1f}"',
    'x = f"{a:.2f}"',
    'x = f"{a=}"',
    'x = f"{a = }"',
    'a is b',
    'a is not b',
    'assert a, b',
    'assert (a, b)',
    'from . import a',
    'from .. import a',
    'x = True',
    'x = False',
    'x += a',
    'for a in b:\n  if c: d\n  else: e',
    'for a in b:\n  if c: d\nelse: e',
    'x = 9007199254740993',
    'x = 9007199254740992',
    'match a:\n  case [b]: pass',
    'match a:\n  case (b): pass',
    'match a:\n  case (b,): pass',
    'match a:\n  case 1: pass',
    'match a:\n  case -1: pass',
  ];
  const hashes = bodies.map(hashOf);
  expect(bodies.filter((_, at) => hashes.indexOf(hashes[at]) !== at)).toEqual([]);
});
