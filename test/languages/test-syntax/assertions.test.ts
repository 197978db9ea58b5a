import { describe, expect, test } from 'vitest';
import { findLanguage } from '../../../src/languages/registry.js';
import { frameworks, pytest, vitest } from './frameworks.js';

const assertionsIn = ({ syntax, dialect, written }, body, top, parameters) =>
  syntax.assertions(written(body, top, parameters), dialect);
const lines = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => line.trim().replaceAll(' ⏎ ', '\n'));

test.each(frameworks)("reads $title's own assertions in the same words", ({ syntax, dialect, named }) => {
  const read = (expected, expression = 'total([1])') =>
    syntax.assertions(
      syntax.fromCase('t', { imports: named('total'), setup: [], expression, expected }, dialect),
      dialect,
    );
  const found = (matcher, expected, actual = 'total([1])') => [
    { actual, matcher, expected, effective: true },
  ];
  expect(read({ kind: 'equals', value: "['a', 0x10]" })).toEqual(found('equals', '["a", 16]'));
  expect(read({ kind: 'close', value: '0.3' })).toEqual(found('close', '0.3'));
  expect(read({ kind: 'close', value: '[[0.3], [1e-12]]' })).toEqual(found('close', '[[0.3], [1e-12]]'));
  expect(read({ kind: 'raises', error: 'TypeError' })).toEqual(found('raises', 'TypeError'));
  expect(read({ kind: 'raises' }, 'await total([1])')).toEqual(found('raises', '', 'await total([1])'));
  expect(read({ kind: 'equals', value: '1' }, 'await total([1])')).toEqual(
    found('equals', '1', 'await total([1])'),
  );
});

