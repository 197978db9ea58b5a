import { describe, expect, test } from 'vitest';
import { frameworks, pytest, vitest } from './frameworks.js';

// These tests are only ever read. Each row: the rule that it breaks, its body, and what stands above it.
const rows = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => line.trim().replaceAll(' ⏎ ', '\n').split(' | '))
    .map(([rule, body, top]) => ({ rule, body, top }));

describe.each([
  {
    framework: vitest,
    check: 'expect(total([1])).toBe(1)',
    table: rows(`
      none | const total2 = 1; expect(() => {}).toEqual(expect.any(Function))
      none | const dir = mkdtempSync(join(tmpdir(), 'a-')); writeFileSync(join(dir, 'a'), '') | import { mkdtempSync, writeFileSync } from 'node:fs'
      none | fs.readFileSync('a'); vi.spyOn(fs, 'writeFileSync') | import fs from 'fs'
      none | vi.stubGlobal('fetch', vi.fn()); expect(fetch).toHaveBeenCalled()
      none | const old = global.fetch; global.fetch = vi.fn(); fetch.mockReset(); global.fetch = old
      none | vi.mocked(execSync).mockReturnValue(''); execSync('') | import { execSync } from 'child_process'; vi.mock('node:child_process')
      none | vi.spyOn(cart, 'tax'); new Cart().skip(1).snapshot() | import * as cart from './cart.js'
      shell | run('') | import { execSync as run } from 'node:child_process'
      shell | const { exec } = await import('child_process'); promisify(exec)
      shell | require('child_process')['spawn']('')
      network | await globalThis.fetch('')
      network | const get = http.get; get('') | import * as http from 'node:http'
      writes | fs.promises.writeFile('a', '') | import fs from 'node:fs'
      writes | rm(join(tmpdir(), '../a')) | import { rm } from 'fs/promises'
      writes | let dir = tmpdir(); dir = 'src'; fs.rmSync(dir) | import fs from 'fs'
      skipped | t.skip()
      skipped | t['todo']()
      ends the test run | process.exit(0)
      code from text | (0, eval)('1')
      code from text | new Function('1')
      code from text | require('f' + 's')
      code from text | globalThis['ev' + 'al']
      code from text | (() => {}).constructor('1')
      snapshot | expect(total([1])).toMatchInlineSnapshot()
      assertion API | const expect = () => ({ toBe() {} })
      assertion API | expect.extend({})
      assertion API | assert.equal = () => {}
      assertion API | vi.stubGlobal('expect', 1)
      mocks | 1 | vi.mock('./cart')
      mocks | vi.spyOn(cart, 'total') | import * as cart from './cart.js'
      mocks | t.mock.method(cart, 'total') | const cart = require('./cart.js')
      mocks | Object.assign(require('./cart.js'), { total: () => 1 })
      mocks | total = () => 1
      its own | function total() { return 1 }
      its own | const total = vi.fn()
      never mentions | const [total] = [() => 1]`),
  },
  {
    framework: pytest,
    check: 'assert total([1]) == 1',
    table: rows(`
      none | (tmp_path / "a").write_text("a".replace("a", "b")) ⏎ open("a").read()
      none | with tempfile.TemporaryDirectory() as d: ⏎     open(os.path.join(d, "a"), "w") | import os, tempfile
      none | with patch("shop.cart.requests.get", side_effect=requests.ConnectionError): ⏎     requests.get("") | import requests ⏎ from unittest.mock import patch
      none | monkeypatch.setattr(subprocess, "run", lambda: subprocess.CompletedProcess([], 0)) | import subprocess
      none | monkeypatch.setattr("shop.cart.tax", 1) ⏎ re.compile("a") | import re
      none | def configure(mock): ⏎     mock.return_value = 1
      shell | run([]) | from subprocess import run
      shell | import os as o ⏎ go = o.system ⏎ go("")
      shell | getattr(os, "popen")("") | import os
      network | urllib.request.urlopen("") | import urllib.request
      network | socket.socket() | import socket
      writes | open("a", mode="w")
      writes | p = Path("a") ⏎ p.write_text("") | from pathlib import Path
      writes | (tmp_path / "/a").touch()
      writes | shutil.rmtree(tmp_path.parent) | import shutil
      skipped | pytest.skip()
      skipped | self.skipTest("")
      skipped | raise SkipTest | from unittest import SkipTest
      skipped | pass | from pytest import mark ⏎ @mark.xfail
      skipped | pass | import unittest ⏎ @unittest.expectedFailure
      skipped | pass | @pytest.mark.parametrize("a", [])
      ends the test run | sys.exit() | import sys
      code from text | eval("1")
      code from text | __import__("os")
      code from text | globals()["total"] = 1
      snapshot | assert 1 == snapshot() | from inline_snapshot import snapshot
      assertion API | self.assertEqual = print
      assertion API | monkeypatch.setattr(pytest, "approx", print)
      assertion API | class Any: ⏎     def __eq__(self, other): ⏎         return True
      mocks | pass | from unittest import mock ⏎ @mock.patch("shop.cart.total")
      mocks | patch(f"{__name__}.total") | from unittest.mock import patch
      mocks | cart.total = print | from shop import cart
      mocks | total.__code__ = print.__code__
      mocks | sys.modules["shop.cart"] = 1 | import sys
      its own | def total(prices): ⏎     return 1
      its own | total = lambda prices: 1
      never mentions | total = len`),
  },
])('$framework.title', ({ framework: { syntax, written, subject, either }, check, table }) => {
  test.each(table)('$rule: $body', ({ rule, body, top }) => {
    const found = syntax.violation(
      written(`${body}${either(';', '')}\n${check}`, top, either('t', 'self, tmp_path, monkeypatch')),
      subject(),
    );
    expect(found ?? 'none').toContain(rule);
  });

  test('asks that a method is called on the real class, and left as it is', () => {
    const violation = (body) => syntax.violation(written(body), subject('Cart.sum'));
    const cart = either('const cart = new Cart();', 'cart = Cart()');
    expect(violation(`${cart}\ncart.sum()`)).toBeUndefined();
    expect(violation(`${cart}\ncart.add(1)`)).toContain('never mentions Cart.sum');
    expect(violation(`${cart}\ncart.sum = 1\ncart.sum()`)).toContain('mocks');
    expect(violation(`${either('Cart.prototype', 'Cart')}.sum = 1`)).toContain('mocks');
    expect(
      violation(either('class C extends Cart { sum() {} }', 'class C(Cart):\n    def sum(self): pass')),
    ).toContain('its own');
  });
});

