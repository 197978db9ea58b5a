import { expect, test } from 'vitest';
import { brokenPromise, lostGiven } from '../../../src/judge/model/same-promise.js';
import { go } from '../../../src/languages/go/index.js';

const [syntax, analysis] = await Promise.all([go.testSyntax(), go.analysis()]);
const source = 'package shop\n\nfunc Ship(weight int) int { return weight }\n';
const [symbol] = analysis.parse('ship.go', source).model.symbols;
const dialect = { framework: 'go test', extension: '.go', scope: 'shop' };
const licence = { may: 'call', error: 'declared and not used: x', misnames: syntax.misnames };

function read(support, body) {
  const reply = `${support}\n\nfunc TestShip(t *testing.T) {\n${body}\n}`;
  return syntax.extract(reply, { symbol, placement: { module: 'shop', dialect } }).tests[0].test;
}

const refusal = (original, healed) =>
  brokenPromise(syntax.assertions(original), syntax.assertions(healed), licence) ??
  lostGiven(syntax.givens(original), syntax.givens(healed), licence);

const helper =
  'func eq(t *testing.T, got, want int) {\n\tif got != want {\n\t\tt.Errorf("got %d", got)\n\t}\n}';
const direct = 'if Ship(0) != 0 { t.Fail() }';

test.each([
  ['a helper', helper, 'eq(t, Ship(15), 9)'],
  ['the helper of another file', '', `${direct}\nassertShips(t, 15, 9)`],
  [
    'a table',
    'var cases = map[int]int{15: 9}',
    'for in, want := range cases { if Ship(in) != want { t.Fail() } }',
  ],
  ['a constant', 'const want = 9', 'if Ship(15) != want { t.Fail() }'],
  ['an else', '', 'if Ship(15) == 9 { t.Log("ok") } else { t.Errorf("no") }'],
  ['an early return', '', 'if Ship(15) == 9 {\nreturn\n}\nt.Fatal("no")'],
  ['a switch', '', 'switch got := Ship(15); {\ncase got != 9:\nt.Fatal("no")\n}'],
  ['a check that may not run', '', `${direct}\nif Ship(1) > 0 { if Ship(15) != 9 { t.Fail() } }`],
])('a check through %s counts, and no heal may bend it', (_form, support, body) => {
  const original = read(support, `x := 1\n${body}`);
  expect(syntax.assertions(original).some(({ effective }) => effective)).toBe(true);
  expect(refusal(original, read(support, body))).toBeUndefined();
  expect(refusal(original, read(support.replace('9', '8'), body.replace('9', '8')))).toMatch(/no longer/);
});

test('a heal may mend a format, and may not blunt a helper', () => {
  const original = read(helper.replace('%d', '%s'), 'eq(t, Ship(15), 9)');
  expect(refusal(original, read(helper, 'eq(t, Ship(15), 9)'))).toBeUndefined();
  expect(refusal(original, read(helper.replace('!=', '>'), 'eq(t, Ship(15), 9)'))).toMatch(/no longer/);
});

test('a directive is code, and another comment is not', () => {
  const hashOf = (comment) =>
    analysis.parse('a.go', `package a\n\n${comment}\nvar name string\n`).model.codeHash;
  expect(hashOf('// embed a.txt')).toBe(hashOf(''));
  expect(hashOf('//go:embed a.txt')).not.toBe(hashOf(''));
});
