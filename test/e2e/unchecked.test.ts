import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ghostRoot } from '../../src/project/shipped.js';
import { eventually, startClient, uriOf } from '../serve/lsp/client.js';
import { connect } from '../serve/mcp-client.js';
import { createProject, eventsOf } from '../support/ghost.js';
import { commitAll } from '../support/git.js';

const shop = ({ tool = 'lp', factor = 'n * 2', more = '' } = {}) => `import subprocess


def total(n):
    return n + 1


def double(n: int) -> int:
    return ${factor}


def print_label(text):
    subprocess.run(["${tool}", text])


def pad(text${more}):
    return text + " "
`;
const testOf = (name) => `import shop\n\n\ndef test_it():\n    assert shop.${name}\n`;

test('an edit that nothing ran or compared gets no tick anywhere, until a test runs it', async () => {
  const project = await createProject({
    'pytest.ini': '[pytest]\npythonpath = .\n',
    'shop.py': shop(),
    'test_shop.py': testOf('total(1) == 2'),
  });
  commitAll(project.root);
  await project.save('shop.py', shop({ tool: 'lpr', factor: 'n + n', more: ', width' }));
  const text = async (...args) => (await project.run(args, { json: false })).stdout;

  const first = await project.run(['check', '--strict']);
  expect([first.code, eventsOf(first, 'checked')]).toMatchObject([2, [{ passed: 1, unchecked: 2 }]]);
  expect(eventsOf(first, 'unchecked')).toMatchObject([
    { symbol: 'print_label', line: 12, reason: expect.stringMatching(/runs other programs\.\nAdd a test/) },
    { symbol: 'pad', reason: expect.stringContaining('its parameters changed') },
  ]);

  const second = await text('check');
  expect(second).toContain('! shop.py  1 passed, 2 symbols unchecked');
  expect(second).not.toContain('✓');

  const client = await startClient({ rootUri: uriOf(project.root) });
  const uri = uriOf(join(project.root, 'shop.py'));
  await client.open(uri, project.read('shop.py'));
  await eventually(() => client.diagnostics(uri)?.length).toBe(2);
  const [diagnostic] = client.diagnostics(uri);
  await client.hangUp();
  const formats = ['sarif', 'junit', 'github'];
  const shown = await Promise.all([
    second,
    diagnostic.message,
    text('findings'),
    (await connect(project.root)).call('list_findings'),
    ...formats.map((format) => text('report', '--format', format)),
  ]);
  for (const one of shown) expect(one).toMatch(/^(?=.*print_label)(?=.*other programs)(?=.*Add a test)/s);

  await project.save('test_pad.py', testOf('pad("a", 1) == "a "'));
  expect(eventsOf(await project.run(['check']), 'unchecked')).toMatchObject([{ symbol: 'print_label' }]);
  commitAll(project.root);
  expect((await project.run(['check', '--strict'])).code).toBe(0);
});

test('under watch, the counts wait for an edit that no test runs, and a saved manifest is checked', async () => {
  const manifest = (options) => `[tool.pytest.ini_options]\npythonpath = ["."]\n${options}`;
  const project = await createProject({
    'pyproject.toml': manifest(''),
    'shop.py': shop(),
    'paper.py': 'SIZE = "A4"\n',
    'printer.py': 'import os, paper\ndef feed():\n    os.system(paper.SIZE)\n',
    'test_shop.py': `import printer, warnings\n${testOf('total(1) == 2')}    warnings.warn("old")\n`,
  });
  commitAll(project.root);
  const ghost = await project.watch();

  await project.save('pyproject.toml', manifest('filterwarnings = ["error"]\n'));
  expect(await ghost.next('finding')).toMatchObject({ verdict: 'bug', file: 'pyproject.toml' });
  await project.save('pyproject.toml', manifest(''));
  expect(await ghost.next('resolved')).toMatchObject({ how: 'fixed' });

  await project.save('shop.py', shop({ tool: 'lpr' }));
  expect(await ghost.next('checked', ({ file }) => file === 'shop.py')).toMatchObject({ unchecked: 1 });
  expect(await ghost.next('unchecked')).toMatchObject({ symbol: 'print_label' });

  await project.save('paper.py', 'SIZE = "A5"\n');
  expect(await ghost.next('checked', ({ file }) => file === 'paper.py')).toMatchObject({
    passed: 1,
    unchecked: 1,
  });
});