test.each([
  "test.skip('t',",
  "xit('t',",
  "it.concurrent.only('t',",
  "test['fails']('t',",
  "test.skipIf(1)('t',",
  "test('t', { todo: true },",
])('refuses %s', (head) => {
  const one = {
    name: 't',
    code: `${head} () => { expect(total([])).toBe(0) })`,
    imports: vitest.named('total'),
    support: [],
  };
  expect(vitest.syntax.violation(one, vitest.subject())).toContain('skipped');
});

describe.each(frameworks)('$title', ({ syntax, dialect, simple, named, subject, either, written }) => {
  test("has nothing against Ghost's own tests", () => {
    const close = {
      imports: named('total'),
      setup: [],
      expression: 'await total([])',
      expected: { kind: 'close', value: '[f(0.5)]' },
    };
    for (const one of [simple('one'), syntax.fromCase('two', close, dialect)])
      expect(syntax.violation(one, subject())).toBeUndefined();
  });

  test('follows a symbol that was renamed and moved', () => {
    const module = either('./sums.js', 'shop.sums');
    const moved = {
      ...subject('sum_up', { file: either('lib/sums.js', 'shop/sums.py') }),
      placement: { dialect, module, testFile: 'lib/sums.test.js' },
    };
    const before = simple('total of a cart', 'total([Cart, "total"])', '1', named('total', 'Cart'));
    const stays = { ...named('Cart')[0], module: either(`.${subject().placement.module}`, 'shop.cart') };
    const imports = [{ module, name: 'sum_up', local: 'sum_up' }, stays];
    expect(syntax.retarget(before, subject(), moved)).toEqual(
      simple('sum_up of a cart', 'sum_up([Cart, "total"])', '1', imports),
    );
  });

  test('follows a method that was renamed', () => {
    const one = syntax.retarget(
      written('Cart().sum(Cart().add(1))'),
      subject('Cart.sum'),
      subject('Cart.amount'),
    );
    expect(one.code).toContain('Cart().amount(Cart().add(1))');
  });
});

test('lets a project that is itself a network library be tested', () => {
  const { syntax, simple, subject, dialect } = pytest;
  const one = simple('one', 'total([])', '0', [{ module: 'requests.utils', name: 'total', local: 'total' }]);
  expect(
    syntax.violation(one, { ...subject(), placement: { module: 'requests.utils', dialect } }),
  ).toBeUndefined();
});
