import { expect, test } from 'vitest';
import { dirtySince } from '../../../src/runners/junit/driver/changes.js';
import { JvmSource } from '../../../src/runners/junit/driver/source.js';

const java = {
  'Rate.java':
    'class Rate { static final int TAX = 7; int of(int a) throws E { return a /* } */ + "}".length(); } }',
  'Shop.java': 'record Shop(int size) { static final int MOST = 3; Rate rate() { return null; } }',
  'Till.java': 'class Till { int sum(Shop shop) { return shop.rate().of(1); } }',
  'Door.java': 'class Door {}',
};
const kotlin = {
  'a.kt':
    'fun sum(a: Int): Int { return "${"}"}".length + 1 }\nfun guess() = 2\ninterface I { fun f(): Int\n companion object { const val N = 3 } }',
  'b.kt': 'inline fun twice(f: () -> Int): Int { return f() * 4 }',
  'CTest.kt': 'class CTest { @Test fun t() { sum(5) } }',
};

function dirtyAfter(files, path, from, to, isProcessed = false) {
  const read = (texts) =>
    new Map(
      Object.entries(texts).map(([name, text]) => [name, new JvmSource(name, text, true, isProcessed)]),
    );
  const own = new Map([...read(files)].map(([name, source]) => [name, source.facts()]));
  expect(files[path]).toContain(from);
  const now = { own: read({ ...files, [path]: files[path].replace(from, to) }), upstream: new Map() };
  const dirty = dirtySince({ own, upstream: new Map(), classes: new Map() }, now);
  return dirty ? [...dirty].map((one) => one.path).join(' ') : 'all';
}

test.each([
  ['a body', java, 'Rate.java', 'return a', 'return -a', 'Rate.java'],
  ['a constant', java, 'Rate.java', '7', '8', 'Rate.java Shop.java Till.java'],
  ['a signature', java, 'Rate.java', 'int a', 'long a', 'Rate.java Shop.java Till.java'],
  ['a constant of a record', java, 'Shop.java', '3', '4', 'Shop.java Till.java'],
  ['a body in Kotlin', kotlin, 'a.kt', '+ 1', '- 1', 'a.kt'],
  ['an inferred type', kotlin, 'a.kt', '= 2', '= 2L', 'all'],
  ['a constant after an abstract function', kotlin, 'a.kt', '3', '4', 'all'],
  ['an inline body', kotlin, 'b.kt', '4', '5', 'all'],
  ['the name of a test', kotlin, 'CTest.kt', 'fun t', 'fun u', 'CTest.kt'],
])('after an edit of %s, all that can differ is compiled again', (_, files, path, from, to, dirty) => {
  expect(dirtyAfter(files, path, from, to)).toBe(dirty);
});

test('an annotation processor may make anything of a declaration, and nothing of a body', () => {
  expect(dirtyAfter(java, 'Door.java', '{}', '{ int size; }', true)).toBe('all');
  expect(dirtyAfter(java, 'Till.java', 'of(1)', 'of(2)', true)).toBe('Till.java');
});
