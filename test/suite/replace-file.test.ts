import { chmodSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { replaceFile } from '../../src/suite/replace-file.js';
import { createFolder } from '../support/folder.js';

const [old, next] = [Buffer.from('old'), Buffer.from('next')];

test.each([
  ['replaced', old, next],
  ['deleted', old, undefined],
  ['created', undefined, next],
])('an edit made while a file is being %s is kept', async (_, expected, content) => {
  const root = createFolder(expected ? { 'a.py': expected } : {});
  const edit = () => writeFileSync(join(root, 'a.py'), 'theirs');
  if (!content) edit();
  const replacing = replaceFile(root, 'a.py', expected, content);
  edit();
  expect(await replacing).toBe(false);
  expect(readFileSync(join(root, 'a.py'), 'utf8')).toBe('theirs');
});

test('keeps the mode, and puts no other file in the working tree at any time', async () => {
  const root = createFolder({ 'tests/a.py': old });
  chmodSync(join(root, 'tests/a.py'), 0o750);
  const seen = new Set();
  let isDone = false;
  const replacing = replaceFile(root, 'tests/a.py', old, next).finally(() => {
    isDone = true;
  });
  for (; !isDone; await new Promise(setImmediate))
    for (const name of readdirSync(join(root, 'tests'))) seen.add(name);
  expect([await replacing, [...seen]]).toEqual([true, ['a.py']]);
  expect(statSync(join(root, 'tests/a.py')).mode & 0o777).toBe(0o750);
  expect(readFileSync(join(root, 'tests/a.py'))).toEqual(next);
});