describe.each([
  {
    framework: vitest,
    sound: `
      expect(total([1])).toBeGreaterThan(0)
      const items = [2, 1]; total(items); expect(items).toEqual([1, 2])
      const items = [1]; const copy = [...items]; total(items); expect(items).toEqual(copy)
      let called = false; total(() => { called = true }); expect(called).toBe(true)
      const seen = []; const note = (x) => seen.push(x); total(note); expect(seen).toEqual([1])
      const spy = vi.fn(); total(spy); expect(spy).toHaveBeenCalledWith(1)
      const cart = new Cart(); const before = cart.sum(); cart.add(0); expect(cart.sum()).toBe(before)
      expect(new Cart(1).plus(new Cart(2))).toEqual(new Cart(3))
      for (const [a, b] of [[1, 1], [2, 2]]) expect(total([a])).toBe(b)
      for (let i = 0; i < 3; i++) expect(total([i])).toBe(i)
      Object.entries({ a: 1 }).forEach(([key, value]) => expect(total(key)).toBe(value))
      function check(a, b) { expect(total(a)).toBe(b) } check([1], 1)
      try { expect(total([1])).toBe(1) } finally { vi.useRealTimers() }
      try { expect(total([1])).toBe(1) } catch (error) { console.log(1); throw error }
      return later([1]).then((sum) => { expect(sum).toBe(1) })
      return expect(later([1])).resolves.toBe(1)
      await new Promise((done) => { total((sum) => { expect(sum).toBe(1); done() }) })
      await Promise.all([1].map(async (n) => { expect(await later([n])).toBe(n) }))
      assert.ok(Math.abs(total([0.1]) - 0.1) < 1e-9)
      expect(total([1])).not.toBe(total([2]))
      try { total([-1]); expect.fail() } catch (error) { expect(error).toBeInstanceOf(RangeError) }
      expect(total).toThrow()`,
    hollow: `
      total([1]); expect(true).toBe(true)
      total([1]); const two = 1 + 1; expect([two].map((x) => x * 2)).toEqual([4])
      expect(total([1]))
      expect(total([1])).toBeNull
      expect(total([1])).toBe(total([1]))
      const expected = total([1, 0]) + 0; expect(total([1])).toBe(expected)
      const sum = total([1]); expect(sum).toEqual([sum][0])
      const sum = total([1]); expect(sum === 1 || true).toBe(true)
      const sum = total([1]); assert.ok(sum === 1 || sum !== 1)
      const sum = total([1]); expect(sum === 1 ? sum : 1).toBe(1)
      let sum = total([1]); if (sum !== 1) sum = 1; expect(sum).toBe(1)
      let sum = total([1]); sum = 1; expect(sum).toBe(1)
      expect((total([1]), 1)).toBe(1)
      expect(total([1]) * 0).toBe(0)
      total([1]); expect(typeof total).toBe('function')
      total([1]); expect(total).toBeDefined()
      expect(() => total([1])).toBeTruthy()
      expect(total([1])).not.toBe([1])
      expect(total([1])).toEqual(expect.anything())
      expect(total([1])).toMatchObject({})
      expect(total([1])).toMatch(/.*/)
      expect(total([1]).length).toBeGreaterThanOrEqual(0)
      expect(total([1])).toBeLessThan(Infinity)
      expect(total([1])).toBeCloseTo(1, -3)
      assert(Math.abs(total([1]) - 1) < 1000)
      try { expect(total([1])).toBe(1) } catch {}
      try { expect(total([1])).toBe(1); throw 1 } catch {}
      try { total([-1]) } catch (error) { expect(error).toBeInstanceOf(RangeError) }
      try { expect(total([1])).toBe(1) } finally { return }
      if (total([1]) === 1) expect(total([1])).toBe(1)
      total([1]) === 1 && expect(total([1])).toBe(1)
      if (total([1]) !== 1) return; expect(total([1])).toBe(1)
      t.skip(); expect(total([1])).toBe(1)
      for (const n of []) expect(total([n])).toBe(1)
      for (const n of total([1])) expect(n).toBe(1)
      for (const n of [1]) { if (n) continue; expect(total([n])).toBe(1) }
      while (false) expect(total([1])).toBe(1)
      total([1]); function check() { expect(total([1])).toBe(1) }
      total([1]); setTimeout(() => expect(total([1])).toBe(1))
      expect(later([1])).resolves.toBe(1)
      assert.rejects(later([1]))
      later([1]).then((sum) => expect(sum).toBe(1))
      await later([1]).then((sum) => expect(sum).toBe(1)).catch(() => {})
      const check = async () => { expect(await later([1])).toBe(1) }; check()
      await [1].forEach(async (n) => { expect(await later([n])).toBe(n) })
      expect(() => { total([1]); throw new Error() }).toThrow()
      expect(() => { expect(total([1])).toBe(1) }).toThrow()
      const assertClose = () => {}; assertClose(total([1]), 1); expect(1).toBe(1)`,
    same: [
      ['expect(total([1], (x) => x + "a")).toBe(1)'],
      [
        "const items = [1], want = 1; const sum = total(items, y => y + 'a') as number; expect(sum).toStrictEqual(want)",
      ],
      [
        'eq(1, sum([1], (x) => x + `a`))',
        "import { total as sum } from './cart.js'; import { strictEqual as eq } from 'assert'",
      ],
      ['assert(cart.total([1], (x) => x + "a") === 1)', "import * as cart from './cart.js'"],
    ],
    different: `
      const c = new Cart(); c.add(1); expect(c.sum()).toBeCloseTo(10)
      const c = new Cart(); c.add(2); expect(c.sum()).toBeCloseTo(10)
      const c = new Cart(); c.add(1); expect(c.sum()).toBeCloseTo(10, 1)
      const c = new Cart(); c.add(1); expect(c.sum()).not.toBeCloseTo(10)
      const c = new Cart(); c.add(1); const d = c; d.add(9); expect(c.sum()).toBeCloseTo(10)
      const c = new Cart(); c.add(1); const n = c.add(8); expect(c.sum()).toBeCloseTo(10)
      const c = new Cart(); c.add(1); c.prices = [10]; expect(c.sum()).toBeCloseTo(10)
      const c = new Cart(); c.add(1); expect(Math.max(c.sum(), 10)).toBeCloseTo(10)`,
  },
  {
    framework: pytest,
    sound: `
      assert total([1]) > 0 and total([]) == 0
      assert total([1]) == 1 or total([1]) == 2
      items = [2, 1] ⏎ total(items) ⏎ assert items == [1, 2]
      for a, b in [(1, 1), (2, 2)]: ⏎     assert total([a]) == b
      for n in range(3): ⏎     with self.subTest(n): ⏎         self.assertEqual(total([n]), n)
      def check(a, want): ⏎     assert total(a) == want ⏎ check([1], want=1)
      async def run(): ⏎     assert await later([1]) == 1 ⏎ asyncio.run(run())
      with pytest.raises(ValueError) as caught: ⏎     total([-1]) ⏎ assert "negative" in str(caught.value)
      self.assertRaises(ValueError, total, [-1])
      self.assertRaises(ValueError, lambda: total([-1]))
      spy = Mock() ⏎ total(spy) ⏎ spy.assert_called_once_with(1)
      try: ⏎     assert total([1]) == 1 ⏎ finally: ⏎     print()
      assert total([1]) == pytest.approx(1, abs=0.01)
      assert isinstance(total([1]), int)
      try: ⏎     total([-1]) ⏎     assert False ⏎ except ValueError as error: ⏎     assert "negative" in str(error)
      assert all(n > 0 for n in total([1]))`,
    hollow: `
      total([1]) ⏎ assert True
      total([1]) ⏎ assert len([1, 2]) == 2
      assert total([1]) == 1 or True
      assert total([1]) == 1 or 1 == 1
      assert total([1]) or not total([1])
      assert (total([1]) == 1, "one")
      assert [total([1]) == 1]
      assert (n == 1 for n in total([1]))
      assert lambda: total([1]) == 1
      self.assertTrue(total([1]) == 1 or "one")
      total([1]) ⏎ assert total
      total([1]) ⏎ assert callable(total)
      expected = total(prices=[1]) ⏎ assert total([1]) == expected
      result = total([1]) ⏎ assert result in (1, result)
      assert isinstance(total([1]), object)
      assert len(total([1])) >= 0
      assert total([1]) == ANY
      assert total([1]) == pytest.approx(1, abs=1e9)
      assert total([1]) == pytest.approx(1, rel=10)
      assert math.isclose(total([1]), 1, rel_tol=1)
      self.assertAlmostEqual(total([1]), 1, delta=100)
      self.assertAlmostEqual(total([1]), 1, -2)
      try: ⏎     assert total([1]) == 1 ⏎ except AssertionError: ⏎     pass
      try: ⏎     assert total([1]) == 1 ⏎     assert False ⏎ except Exception: ⏎     pass
      with contextlib.suppress(Exception): ⏎     assert total([1]) == 1
      with pytest.raises(Exception): ⏎     assert total([1]) == 1
      with pytest.raises(ValueError): ⏎     total([1]) ⏎     raise ValueError
      total([1]) ⏎ with pytest.raises(ZeroDivisionError): ⏎     1 / 0
      if total([1]) == 1: ⏎     assert total([1]) == 1
      if total([1]) == 0: ⏎     pass ⏎ elif total([1]) != 1: ⏎     return ⏎ assert total([1]) == 1
      for n in []: ⏎     assert total([n]) == 1
      for n in range(0): ⏎     assert total([n]) == 1
      total([1]) ⏎ def check(): ⏎     assert total([1]) == 1
      total([1]) ⏎ async def run(): ⏎     assert await later([1]) == 1 ⏎ run()
      assert total([1]) == 1 ⏎ yield`,
    top: 'import asyncio, contextlib, math\nfrom unittest.mock import ANY, Mock',
    same: [
      ['assert total([1], key=lambda x: x + "a") == 1'],
      ["items, want = [1], 1\nresult = total(items, key=lambda y: y + 'a')\nself.assertEqual(want, result)"],
      ['self.assertTrue(cart.total([1], key=lambda x: x + "a") == 1)', 'from shop import cart'],
      [
        'assert add(items, key=lambda x: x + "a") == 1',
        'from shop.cart import total as add\n@pytest.fixture\ndef items():\n    return [1]',
        'items',
      ],
    ],
    different: `
      c = Cart() ⏎ c.add(1) ⏎ assert c.sum() == pytest.approx(10)
      c = Cart() ⏎ c.add(2) ⏎ assert c.sum() == pytest.approx(10)
      c = Cart() ⏎ c.add(1) ⏎ assert c.sum() == pytest.approx(10, abs=1)
      c = Cart() ⏎ c.add(1) ⏎ assert c.sum() != pytest.approx(10)
      c = Cart() ⏎ c.add(1) ⏎ c.prices[0] = 10 ⏎ assert c.sum() == pytest.approx(10)
      c = Cart() ⏎ for n in [1, 9]: ⏎     c.add(n) ⏎ assert c.sum() == pytest.approx(10)`,
  },
])('$framework.title', ({ framework, sound, hollow, top, same, different }) => {
  test.each(lines(sound))('can fail: %j', (body) => {
    expect([...new Set(assertionsIn(framework, body, top).map((one) => one.effective))]).toEqual([true]);
  });

  test.each(lines(hollow))('cannot fail, or may never run: %j', (body) => {
    expect([...new Set(assertionsIn(framework, body, top).map((one) => one.effective))]).toEqual([false]);
  });

  test('reads the same whatever the names, the quotes and the assertion style', () => {
    const [first, ...others] = same.map((row) => assertionsIn(framework, ...row));
    expect(first).toMatchObject([{ matcher: 'equals', expected: '1', effective: true }]);
    for (const other of others) expect(other).toEqual(first);
  });

  test('reads differently after any change to the input, the tolerance or the sense', () => {
    const readings = lines(different).map((body) => JSON.stringify(assertionsIn(framework, body)));
    expect([...new Set(readings)]).toEqual(readings);
  });
});

