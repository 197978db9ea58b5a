import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openIndex } from '../../src/analyse/code-index.js';
import { rememberGood } from '../../src/findings/record-findings.js';
import { recallSymbols } from '../../src/findings/returns/recall.js';
import { readGoodVersions } from '../../src/judge/baseline/good-versions.js';
import { findFirstDrafts } from '../../src/judge/first-drafts.js';
import { decode } from '../../src/project/decode.js';
import * as uncommitted from '../../src/project/uncommitted.js';
import { readAway } from '../../src/state/away.js';
import { projectOf, writeFiles } from '../support/folder.js';
import { commitAll, git } from '../support/git.js';

const net = (factor) => `def net(x):\n    return x * ${factor}\n\n\n`;
const tax = (rate) => `def tax(x):\n    return x * ${rate}\n\n\n`;

/** A file whose first version is good. */
async function createFile(text, { file = 'calc.py', isCommitted = true, encode = (each) => each } = {}) {
  const project = projectOf({ [file]: encode(text) });
  const { root } = project;
  if (isCommitted) commitAll(root);
  const saveGood = async (next) => {
    writeFiles(root, { [file]: encode(next) });
    await rememberGood(root, new Map([[file, readFileSync(join(root, file))]]));
  };
  await saveGood(text);
  return {
    root,
    saveGood,
    async listDrafts() {
      const index = await openIndex(project);
      return (await findFirstDrafts(root, index, index.graph.file(file).symbols)).map(({ name }) => name);
    },
    /** Saves, and gives what that is compared with. */
    async baselineFor(next) {
      writeFiles(root, { [file]: encode(next) });
      const index = await openIndex(project);
      for (const record of await readAway(root, [file])) await recallSymbols(root, index, record);
      return decode((await readGoodVersions(root, index, [file])).get(file)).text;
    },
  };
}

test.each([
  ['cut', ''],
  ['commented out', '# def net(x):\n#     return x * 2\n'],
  ['a stub', 'def net(x):\n    pass\n'],
  ['half named', 'def ne(x):\n    return x * 2\n'],
  ['without its parameter', 'def net():\n    return 0\n'],
])('a function that was %s is compared with what it was', async (_, meanwhile) => {
  const { saveGood, baselineFor } = await createFile(net(2) + tax(1), { isCommitted: false });
  await saveGood(meanwhile + tax(1));
  expect(await baselineFor(net(3) + tax(1))).toBe(net(2) + tax(1));
});

test.each([
  ['UTF-8', (text) => text],
  ['CRLF and a byte-order mark', (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`],
  ['UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['Windows-1252', (text) => Buffer.from(text, 'latin1')],
])('what became good meanwhile stays so, and what the same save edits does not, in %s', async (_, encode) => {
  const label = (text) => `LABEL = "${text}"\n`;
  const { saveGood, baselineFor } = await createFile(label('é') + net(2) + tax(1), { encode });
  await saveGood(tax(5));
  expect(await baselineFor(label('è') + net(3) + tax(6))).toBe(label('é') + net(2) + tax(5));
});

test('a method and an export come back, each as it left', async () => {
  const cart = (method) => `export class Cart {\n  size() { return 0; }\n${method}}\n`;
  const total = (value) => `  total() { return ${value}; }\n`;
  const fee = (value) => `function fee() { return ${value}; }\n`;
  const { saveGood, baselineFor } = await createFile(`${cart(total(1))}export ${fee(1)}`, {
    file: 'cart.ts',
  });
  await saveGood(`${cart('')}export ${fee(2)}`);
  await saveGood(cart('') + fee(3));
  expect(await baselineFor(`${cart(total(9))}export ${fee(9)}`)).toBe(`${cart(total(1))}export ${fee(2)}`);
});

test('it is compared with its accepted version, and after a commit of its removal only with the same parameters', async () => {
  const { root, saveGood, baselineFor } = await createFile(net(2) + tax(1));
  await saveGood(net(4) + tax(1));
  await saveGood(tax(1));
  commitAll(root);
  expect(await baselineFor(`def net(host, port):\n    return host\n${tax(1)}`)).toBe(tax(1));
  expect(await baselineFor(net(3) + tax(1))).toBe(net(4) + tax(1));
});

test('a function of another branch is a first draft here, and is still remembered there', async () => {
  const { root, saveGood, baselineFor, listDrafts } = await createFile(tax(1));
  git(root, 'branch', 'plain');
  git(root, 'switch', '-c', 'net');
  await saveGood(net(2) + tax(1));
  git(root, 'commit', '-am', 'net');
  await saveGood(tax(2));
  git(root, 'commit', '--amend', '--allow-empty', '-am', 'no net');

  git(root, 'switch', 'plain');
  expect(await baselineFor(net(3) + tax(1))).toBe(tax(1));
  expect(await listDrafts()).toEqual(['net']);
  await saveGood(net(3) + tax(1));
  await saveGood(tax(3));

  git(root, 'switch', '--discard-changes', 'net');
  expect(await baselineFor(net(4) + tax(2))).toBe(net(2) + tax(2));
  expect(await listDrafts()).toEqual([]);
});

test('once a function is back and good, a save does not wait for git', async () => {
  const { saveGood, baselineFor } = await createFile(net(2) + tax(1));
  await saveGood(tax(1));
  const asked = vi.spyOn(uncommitted, 'readCommittedFiles');
  onTestFinished(() => asked.mockRestore());
  const listAsked = () => asked.mock.calls.flatMap(([, files]) => files);
  await baselineFor(net(3) + tax(1));
  expect(listAsked()).toEqual(['calc.py']);

  asked.mockClear();
  expect(await baselineFor(net(3) + tax(5))).toBe(net(2) + tax(1));
  expect(listAsked()).toEqual([]);
});

test('after a week a function of the same name is a new one', async () => {
  const { saveGood, baselineFor } = await createFile(net(2) + tax(1), { isCommitted: false });
  await saveGood(tax(1));
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 8 * 24 * 60 * 60 * 1000 });
  onTestFinished(() => vi.useRealTimers());
  expect(await baselineFor(net(3) + tax(1))).toBe(tax(1));
});
