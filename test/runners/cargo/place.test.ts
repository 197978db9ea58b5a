import { expect, test } from 'vitest';
import { rust } from '../../../src/languages/rust/index.js';
import { userSources } from '../../../src/runners/cargo/installation.js';
import { place } from '../../../src/runners/cargo/place.js';
import { createFolder } from '../../support/folder.js';

const [analysis, syntax, probes] = await Promise.all([rust.analysis(), rust.testSyntax(), rust.probes()]);
const manifest = '[package]\nname = "my-shop"\nedition = "2021"\n';
const modelOf = (text) => analysis.parse('src/a.rs', text).model;

function open(files, source = 'src/a.rs') {
  const { model } = analysis.parse(source, files[source]);
  return { model, placement: place(createFolder({ 'Cargo.toml': manifest, ...files }), '', model) };
}

test.each([
  ['pub mod a;', 'use my_shop::a::f;'],
  ['pub mod a; pub use self::a::f as g;', 'use my_shop::g;'],
  [
    'mod a; pub mod all { pub use super::b::*; } mod b { pub use crate::a::{self, f}; }',
    'use my_shop::all::f;',
  ],
  ['cfg_if! { if #[cfg(unix)] { #[path = "a.rs"] pub mod sys; } }', 'use my_shop::sys::f;'],
  [
    'mod a; pub(crate) use a::f; /* /* */ pub use a::f; */ const S: &str = r#""; pub use a::f;"#;',
    /not public/,
  ],
  ['mod a; pub use a::*; pub fn f() {}', /not public/],
  ['#[cfg(test)] pub mod a;', /no module of src\/lib.rs/],
  [undefined, /no library/],
])('with the root `%s`, a function is reached by %s', (root, expected) => {
  const { placement } = open({ 'src/a.rs': 'pub fn f() { g() }', ...(root && { 'src/lib.rs': root }) });
  const way = placement.ways.f;
  expect(typeof way === 'string' ? way : syntax.renderImports(way, placement.dialect)).toMatch(expected);
});

test('a method is reached by its type, wherever that is declared', () => {
  const { model, placement } = open({
    'Cargo.toml': '[package]\nname = "x"\n[lib]\nname = "shop"\npath = "src/top.rs"\n',
    'src/top.rs': 'mod a; pub struct Cart<T>(T); struct Inner;',
    'src/a.rs':
      'use {Cart, Inner};\nimpl<T: Fn() -> u8> Cart<T> { pub fn new() { 1 } }\nimpl Inner { pub fn new() { 1 } }',
  });
  expect(syntax.reach({ symbol: model.symbols[0], placement })).toEqual({
    imports: [{ module: 'shop', name: 'Cart', local: 'Cart' }],
    reference: 'Cart::new',
  });
  expect([placement.ways['Inner.new'], placement.dialect.preamble]).toEqual([
    expect.stringMatching(/not public/),
    'extern crate shop;',
  ]);
});

function shop() {
  const { model, placement } = open({
    'Cargo.toml': `${manifest}[dev-dependencies]\nserde-json = "1"\n`,
    'src/lib.rs': 'mod a; pub use a::{parse, Cart, Kind};',
    'src/a.rs': 'pub struct Cart; pub enum Kind { A } pub fn parse(s: &str) -> Cart { Cart }',
  });
  return { symbol: model.symbols.at(-1), placement };
}
const read = (reply) => syntax.extract(reply, shop()).tests.map((one) => one.test);
const fileOf = (reply) =>
  syntax.edit('', { add: read(reply).map((test) => ({ test })) }, shop().placement.dialect);

test.each([
  'use my_shop::a::{parse, Cart, Kind};',
  'use your_crate::{parse, Cart};',
  'use shop::*;',
  'use shop::a::{parse, Cart};',
  'extern crate my_shop;\nuse my_shop::*;\nfn main() {}',
  'fn parse(s: &str) -> Cart { Cart }',
])('a reply that begins `%s` gets the right imports', (start) => {
  const code = '#[test]\nfn works() {\n    assert_eq!(parse(""), Cart);\n}\n';
  expect(fileOf(`${start}\n${code}`)).toBe(`use my_shop::Cart;\nuse my_shop::parse;\n\n${code}`);
});

test('a name that comes from a dependency stays the dependency’s', () => {
  expect(fileOf('use serde_json::Cart;\n#[test]\nfn a() { assert_eq!(parse(""), Cart); }')).toContain(
    'use serde_json::Cart;',
  );
});

test('a trait is imported inside the tests that need it', () => {
  const [first, second] = read(`use std::{fmt::Debug, str::FromStr};
#[test]\nfn a() {\n    assert_eq!(crate::parse(""), Cart::from_str("").unwrap());\n}
#[test]\nfn b() {\n    assert_eq!(super::parse(""), Cart);\n}`);
  expect(first.code).toContain('{\n    use std::str::FromStr;\n    assert_eq!(my_shop::parse("")');
  expect(second.code).toContain('{\n    assert_eq!(parse("")');
});

test.each([
  ['assert_eq!(parse::<A, B>(1), 2, "so {}", 3);', 'parse::<A,B>(1) equals 2'],
  ['let got = parse(1);\nassert!(got == 2);', 'parse(1) equals 2'],
  ['assert!(matches!(parse(1), Err(_)));', 'matches!(parse(1),Err(_)) is true'],
  ['match parse(1) { Ok(_) => panic!("no"), Err(_) => {} }', 'parse(1) matches'],
  ['let Ok(_) = parse(1) else { panic!() };', 'parse(1) matches'],
  ['assert!(true);\nif parse(1) { assert_eq!(parse(2), 2); }', undefined],
])('reads the check in `%s`', (body, expected) => {
  const checks = syntax
    .assertions(read(`#[test]\nfn a() {\n${body}\n}`)[0])
    .filter(({ effective }) => effective);
  expect(checks.map((one) => `${one.actual} ${one.matcher} ${one.expected}`)).toEqual(
    expected ? [expect.stringContaining(expected)] : [],
  );
});

test.each([
  ['fn f() -> [u8; 2] { [0, 2] }', 'fn f() -> [u8; 2] { [0; 2] }'],
  ['//! ```\n//! f(1);\n//! ```\n', '//! ```\n//! f(2);\n//! ```\n'],
])('`%s` is other code than `%s`', (before, after) => {
  expect(modelOf(before).codeHash).not.toBe(modelOf(after).codeHash);
});

test('no mutant puts `<` after a cast', () => {
  const text = 'fn f(a: u8) -> bool { a as usize >> 1 == 0 || a as usize >= 2 }';
  expect(probes.instrument('src/a.rs', text, modelOf(text).symbols).text).not.toMatch(/as usize <<? /);
});

test('of the user’s configuration, only where crates come from reaches the sandbox', () => {
  const home = createFolder({
    'config.toml': `[registry]\ntoken = "secret"\n[source.crates-io]\nreplace-with = "near"
[registries.near]\nindex = "sparse+https://example.invalid/"\ntoken = "secret"
[registries.far]\nindex = "https://me:secret@example.invalid/"\n`,
  });
  const { configuration } = userSources(home);
  expect(configuration).toMatch(/replace-with = "near".*sparse\+https/s);
  expect(configuration).not.toContain('secret');
});
