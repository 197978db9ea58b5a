import { createRequire } from 'node:module';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { diffFiles } from '../../../../src/graph/diff.js';
import { analysis } from '../../../../src/languages/javascript/analysis/index.js';
import { findComments } from '../../../../src/languages/javascript/comments.js';
import { readLayout } from '../../../../src/languages/javascript/syntax.js';
import { ghostRoot } from '../../../../src/project/shipped.js';

const requireFromApps = createRequire(join(ghostRoot, '.cache/apps/'));

function modelOf(path, text) {
  const parsed = analysis.parse(path, text);
  expect(parsed).toMatchObject({ status: 'parsed' });
  return parsed.model;
}

const listSymbols = ({ symbols }) => symbols.map(({ name, span }) => `${name}:${span.line}`);
const listImports = ({ imports }) => imports.map(({ specifier, line }) => `${specifier}:${line}`);
const listUses = ({ uses }) => uses.map(({ path, means, line }) => `${means ?? path.join('.')}:${line}`);

function findEdited(path, text, from, to) {
  expect(text).toContain(from);
  const diff = diffFiles(modelOf(path, text), modelOf(path, text.replace(from, to)));
  return diff.codeChanged.map(({ name }) => name);
}

describe("finds the scripts that the framework's own compiler finds", () => {
  const listScripts = (path, text) =>
    readLayout(path, text).scripts.map(({ start, end }) => text.slice(start, end));

  test.each([
    '<script setup lang="ts" generic="T extends A<B>">a()</script><script lang=\'ts\'>b()</script >',
    '<!-- <script>no()</script> -->\r\n<script\r\n  setup\r\n>a("<script>")</script>',
    '<template><p title="</template><script>">{{ "</template><script>no()</script>" }}</p></template><script>a()</script>',
    '<template><template v-if="a > b"><i/></template><template #b /><!-- </template> --></template><script>a()</script>',
    '<template><code v-pre>{{</code> a < b</template><script>a({ b: {}})</script>',
    '<template lang="pug">p <template> {{</template><script>a()</script>',
    '<docs><script>no()</script></docs><style>a::after { content: "<script>" }</style><script>a()</script>',
    '<template><p>No script</p></template>',
  ])('Vue: %s', (text) => {
    const { descriptor, errors } = requireFromApps('vue/compiler-sfc').parse(text);
    const blocks = [descriptor.scriptSetup, descriptor.script].filter(Boolean);
    expect(errors).toEqual([]);
    expect(listScripts('A.vue', text)).toEqual(blocks.map(({ content }) => content));
  });

  test.each([
    '<script module>a()</script><script lang="ts" generics="T extends A<{ b: 1 }>">b()</script>',
    '<script context="module">a()</script><!-- <script>no()</script> -->',
    '<svelte:head><script src="https://example.test/a.js"></script></svelte:head><script>a()</script>',
    '<div><br><script>no()</script></div>{#if a}<script>no()</script>{/if}<script>a()</script>',
    "{@html `<script>${a}</script>`}<p>It's {'}<script>'}</p><script>a()</script>",
    '<a onclick={() => a > b} title="{a ? "<script>" : b}" {...c}>{d.replace(/"/g, "}")}</a><script>a()</script>',
    '<ul><li>a<li>b</ul><style>a { color: red }</style><script>a()</script>',
    '<p>No script</p>',
  ])('Svelte: %s', (text) => {
    const tree = requireFromApps('svelte/compiler').parse(text, { modern: true });
    const blocks = [tree.module, tree.instance].filter(Boolean);
    expect(listScripts('A.svelte', text)).toEqual(
      blocks.map(({ content }) => text.slice(content.start, content.end)),
    );
  });
});

const basket = `<template>
  <basket-line v-for="line in lines" @click="remove(line)" />
  <AppLink>The total is {{ format(total) }}</AppLink>
</template>
<script lang="ts">
export function isEmpty(lines: number[]) { return lines.length === 0 } // shared</script><script setup lang="ts">
import { computed } from 'vue'
import BasketLine from './BasketLine.vue'
import { format } from './money'
const lines = <number[]>[1, 2]
const total = computed(() => lines.reduce((sum, line) => sum + line, 0))
const first = computed({ get: () => lines[0], set(line) { lines[0] = line } })
function remove(line: number) { lines.splice(line, 1) }
</script>
<style>p { color: red }</style>
`;

