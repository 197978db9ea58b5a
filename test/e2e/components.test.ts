import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { ghostRoot } from '../../src/project/shipped.js';
import { eventually, startClient, uriOf } from '../serve/lsp/client.js';
import { createProject, eventsOf, ghostMain } from '../support/ghost.js';
import { commitAll } from '../support/git.js';

const badge = `<template>
  <b>{{ label() }} left</b>
</template>

<script setup lang="ts">
import { clamp } from '@/clamp';
import type { Props } from './props';
const props = defineProps<Props>();
function label() {
  return String(clamp(props.stock));
}
</script>
`;

const greeting = `<script lang="ts">
  let { user } = $props();
  function greet() {
    return 'Hello ' + user.name;
  }
</script>

<p>{greet()}!</p>
`;

const clamp = 'export function clamp(n: number): number {\n  return Math.min(n, 9);\n}\n';

async function createShop(more = {}) {
  const project = await createProject({
    '.gitignore': 'node_modules\n',
    'package.json': '{ "type": "module", "scripts": { "test": "vitest run" } }',
    'ghost.toml': '[watcher]\nwrite_tests = false\n',
    'vitest.config.js': `import { svelte } from '@sveltejs/vite-plugin-svelte';
import vue from '@vitejs/plugin-vue';
export default { plugins: [vue(), svelte()], resolve: { alias: { '@': import.meta.dirname + '/src' } } };
`,
    'src/clamp.ts': clamp,
    'src/props.ts': 'export interface Props { stock: number }\n',
    'src/Badge.vue': badge,
    'src/Greeting.svelte': greeting,
    'src/Badge.test.ts': `import { expect, test } from 'vitest';
import { h } from 'vue';
import { renderToString } from 'vue/server-renderer';
import Badge from '@/Badge.vue';
test('shows the stock', async () => {
  expect(await renderToString(h(Badge, { stock: 12 }))).toBe('<b>9 left</b>');
});
`,
    'src/Greeting.test.ts': `import { render } from 'svelte/server';
import { expect, test } from 'vitest';
import Greeting from './Greeting.svelte';
test('greets', () => {
  expect(render(Greeting, { props: { user: { name: 'Ann' } } }).body).toContain('Hello Ann!');
});
`,
    ...more,
  });
  symlinkSync(join(ghostRoot, '.cache/apps/node_modules'), join(project.root, 'node_modules'));
  commitAll(project.root);
  return project;
}

const listFindings = (run) =>
  eventsOf(run, 'finding').map(({ verdict, file, line, symbol }) => `${verdict} ${file}:${line} ${symbol}`);

test('a save of a component, or of what it imports, runs its tests and is blamed where it was made', async () => {
  const project = await createShop();
  const ghost = await project.watch();
  const findingsAfter = async (file, text) => {
    await project.save(file, text);
    await ghost.next('checked', (event) => event.file === file);
    await ghost.next('idle');
    return listFindings(await project.run(['findings']));
  };

  expect(await findingsAfter('src/Badge.vue', badge.replace('left', 'gone'))).toEqual([
    'bug src/Badge.vue:2 Badge',
  ]);
  // The test never passes in between, and the blame still moves from the template to the function.
  expect(await findingsAfter('src/Badge.vue', badge.replace('props.stock', '-props.stock'))).toEqual([
    'bug src/Badge.vue:10 label',
  ]);
  expect(await findingsAfter('src/Badge.vue', `\uFEFF${badge.replaceAll('\n', '\r\n')}`)).toEqual([]);

  // Vue compiles this type into the component, which a warm runner has compiled already.
  const props = project.read('src/props.ts');
  expect(await findingsAfter('src/props.ts', props.replace('stock', 'count'))).toEqual([
    'bug src/props.ts:1 ',
  ]);
  expect(await findingsAfter('src/props.ts', props)).toEqual([]);

  await project.save('src/Badge.vue', badge.replace('label() {', 'label( {'));
  expect(await ghost.next('skipped', ({ file }) => file === 'src/Badge.vue')).toMatchObject({
    reason: expect.stringContaining('does not parse at line 10'),
    quiet: true,
  });
  expect(await findingsAfter('src/clamp.ts', clamp.replace('min', 'max'))).toEqual([
    'bug src/clamp.ts:2 clamp',
  ]);
});

test('a review, an editor and an agent all hear of an error in a component', async () => {
  const project = await createShop();
  const file = join(project.root, 'src/Greeting.svelte');
  await project.save('src/Greeting.svelte', greeting.replace('user.name', 'user.profile.name'));

  const review = await project.run(['check', '--since', 'HEAD']);
  expect([review.code, listFindings(review)]).toEqual([1, ['bug src/Greeting.svelte:4 greet']]);

  const edit = { hook_event_name: 'PostToolUse', tool_name: 'Edit', tool_input: { file_path: file } };
  const input = JSON.stringify({ ...edit, cwd: project.root, session_id: 'one' });
  const hook = await execa(ghostMain, ['hook'], {
    cwd: project.root,
    input,
    reject: false,
    all: true,
  });
  expect(hook.all).toContain('src/Greeting.svelte:4');

  const client = await startClient({ rootPath: project.root });
  await client.saved(uriOf(file));
  await eventually(() => client.diagnostics(uriOf(file))).toMatchObject([{ range: { start: { line: 3 } } }]);
  expect(await client.lenses(uriOf(file))).toMatchObject([{ command: { title: '1 test' } }]);
  expect(await client.actions(uriOf(file), 0)).toEqual([]);
});

test('what only a compiler can load gets no tests and no coverage, but a file that imports it does', async () => {
  const project = await createShop({
    'src/count.svelte.ts': 'export function count(n: number) {\n  const now = $state(n);\n  return now;\n}\n',
    'src/uses-runes.ts':
      "import { count } from './count.svelte';\nexport const one = (n: number) => count(n);\n",
    'src/pick.ts':
      "import Badge from './Badge.vue';\nexport const pick = (on: boolean) => (on ? Badge : 0);\n",
    'src/lazy.ts': "export const load = async () => (await import('./Badge.vue')).default;\n",
  });
  const scan = await project.run(['scan']);
  expect(
    eventsOf(scan, 'gap')
      .map(({ symbol }) => symbol)
      .sort(),
  ).toEqual(['load', 'one', 'pick']);
  expect(eventsOf(scan, 'coverage')[0].notes).toEqual([
    'Coverage is from a run of 2 tests.',
    expect.stringContaining('leaves out 3 files'),
  ]);

  const run = await project.run(['generate', 'src/Badge.vue', 'src/count.svelte.ts', 'src/uses-runes.ts']);
  expect([run.code, listFindings(run)]).toEqual([0, []]);
  expect(Object.fromEntries(eventsOf(run, 'skipped').map(({ file, reason }) => [file, reason]))).toEqual({
    'src/Badge.vue': expect.stringContaining('writes no tests'),
    'src/count.svelte.ts': expect.stringContaining('writes no tests'),
  });
  expect(project.read('src/uses-runes.ghost.test.ts')).toContain('expect(one(5)).toBe(5);');
});
