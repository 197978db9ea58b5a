import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openIndex } from '../../src/analyse/code-index.js';
import { rememberGood } from '../../src/findings/record-findings.js';
import { recallArrivals } from '../../src/findings/returns/arrivals.js';
import { noteVersions } from '../../src/judge/baseline/good-versions.js';
import { readVersions } from '../../src/judge/baseline/versions.js';
import { projectOf, writeFiles } from '../support/folder.js';
import { commitAll } from '../support/git.js';

const net = (factor, name = 'net') => `def ${name}(x):\n    return round(x * ${factor})\n`;
const other = 'def other(a, b):\n    return [a]\n';

function createCommitted(files) {
  const project = projectOf({ '.gitignore': '.ghost/\n', ...files });
  const { root } = project;
  commitAll(root);
  return {
    root,
    /** Gives the text of the versions that are put in place. `null` deletes a file. */
    async save(edits, { isGood = false } = {}) {
      for (const [file, text] of Object.entries(edits)) {
        if (text === null) rmSync(join(root, file));
        else writeFiles(root, { [file]: text });
      }
      const index = await openIndex(project);
      const changed = Object.keys(edits);
      const present = changed.filter((file) => existsSync(join(root, file)));
      const versions = await recallArrivals(root, index, changed, await readVersions(root, index, present));
      if (isGood)
        await rememberGood(root, new Map(present.map((file) => [file, readFileSync(join(root, file))])));
      return Object.fromEntries([...versions].map(([file, { text }]) => [file, text.trim()]));
    },
  };
}

test.each([
  ['moved', { 'a.py': other, 'b.py': net(3) }, { 'b.py': net(2).trim() }],
  ['moved with its file', { 'a.py': null, 'b.py': net(3) }, { 'b.py': net(2).trim() }],
  [
    'moved beside a new one',
    { 'a.py': other, 'b.py': `${net(3)}def new():\n    return 1\n` },
    { 'b.py': net(2).trim() },
  ],
  ['renamed', { 'a.py': net(3, 'gross') + other }, { 'a.py': (net(2) + net(2, 'gross') + other).trim() }],
  [
    'replaced by an unlike one',
    { 'a.py': `def size(x):\n    assert x\n    return len(x.items) + 1\n${other}` },
    {},
  ],
  ['replaced by two like ones', { 'a.py': net(3, 'one') + net(4, 'two') + other }, {}],
  ['copied', { 'b.py': net(3) }, {}],
])('the earlier version of a function that was %s', async (_, edits, expected) => {
  const { save } = createCommitted({ 'a.py': net(2) + other });
  expect(await save(edits)).toEqual(expected);
});

test('a function that is cut as another arrives stays in the earlier version', async () => {
  const { save } = createCommitted({ 'a.py': net(2), 'b.py': other });
  expect(await save({ 'a.py': '', 'b.py': net(3) })).toEqual({ 'b.py': (other + net(2)).trim() });
});

test('a function that is cut first comes with its last good edit', async () => {
  const { save } = createCommitted({ 'a.py': net(2) + other });
  await save({ 'a.py': net(5) + other }, { isGood: true });
  await save({ 'a.py': other }, { isGood: true });
  expect(await save({ 'b.py': net(3) })).toEqual({ 'b.py': net(5).trim() });
});

test('a copy is compared once its original goes, and only once', async () => {
  const { save } = createCommitted({ 'a.py': net(2) });
  await save({ 'b.py': net(3) }, { isGood: true });
  expect(await save({ 'a.py': null })).toEqual({ 'b.py': net(2).trim() });
  await save({ 'b.py': net(3) }, { isGood: true });
  expect(await save({ 'b.py': net(3) + other })).toEqual({});
});

test("it brings its constants and helpers, and takes today's name, export and line ends", async () => {
  const half = 'const half = (n: number) => n / 2;';
  const fee = (name, rest) => `function ${name}(n: number) { return ${rest} * RATE || 'fee'; }`;
  const { save } = createCommitted({ 'a.ts': `const RATE = 2;\n${half}\n${fee('fee', 'half(n)')}\n` });
  const versions = await save({
    'a.ts': '',
    'b.ts': `\uFEFFexport const RATE = 3;\r\nexport ${fee('charge', '(n)')}\r\n`,
  });
  expect(versions['b.ts'].split(/\r?\n/)).toEqual([
    'export const RATE = 2;',
    half,
    fee('fee', 'half(n)'),
    `export ${fee('charge', 'half(n)')}`,
  ]);
});

test('a renamed method stays in its class', async () => {
  const method = (name, factor) => `    def ${name}(self, x):\n        return round(x * ${factor})\n`;
  const { save } = createCommitted({ 'a.py': `class Cart:\n${method('net', 2)}` });
  expect(await save({ 'a.py': `class Cart:\n${method('gross', 3)}` })).toEqual({
    'a.py': `class Cart:\n${method('net', 2)}${method('gross', 2)}`.trim(),
  });
});

test('a function that was committed while its file was not good is compared with that commit', async () => {
  const { root, save } = createCommitted({ 'a.py': other });
  await save({ 'a.py': other }, { isGood: true });
  const slipped = other.replace('[a]', '[b]');
  await save({ 'a.py': slipped + net(2) });
  await noteVersions(root, new Map([['a.py', Buffer.from(slipped + net(2))]]));
  commitAll(root);
  expect(await save({ 'a.py': slipped + net(3) })).toEqual({ 'a.py': (other + net(2)).trim() });
});
