import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { values } from '../../../src/languages/python/values/index.js';

const scope = { signatures: [], find() {}, qualify: (name) => name };

test('any text is written so that Python reads it as itself', () => {
  const unit = fc.oneof(fc.string({ unit: 'binary', maxLength: 1 }), fc.constantFrom('"', "'", '\\', '\n'));
  const texts = fc.sample(fc.string({ unit }), { seed: 1, numRuns: 100 });
  const list = { kind: 'list', form: 'list', items: texts.map((value) => ({ kind: 'string', value })) };
  const input = `import json\nprint(json.dumps(${values.write(list)}))`;
  expect(JSON.parse(execFileSync('python3', ['-'], { input }).toString())).toEqual(texts);
  expect(values.readValue(values.write(list))).toEqual(list);
});

test.each(['(1,)', '{1, 2}', '{"a": [None, True]}', '-2.0', 'b"\\x00a"', '()'])('%s reads back', (text) => {
  expect(values.write(values.readValue(text))).toBe(text);
});

test.each([
  ['typing.Optional["int"]', { kind: 'union', options: [{ form: 'integer' }, { kind: 'choice' }] }],
  ['tuple[str, ...]', { kind: 'list', form: 'tuple', item: { kind: 'string' } }],
  ['dict[str, set[int]]', { kind: 'map', value: { kind: 'list', form: 'set' } }],
  ['Annotated[int, Field(gt=0)]', { form: 'integer' }],
  ['Literal[-1, "a"]', { kind: 'choice', values: [{ value: -1 }, { value: 'a' }] }],
  ['Callable[[str, int], bool]', { kind: 'function', parameters: [{}, {}], returns: { kind: 'boolean' } }],
  ['list of str, optional', { kind: 'list', item: { kind: 'string' } }],
  ['np.ndarray', { kind: 'opaque', name: 'np.ndarray' }],
])('reads the type %s', (type, shape) => {
  expect(values.readType(type, scope)).toMatchObject(shape);
});

test('uses keywords where they help, and never before a slash', () => {
  const given = [
    { name: 'text', kind: 'positional', value: { kind: 'string', value: 'a' } },
    { name: 'strict', kind: 'positional', value: { kind: 'boolean', value: true } },
  ];
  expect(values.writeCall({ signature: 'def f(text, strict)' }, 'f', given)).toBe('f("a", strict=True)');
  expect(values.writeCall({ signature: 'def f(text, strict, /)' }, 'f', given)).toBe('f("a", True)');
});

test('names another module from the same import root', () => {
  expect(values.writeModule('src/shop/model/__init__.py', 'src/shop/cart.py', { module: 'shop.cart' })).toBe(
    'shop.model',
  );
  expect(values.writeModule('tools/other.py', 'src/shop/cart.py', { module: 'shop.cart' })).toBeUndefined();
});
