import { expect, test } from 'vitest';
import { findReadLanguage } from '../../src/languages/registry.js';
import { findEditedFunctions } from '../../src/select/map/edited-functions.js';

const texts = {
  'cart.ts': `import { round } from './money.js';
const limit = 50;
const seen = new Map();
export function tax(total: number) { return round(total / 10); }
export const label = (total: number) => 'EUR ' + total;
export function lookUp(id: string) { return seen.get(id) ?? 0; }
export class Cart { size = 1; count() { return 2; } }
export const api = { fetch() { return 3; } };
`,
  'Cart.vue': `<template><b @click="clear">Cart</b></template>
<script setup>
defineProps(['size']);
function clear() { return 1; }
</script>
<i18n>{ "en": "Basket" }</i18n>
`,
  'cart.py': `LIMIT = 50

def tax(total, rate=10):
    """A tenth."""
    return round(total / rate)

class Cart:
    def count(self):
        return 2
`,
};

test.each([
  ['a body', 'cart.ts', [['/ 10', '/ 20']], ['tax']],
  ['the body of an arrow', 'cart.ts', [['EUR', 'USD']], ['label']],
  ['a method', 'cart.ts', [['return 2', 'return 4']], ['Cart.count']],
  ['a comment alone', 'cart.ts', [['const limit', '// Why\nconst limit']], []],
  [
    'a body and a comment',
    'cart.ts',
    [
      ['/ 10', '/ 20'],
      ['const limit', '// Why\nconst limit'],
    ],
    ['tax'],
  ],
  [
    'a body with a new helper',
    'cart.ts',
    [
      ['total / 10', 'tenth(total)'],
      ['export class', '/** One of ten. */\nfunction tenth(n: number) { return n / 10; }\nexport class'],
    ],
    ['tax'],
  ],
  ['a new export', 'cart.ts', [['export class', 'export function tenth() {}\nexport class']], undefined],
  ['a constant', 'cart.ts', [['50', '60']], undefined],
  ['a field', 'cart.ts', [['size = 1', 'size = 2']], undefined],
  ['a signature', 'cart.ts', [['tax(total: number)', 'tax(total = 1)']], undefined],
  ['an import', 'cart.ts', [['./money', './coins']], undefined],
  ['a function with a store', 'cart.ts', [['?? 0', '?? 1']], undefined],
  ['the markup of a component', 'Cart.vue', [['>Cart<', '>Bag<']], ['Cart']],
  ['a function in a component', 'Cart.vue', [['return 1', 'return 2']], ['clear']],
  ['a tag that a plugin imports', 'Cart.vue', [['>Cart<', '><PriceTag /><']], undefined],
  ['the props of a component', 'Cart.vue', [['size', 'count']], undefined],
  ['the translations in a component', 'Cart.vue', [['Basket', 'Bag']], undefined],
  ['a Python body', 'cart.py', [['total / rate', 'total // rate']], ['tax']],
  [
    'a Python helper',
    'cart.py',
    [
      ['total / rate', '_part(total)'],
      ['class Cart', 'def _part(n):\n    return n\n\nclass Cart'],
    ],
    ['tax'],
  ],
  [
    'a helper that a decorator registers',
    'cart.py',
    [['class Cart', '@on("start")\ndef _start(): pass\n\nclass Cart']],
    undefined,
  ],
  ['a default', 'cart.py', [['rate=10', 'rate=20']], undefined],
  ['a docstring', 'cart.py', [['A tenth', 'A part']], undefined],
  ['a new method', 'cart.py', [['    def count', '    def _other(self): pass\n    def count']], undefined],
  ['a body that becomes a generator', 'cart.py', [['return 2', 'yield 2']], undefined],
])('%s', async (_what, path, edits, expected) => {
  const analysis = await findReadLanguage(path).analysis();
  const parse = (text) => ({ model: analysis.parse(path, text).model, text });
  const after = edits.reduce((text, [from, to]) => text.replace(from, to), texts[path]);
  const edited = findEditedFunctions(parse(texts[path]), parse(after), analysis);
  expect(edited?.map(({ name }) => name)).toEqual(expected);
});
