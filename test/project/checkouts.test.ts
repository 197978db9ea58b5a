import { readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openIndex } from '../../src/analyse/code-index.js';
import { stampRevision } from '../../src/project/checkouts.js';
import { searchForRoot } from '../../src/project/find-root.js';
import { readFilesAtCommit } from '../../src/project/git.js';
import { changedSince } from '../../src/project/since.js';
import { listUncommittedFiles, readCommittedFiles } from '../../src/project/uncommitted.js';
import { createFolder, projectOf, writeFiles } from '../support/folder.js';
import { commitAll, git } from '../support/git.js';

const asText = (contents) => Object.fromEntries([...contents].map(([file, bytes]) => [file, String(bytes)]));

test('a worktree inside the project is no part of it, and has a commit of its own', async () => {
  const project = projectOf({ 'a.py': 'a = 1\n' });
  const { root } = project;
  commitAll(root);
  writeFiles(root, { 'ghost.toml': '' });
  git(root, 'worktree', 'add', 'trees/fix');
  const linked = join(root, 'trees/fix');
  expect((await openIndex(project)).graph.files().map(({ path }) => path)).toEqual(['a.py']);
  expect(await listUncommittedFiles(root, ['a.py'])).toEqual(['ghost.toml']);
  expect(searchForRoot(linked, [])).toBe(linked);

  const before = [root, linked].map(stampRevision);
  writeFiles(linked, { 'a.py': 'a = 2\n' });
  commitAll(linked);
  expect(stampRevision(root)).toBe(before[0]);
  expect(stampRevision(linked)).not.toBe(before[1]);
  expect(asText(await readCommittedFiles(linked, ['a.py']))).toEqual({ 'a.py': 'a = 2\n' });
});

test("a submodule's files have committed versions: those that the project records, and its own", async () => {
  const library = createFolder({ 'src/b.py': 'b = 1\n' });
  commitAll(library);
  const root = createFolder({ 'a.py': 'a = 1\n' });
  commitAll(root);
  git(root, '-c', 'protocol.file.allow=always', 'submodule', 'add', library, 'libs/b');
  commitAll(root);
  const files = ['a.py', 'libs/b/src/b.py'];

  writeFiles(root, { 'libs/b/src/b.py': 'b = 2\n' });
  expect(await listUncommittedFiles(root, files)).toEqual(['libs/b/src/b.py']);
  git(join(root, 'libs/b'), 'commit', '-am', 'Two');
  expect(await listUncommittedFiles(root, files)).toEqual([]);
  expect((await changedSince(root, 'HEAD')).tracked).toContain('libs/b/src/b.py');
  expect(asText(await readFilesAtCommit(root, 'HEAD', files))).toEqual({
    'a.py': 'a = 1\n',
    'libs/b/src/b.py': 'b = 1\n',
  });
  expect(asText(await readCommittedFiles(root, files))['libs/b/src/b.py']).toBe('b = 2\n');
});

test("asking what has changed leaves git's index alone, so that it locks out no command of the person's", async () => {
  const root = createFolder({ 'a.py': 'a = 1\n', 'b.py': 'b = 1\n' });
  commitAll(root);
  utimesSync(join(root, 'a.py'), 1, 1);
  writeFiles(root, { 'b.py': 'b = 2\n' });
  const index = readFileSync(join(root, '.git/index'));
  expect(await listUncommittedFiles(root, [])).toEqual(['b.py']);
  expect((await changedSince(root, 'HEAD')).tracked).toEqual(['b.py']);
  expect(readFileSync(join(root, '.git/index'))).toEqual(index);
});