const inTest = {
  'a.go': (body) => `func TestA(t *testing.T) {\n${body}\n}`,
  'A.java': (body) => `@Test\nvoid a() {\n${body};\n}`,
  'a.rs': (body) => `#[test]\nfn a() {\n${body};\n}`,
  'a.php': (body) => `public function testA(): void {\n${body};\n}`,
  'a.rb': (body) => `def test_a\n${body}\nend`,
};

test.each([
  ['a.go', 'assert.Equal(t, 2, Total(1))', ['Total(1)', 'equals', '2']],
  ['a.go', 'require.Len(t, Total(1), 2)', ['Total(1)', 'Len', '2']],
  ['a.go', 'if !reflect.DeepEqual(Total(1), 2) { t.Fatal() }', ['Total(1)', 'equals', '2']],
  ['a.go', 'if Total(1) == 2 { t.Error() }', ['Total(1)', 'not equals', '2']],
  ['A.java', 'assertEquals(2, total(1), "why")', ['total(1)', 'equals', '2']],
  ['A.java', 'assertContains(total(1), 2)', ['total(1)', 'assertContains', '2']],
  ['A.java', 'assertThat(total(1), is(2))', ['total(1)', 'matches', 'is(2)']],
  ['a.rs', 'total(1).unwrap_err()', ['total(1)', 'raises', '']],
  ['a.rs', 'assert!(2 == total(1))', ['total(1)', 'equals', '2']],
  ['a.php', "$this->assertTrue(total(1), 'why')", ['total(1)', 'True', '']],
  ['a.php', 'total(1)->assertOk()->assertSee(2)', ['total(1)', 'assertOk', '()->assertSee(2)']],
  ['a.rb', "assert_nil total(1), 'why'", ['total(1)', 'nil', '']],
  ['a.rb', 'assert_in_delta 2, total(1), 0.1', ['total(1)', 'close', '2,0.1']],
])('in %s, tells the sides of %s apart', async (file, body, [actual, matcher, expected]) => {
  const syntax = await findLanguage(file).testSyntax();
  const written = { name: 'a', code: inTest[file](body), imports: [], support: [] };
  expect(syntax.assertions(written)).toEqual([{ actual, matcher, expected, effective: true }]);
});
