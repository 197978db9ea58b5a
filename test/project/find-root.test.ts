import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { findRoot } from '../../src/languages/find-root.js';
import { createFolder } from '../support/folder.js';

afterEach(() => vi.unstubAllEnvs());

test.each([
  ['the nearest ghost.toml', { 'ghost.toml': '', 'a/ghost.toml': '', '.git/HEAD': '' }, 'a'],
  ['ghost.toml above a submodule', { 'ghost.toml': '', 'a/.git': '' }, ''],
  ['a state folder', { 'a/.ghost/version': '1', '.git/HEAD': '' }, 'a'],
  ['the repository, not a state folder above it', { '.ghost/version': '1', 'a/.git/HEAD': '' }, 'a'],
  ['the repository before a package', { '.git/HEAD': '', 'a/package.json': '{}' }, ''],
  ['the workspace before a package', { 'package.json': '{"workspaces":["a"]}', 'a/package.json': '{}' }, ''],
  ['the nearest manifest', { 'package.json': '{}', 'a/pyproject.toml': '' }, 'a'],
  ['the folder itself', {}, 'a/b'],
])('takes %s', (_, files, expected) => {
  const folder = createFolder({ ...files, 'a/b/code.py': '' });
  expect(findRoot(join(folder, 'a/b'))).toBe(join(folder, expected));
  expect(findRoot(join(folder, 'a/b/code.py'))).toBe(join(folder, expected));
});

test.each(['HOME', 'TMPDIR'])('is not drawn to stray markers in %s', (variable) => {
  const shared = createFolder({
    'ghost.toml': '',
    '.ghost/x': '',
    '.git/x': '',
    'package.json': '',
    'a/x.py': '',
  });
  vi.stubEnv(variable, shared);
  expect(findRoot(join(shared, 'a'))).toBe(join(shared, 'a'));
});

test('resolves links, and names a path that is missing', () => {
  const folder = createFolder({ 'real/ghost.toml': '' });
  symlinkSync('real', join(folder, 'link'));
  expect(findRoot(join(folder, 'link'))).toBe(join(folder, 'real'));
  expect(() => findRoot(join(folder, 'gone'))).toThrow(/no file or folder .*gone/);
});
