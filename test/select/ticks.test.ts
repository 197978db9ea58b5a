import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { ghostRoot } from '../../src/project/shipped.js';
import { openMapped } from './mapped-project.js';

const linkFrameworks = (root) =>
  symlinkSync(join(ghostRoot, '.cache/apps/node_modules'), join(root, 'node_modules'));
const findUnchecked = ({ events }) => events.filter(({ type }) => type === 'unchecked');
const nameUnchecked = (check) => findUnchecked(check).map(({ file, symbol }) => `${file} ${symbol}`);

const shop = {
  'pytest.ini': '[pytest]\n',
  'limits.py': 'MOST = 50\nPRINTER = "lp"\nCOMMAND = [PRINTER]\nSETTING = 1\n',
  'shop.py': `import subprocess
import limits
def total(n):
    return min(_add(n), limits.MOST)
def _add(n):
    return n + 1
def print_label(text):
    subprocess.run([*limits.COMMAND, text])
`,
  'test_shop.py': `import subprocess, sys, shop
def test_total(): assert shop.total(1) == 2
def test_process(): subprocess.run([sys.executable, "-c", "pass"])
def test_nothing(): pass
`,
};

test('a test that starts a process runs after any edit, and earns it no tick', async () => {
  const project = await openMapped(shop);
  project.edit('shop.py', 'text])', 'text + "!"])');
  const check = await project.check(['shop.py']);
  expect(check.results.map(({ name }) => name)).toEqual(['test_process']);
  expect(findUnchecked(check)).toMatchObject([
    { symbol: 'print_label', reason: expect.stringContaining('in its own process') },
  ]);
});

test('a function that its test no longer calls is unchecked', async () => {
  const project = await openMapped(shop);
  project.write('shop.py', shop['shop.py'].replace('n + 1', 'n - 1').replace('_add(n),', 'n + 1,'));
  expect(nameUnchecked(await project.check(['shop.py']))).toEqual(['shop.py _add']);
});

test('a constant is unchecked until a test runs code that uses it', async () => {
  const project = await openMapped(shop);
  project.write('limits.py', 'MOST = 60\nPRINTER = "lpr"\nCOMMAND = [PRINTER]\nSETTING = 2\n');
  expect(nameUnchecked(await project.check(['limits.py']))).toEqual(['limits.py PRINTER']);
  expect(nameUnchecked(await project.check(['limits.py']))).toEqual(['limits.py PRINTER']);
  project.write('test_limits.py', 'import limits\ndef test_it(): assert limits.COMMAND == ["lpr"]\n');
  expect(nameUnchecked(await project.check(['limits.py']))).toEqual([]);
});

test('a constant is checked by a test that reaches its user with no import, as through a URL', async () => {
  const project = await openMapped({
    'pytest.ini': '[pytest]\n',
    'limits.py': 'PAGE = 50\nPREFIX = "a"\n',
    'urls.py': 'import limits\npatterns = [limits.PREFIX]\n',
    'views.py': 'import limits\ndef show():\n    return limits.PAGE\n',
    'routes.txt': 'urls views',
    'test_site.py': `import importlib, pathlib
def test_show():
    urls, views = map(importlib.import_module, pathlib.Path("routes.txt").read_text().split())
    assert views.show() > 0
`,
  });
  project.write('limits.py', 'PAGE = 60\nPREFIX = "b"\n');
  const check = await project.check(['limits.py']);
  expect(check.results.map(({ name }) => name)).toEqual(['test_show']);
  expect(nameUnchecked(check)).toEqual([]);
});

test('an edit of a script that no test loads is unchecked', async () => {
  const project = await openMapped({ ...shop, 'daily.py': 'import shop\nshop.print_label("a")\n' });
  project.edit('daily.py', '"a"', '"b"');
  expect(findUnchecked(await project.check(['daily.py']))).toMatchObject([
    { file: 'daily.py', symbol: '', line: 2 },
  ]);
});

test('of the handlers that have no name, one whose path no test requests is unchecked', async () => {
  const routes = (word) => `import express from 'express';
export const app = express();
app.get('/orders/:id', (req, res) => res.send('${word}'));
app.get('/orders/:id/invoice', (req, res) => res.send('${word}'));
`;
  const files = {
    'package.json': '{ "type": "module", "scripts": { "test": "node --test" } }',
    'app.js': routes('old'),
    'app.test.js': `import { test } from 'node:test';
import request from 'supertest';
import { app } from './app.js';
test('order', () => request(app).get('/orders/1').expect(200));
`,
  };
  const project = await openMapped(files, linkFrameworks);
  project.write('app.js', routes('new'));
  expect(nameUnchecked(await project.check(['app.js']))).toEqual(['app.js GET /orders/:id/invoice']);
});

test('a new file is unchecked, and one that git knows to be renamed is not', async () => {
  const project = await openMapped({ ...shop, 'old.py': 'def idle():\n    return 1\n' });
  project.write('tax.py', 'def tax(total):\n    return total / 10\n');
  await execa('git', ['mv', 'old.py', 'moved.py'], { cwd: project.root });
  expect(nameUnchecked(await project.check())).toEqual(['tax.py tax']);
  expect(nameUnchecked(await project.check())).toEqual(['tax.py tax']);
});

test('a component that a test only imports is unchecked, and so is a handler that never runs', async () => {
  const script = (word) => `function leave() { alert('${word}'); }`;
  const vue = (word) =>
    `<template><b @click="leave">${word}</b></template>\n<script setup>\n${script(word)}\n</script>\n`;
  const svelte = (word) => `<script>\n${script(word)}\n</script>\n<button onclick={leave}>${word}</button>\n`;
  const components = (word) => ({
    'Shown.vue': vue(word),
    'Hidden.vue': vue(word),
    'Drawn.svelte': svelte(word),
    'Spare.svelte': svelte(word),
  });
  const files = {
    'package.json': '{ "type": "module", "scripts": { "test": "vitest run" } }',
    'vitest.config.js': `import { svelte } from '@sveltejs/vite-plugin-svelte';
import vue from '@vitejs/plugin-vue';
export default { plugins: [vue(), svelte()] };
`,
    ...components('old'),
    'routes.test.js': `import { expect, test } from 'vitest';
import Drawn from './Drawn.svelte';
import Hidden from './Hidden.vue';
import Shown from './Shown.vue';
import Spare from './Spare.svelte';
const routes = [Drawn, Hidden, Shown, Spare];
test('routes', () => expect(routes).toHaveLength(4));
`,
    'pages.test.js': `import { render } from 'svelte/server';
import { expect, test } from 'vitest';
import { h } from 'vue';
import { renderToString } from 'vue/server-renderer';
import Drawn from './Drawn.svelte';
import Shown from './Shown.vue';
test('vue', async () => expect(await renderToString(h(Shown))).toContain('<b>'));
test('svelte', () => expect(render(Drawn).body).toContain('<button>'));
`,
  };
  const project = await openMapped(files, linkFrameworks);
  project.edit('Drawn.svelte', '>old<', '>new<');
  // Quick tests may share one reading of the counters.
  expect([['svelte'], ['pages.test.js']]).toContainEqual(await project.select('Drawn.svelte'));
  for (const [file, text] of Object.entries(components('new'))) project.write(file, text);
  expect(nameUnchecked(await project.check(Object.keys(components('new')))).sort()).toEqual([
    'Drawn.svelte leave',
    'Hidden.vue Hidden',
    'Hidden.vue leave',
    'Shown.vue leave',
    'Spare.svelte Spare',
    'Spare.svelte leave',
  ]);
});