test.each([
  ['LF', basket],
  ['CRLF', basket.replaceAll('\n', '\r\n')],
])('gives the imports, symbols and uses of a component their own lines, with %s', (_, text) => {
  const model = modelOf('src/shop-basket.vue', text);
  expect(listSymbols(model)).toEqual([
    ...['ShopBasket:1', 'isEmpty:6', 'total:11', 'first.get:12', 'first.set:12', 'remove:13'],
  ]);
  expect(listImports(model)).toEqual(['vue:7', './BasketLine.vue:8', './money:9', '#components/AppLink:3']);
  expect(listUses(model.symbols[0])).toEqual(
    expect.arrayContaining(['BasketLine:2', 'lines:2', 'remove:2', 'AppLink:3', 'format:3', 'total:3']),
  );
  expect(model.codeHash).toBe(modelOf('src/shop-basket.vue', basket).codeHash);
  expect(model.symbols.filter(({ access }) => access)).toEqual([]);
  expect(findComments('a.vue', text).map(({ start, end }) => text.slice(start, end))).toEqual(['// shared']);
});

test.each([
  ['The total', 'The sum', ['Basket']],
  ['color: red', 'color: blue', ['Basket']],
  ['[1, 2]', '[1, 3]', ['Basket']],
  ['sum + line', 'sum - line', ['total']],
  ['line, 1', 'line, 2', ['remove']],
  ['function remove', '// Why\nfunction  remove', []],
])('takes "%s" to "%s" for an edit of %j', (from, to, edited) => {
  expect(findEdited('Basket.vue', basket, from, to)).toEqual(edited);
});

test.each([
  ['', ''],
  ['defineComponent(', ')'],
])('reads the Options API in "%s…%s" as methods of the component', (opening, closing) => {
  const text = `<template><b @click="add">{{ double }}</b></template>
<script>
export default ${opening}{
  props: { step: { default: 1 } },
  data: () => ({ count: 0 }),
  computed: { double() { return this.count * 2 } },
  watch: { 'user.name': { handler() { this.add() } } },
  methods: { ...shared, add() { this.count += this.step } },
}${closing}
</script>`;
  const model = modelOf('Counter.vue', text);
  expect(listSymbols(model)).toEqual([
    ...['Counter:1', 'Counter.data:5', 'Counter.double:6', 'Counter.watch.user·name.handler:7'],
    'Counter.add:8',
  ]);
  expect(listUses(model.symbols[0])).toEqual(expect.arrayContaining(['Counter.add:1', 'Counter.double:1']));
  expect(listUses(model.symbols[3])).toEqual(['Counter.add:7']);
  expect(findEdited('Counter.vue', text, '+=', '-=')).toEqual(['Counter.add']);
  expect(findEdited('Counter.vue', text, 'default: 1', 'default: 2')).toEqual(['Counter']);
});

test('reads a Svelte component, with its stores, its actions and the imports in its template', () => {
  const model = modelOf(
    'src/routes/+page.svelte',
    `<script>
  import { cart, tooltip } from '$lib/cart.js';
  let total = $derived.by(() => $cart.length);
</script>
<p use:tooltip>{total} of {$cart.limit}</p>
{#await import('./Chart.svelte') then { default: Chart }}<Chart />{/await}`,
  );
  expect(listSymbols(model)).toEqual(['Page:1', 'total:3']);
  expect(listImports(model)).toEqual(['$lib/cart.js:2', './Chart.svelte:6']);
  expect(listUses(model.symbols[0])).toEqual(['tooltip:5', 'total:5', 'cart.limit:5']);
});

test('takes a script in another file for an import, and keeps the name of a class component', () => {
  expect(listImports(modelOf('A.vue', '<template><p /></template>\n<script src="./a.ts" />'))).toEqual([
    './a.ts:2',
  ]);
  expect(listSymbols(modelOf('A.vue', '<script>export default class A { b() {} }</script>'))).toEqual([
    ...['A~template:1', 'A:1', 'A.b:1'],
  ]);
  expect(listSymbols(modelOf('Empty.svelte', ''))).toEqual(['Empty:1']);
});

test.each([
  ['A.vue', '<template><p /></template>\n<script>\nfunction a() {\n</script>\n<style>\n</style>', 4],
  ['A.vue', '<template><p /></template>\n<script setup>\nconst a = 1', 2],
  ['A.vue', '<script>a()</script>\n<template><p />', 2],
  ['A.svelte', '<script module>\nconst a =</script>\n<script>b()</script>', 2],
])('a half-typed %s does not parse: %j', (path, text, line) => {
  expect(analysis.parse(path, text)).toMatchObject({ status: 'broken', line });
  expect(analysis.skim(path, text)).toMatchObject({ status: 'broken', line });
});
