import { format } from 'prettier';
import { expect, test } from 'vitest';
import { analysis } from '../../../../src/languages/javascript/analysis/index.js';

const modelOf = (text) => analysis.parse('a.tsx', text).model;
const hashesOf = (text) => {
  const model = modelOf(text);
  return [
    model.codeHash,
    model.looseCodeHash,
    ...[...model.symbols, ...model.definitions].map((each) => each.codeHash),
  ];
};

test('a formatter and comments move no code hash', async () => {
  const untidy = `import {a,} from "a";;
    type Kind = | ('a') | "b"; type One = | 1
    export const limits = {'low': 0XAB, "high": 1.50E+3, tiny: .5, big: 0xFFn, 1: /x/mgi}
    export class Cart {; add = x => (x); 'size'() { return new Map };}
    export function f(a, b,) { if ((a)) return (a && (b && f(a,))) ; return 'it\\'s' + ((a * b) % 2) }
    const View = () => <p title='say "hi"'>some words that go on for longer than one line <b>can</b> hold, by far</p>
    f(1)`;
  const tidy = await format(untidy, { parser: 'typescript', printWidth: 40, semi: false });
  expect(hashesOf(tidy)).toEqual(hashesOf(untidy));
  expect(
    hashesOf(untidy.replace('if ((a))', '// why\n if (/* so */ a)').replace('<b>', '{/* c */}<b>')),
  ).toEqual(hashesOf(untidy));
});

test('every real change moves the hash', () => {
  const bodies = [
    'a + b * c',
    '(a + b) * c',
    'a - (b - c)',
    'a - b - c',
    'a++',
    'a--',
    '++a',
    '-a',
    '!a',
    'a',
    '"a"',
    '1',
    '"1"',
    '1n',
    'return a',
    'return\na',
    'let a = 1',
    'const a = 1',
    'var a = 1',
    'a?.b.c',
    '(a?.b).c',
    'a.b.c',
    'a.b?.c',
    'for (a;;);',
    'for (;a;);',
    'for (;;a);',
    'let { a: b } = c',
    'let { a = b } = c',
    '[a, , b]',
    '[a, b]',
    'if (a); b()',
    'if (a) b()',
    '`a ${b}`',
    '`a  ${b}`',
    't`\\n`',
    't`\n`',
    '/a/',
    '/a/g',
    'a(b)(c)',
    'a(b(c))',
    'a && (b || c)',
    '(a && b) || c',
    '<a>b c</a>',
    '<a>bc</a>',
    'a as B',
    'a as C',
    'x = { a }',
    'x = { a: b }',
  ];
  const hashes = bodies.map((body) => modelOf(`function f() { ${body} }`).symbols[0].codeHash);
  expect(bodies.filter((_, at) => hashes.indexOf(hashes[at]) !== at)).toEqual([]);
});

test('a change moves only the hashes around it', () => {
  const text =
    'import a from "a"; class A { x = 1; m() { return 2 } } const api = { f() { return 3 }, n: 4 }; run(5)';
  const moved = (from) => {
    const [before, after] = [modelOf(text), modelOf(text.replace(from, '"other"'))];
    const all = (model) => [
      ...model.symbols,
      ...model.definitions,
      { name: 'loose', codeHash: model.looseCodeHash },
    ];
    expect(after.codeHash).not.toBe(before.codeHash);
    return all(after)
      .filter((each, at) => each.codeHash !== all(before)[at].codeHash)
      .map(({ name }) => name);
  };
  expect(['"a"', '1', '2', '3', '4', '5'].map(moved)).toEqual([
    [],
    ['A'],
    ['A.m'],
    ['api.f'],
    ['api'],
    ['loose'],
  ]);
});

test('a renamed function keeps its shape', () => {
  const [f, g] = modelOf(
    'function f(n) { return n && f(n - 1) } function g(n) { return n && g(n - 1) }',
  ).symbols;
  expect(g.shapeHash).toBe(f.shapeHash);
  expect(g.codeHash).not.toBe(f.codeHash);
});
