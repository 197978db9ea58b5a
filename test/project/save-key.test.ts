import { execFileSync } from 'node:child_process';
import { readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadProject } from '../../src/languages/open-project.js';
import { saveKey } from '../../src/project/save-key.js';
import { createFolder } from '../support/folder.js';

const git = (root, ...args) => execFileSync('git', args, { cwd: root, encoding: 'utf8', stdio: 'pipe' });
const dotenv = (root) => readFileSync(join(root, '.env'), 'utf8');

test.each([
  ['mentions .env without ignoring it', '.env.local\n.env*\n!.env'],
  ['is in UTF-16', Buffer.from('\uFEFF.env\r\n', 'utf16le')],
])('git ignores the key although .gitignore %s', async (_, rules) => {
  const root = createFolder({ '.gitignore': rules, '.env': 'A=1\r\nexport KEY="old" # mine\r\nB=2' });
  git(root, 'init');
  await saveKey(root, 'KEY', 'new');
  expect(dotenv(root)).toBe('A=1\r\nexport KEY=new # mine\r\nB=2');
  expect(statSync(join(root, '.env')).mode & 0o777).toBe(0o600);
  expect(git(root, 'check-ignore', '.env')).toBe('.env\n');
});

test('an odd key reads back as it was given', async () => {
  const root = createFolder({ '.env': 'KEY= # later' });
  for (const key of ['#a$&b', `a'b"c\\n`]) {
    await saveKey(root, 'KEY', key);
    expect((await loadProject(root, {})).variables.dotenv).toEqual({ KEY: key });
  }
});

test('refuses a .env that git tracks, or that is a link', async () => {
  const tracked = createFolder({ '.env': 'A=1\n' });
  git(tracked, 'init');
  git(tracked, 'add', '-f', '.env');
  await expect(saveKey(tracked, 'KEY', 'new')).rejects.toThrow('git rm --cached .env');
  const linked = createFolder({ 'notes.txt': 'A=1\n' });
  symlinkSync('notes.txt', join(linked, '.env'));
  await expect(saveKey(linked, 'KEY', 'new')).rejects.toThrow('is a folder or a link');
  expect([dotenv(tracked), dotenv(linked)]).toEqual(['A=1\n', 'A=1\n']);
});