test('under watch, the counts do not wait for a caller of the edit that no test runs', async () => {
  const source = (sum) =>
    `def total(n: int):\n    return ${sum}\n\n\ndef show(n: int):\n    return str(total(n))\n`;
  const project = await createProject({
    'pytest.ini': '[pytest]\npythonpath = .\n',
    'shop.py': source('n + 1'),
    'test_shop.py': testOf('total(1) == 2'),
  });
  commitAll(project.root);
  const ghost = await project.watch();

  await project.save('shop.py', source('abs(n) + 1'));
  await ghost.next('finding');
  const answers = ghost.events.filter(({ type }) => ['checked', 'finding'].includes(type));
  expect(answers.slice(0, 2)).toMatchObject([{ type: 'checked', passed: 1 }, { verdict: 'changed' }]);
});

test('a broken component that no test renders is unchecked, and one that a test renders is not', async () => {
  const parts = (label, count) => `import { title } from 'virtual:title';
export function Label({ text }) {
  return <b title={title}>{${label}}</b>;
}
export function Count({ items }) {
  return <i>{${count}}</i>;
}
`;
  const project = await createProject({
    '.gitignore': 'node_modules\n',
    'package.json': '{ "type": "module", "scripts": { "test": "vitest run" } }',
    'tsconfig.json': '{ "compilerOptions": { "jsx": "react-jsx" } }',
    'vitest.config.js': `const own = (id) => id === 'virtual:title';
export default { plugins: [{ name: 'title', resolveId: (id) => (own(id) ? id : null), load: (id) => (own(id) ? 'export const title = 1' : null) }] };`,
    'parts.tsx': parts('text', 'items.length'),
    'parts.test.tsx': `import { renderToString } from 'react-dom/server';
import { expect, test } from 'vitest';
import { Count, Label } from './parts';
test('label', () => expect(renderToString(<Label text="a" />)).toContain('>a<'));
test.skip('count', () => renderToString(<Count items={[]} />));
`,
  });
  symlinkSync(join(ghostRoot, '.cache/apps/node_modules'), join(project.root, 'node_modules'));
  commitAll(project.root);
  await project.save('parts.tsx', parts('text.trim()', 'items.size()'));
  const run = await project.run(['check', 'parts.tsx']);
  expect(eventsOf(run, 'unchecked')).toMatchObject([{ file: 'parts.tsx', symbol: 'Count' }]);
  expect(eventsOf(run, 'checked')).toMatchObject([{ passed: 1, unchecked: 1 }]);
});

test('under --since, a new file and a component that no test loads are unchecked', async () => {
  const badge = (text) => `<template><b>${text}</b></template>\n`;
  const project = await createProject({
    '.gitignore': 'node_modules\n',
    'package.json': '{"type":"module","scripts":{"test":"node --test"}}',
    'src/Badge.vue': badge('new'),
    'test/true.test.js': "import { test } from 'node:test';\ntest('true', () => {});\n",
  });
  commitAll(project.root);
  await project.save('src/Badge.vue', badge('old'));
  await project.save('src/tax.js', 'export function tax(total) { return total / 10; }\n');
  const run = await project.run(['check', '--since', 'HEAD', '--strict']);
  const names = eventsOf(run, 'unchecked').map(({ file, symbol }) => `${file} ${symbol}`);
  expect([run.code, names.sort()]).toEqual([2, ['src/Badge.vue Badge', 'src/tax.js tax']]);
});
