import fc from 'fast-check';
import { expect, test } from 'vitest';
import { values } from '../../../src/languages/javascript/values/index.js';

const scope = { signatures: ['function f<K extends string>(key: K)'], find() {}, qualify: (name) => name };

test('any text is written so that it evaluates, and reads back, as itself', () => {
  const unit = fc.oneof(fc.string({ unit: 'binary', maxLength: 1 }), fc.constantFrom('"', "'", '\\', '\n'));
  const roundTrip = fc.property(fc.string({ unit }), (value) => {
    const written = values.write({ kind: 'string', value });
    expect(new Function(`return ${written}`)()).toBe(value);
    expect(values.readValue(written)).toEqual({ kind: 'string', value });
  });
  fc.assert(roundTrip, { seed: 1 });
});

test.each([
  ['Array.<number>', { kind: 'list', item: { kind: 'number' } }],
  ['?string', { kind: 'union', options: [{ kind: 'string' }, { values: [{ kind: 'nothing' }] }] }],
  ['number=', { kind: 'number' }],
  ['*', { kind: 'unknown' }],
  ['readonly K[]', { kind: 'list', item: { kind: 'string' } }],
  ['[x: number, y: string]', { kind: 'tuple', items: [{ kind: 'number' }, { kind: 'string' }] }],
  ["Record<'a' | 'b', boolean>", { kind: 'record', slots: [{ name: 'a' }, { name: 'b' }] }],
  ["Partial<Omit<{ a: 1; b: 2 }, 'a'>>", { kind: 'record', slots: [{ name: 'b', optional: true }] }],
  ['(id: string) => Promise<number>', { kind: 'function', async: true, returns: { kind: 'number' } }],
  ['Socket | string', { kind: 'string' }],
  ['Socket', { kind: 'opaque', name: 'Socket' }],
])('reads the type %s', (type, shape) => {
  expect(values.readType(type, scope)).toMatchObject(shape);
});

test('reads the arguments of an example, through its variables', () => {
  expect(values.readCalls('const low = -1;\nmath.clamp(low, other)')).toEqual([
    { name: 'clamp', arguments: [{ value: { kind: 'number', value: -1 } }, { value: undefined }] },
  ]);
});

test.each([
  ['../src/a.js', '../src/model/b.js'],
  ['../src/a.ts', '../src/model/b.ts'],
  ['../src/a', '../src/model/b'],
])('imports another file in the style of %s', (module, expected) => {
  const placement = { testFile: 'test/a.ghost.test.ts', module };
  expect(values.writeModule('src/model/b.ts', 'src/a.ts', placement)).toBe(expected);
});

test('never names a variable with a reserved word', () => {
  const names = ['class', 'package', 'test', 'cart'].map((word) => values.writeName([word]));
  expect(names).toEqual(['subject', 'subject', 'subject', 'cart']);
});
