import { utimesSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { createFolder, writeFiles } from '../support/folder.js';
import { startWatching } from './watching.js';

const env = {
  ...{ GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1' },
  ...{ GIT_AUTHOR_NAME: 'Ada', GIT_AUTHOR_EMAIL: 'ada@example.test' },
  ...{ GIT_COMMITTER_NAME: 'Ada', GIT_COMMITTER_EMAIL: 'ada@example.test' },
};
const shell = (cwd, script) => execa('sh', ['-ec', script], { cwd, env });

/** `main` and `feature` both change app/a.ts; `ahead` follows `main`. */
async function createRepository() {
  const repository = join(createFolder({ 'repository/app/a.ts': 'base\n' }), 'repository');
  await shell(
    repository,
    `git init -qb main; git add .; git commit -qm base
     git checkout -qb feature; echo feature > app/a.ts; echo b > app/b.ts; git add .; git commit -qm feature
     git checkout -q main; echo main > app/a.ts; git commit -qam main
     git checkout -qb ahead; echo ahead > app/a.ts; git commit -qam ahead; git checkout -q main`,
  );
  return repository;
}

async function expectBulk(watcher, ...paths) {
  expect((await watcher.until(...paths)).filter(({ bulk }) => !bulk)).toEqual([]);
}

async function expectSave(watcher, root, text) {
  writeFiles(root, { 'a.ts': text });
  expect(await watcher.next()).toEqual({ paths: ['a.ts'], bulk: false, contents: [text] });
}

test('tells a switch, pull, reset and stash from the saves between them', async () => {
  const root = join(await createRepository(), 'app');
  const watcher = await startWatching(root);
  await shell(root, 'git switch -q feature');
  await expectBulk(watcher, 'a.ts', 'b.ts');
  await shell(root, 'git switch -q main');
  await expectBulk(watcher, 'a.ts', 'b.ts');
  await shell(root, 'git pull -q --ff-only . ahead');
  await expectBulk(watcher, 'a.ts');
  await expectSave(watcher, root, 'mine');
  for (const command of ['git stash -q', 'git stash pop -q', 'git reset -q --hard']) {
    await shell(root, command);
    await expectBulk(watcher, 'a.ts');
  }
  await expectSave(watcher, root, 'mine again');
});

test('in a linked worktree, a rebase is bulk and resolving its conflict is a save', async () => {
  const repository = await createRepository();
  await shell(repository, 'git worktree add -q ../linked feature');
  const root = join(repository, '../linked/app');
  const watcher = await startWatching(root);
  await shell(root, '! git rebase main');
  const batches = await watcher.until('a.ts');
  expect(batches).toMatchObject([{ bulk: true }]);
  expect(batches[0].contents[0]).toContain('<<<<<<<');
  await expectSave(watcher, root, 'resolved');
});

test('a save stays a save beside git status, a commit and a lock that was left behind', async () => {
  const repository = await createRepository();
  const root = join(repository, 'app');
  const watcher = await startWatching(root);
  await shell(root, 'echo one > a.ts; git status; git add .; git commit -qm one');
  expect(await watcher.next()).toMatchObject({ paths: ['a.ts'], bulk: false });
  writeFiles(repository, { '.git/index.lock': '' });
  await expectSave(watcher, root, 'beside a fresh lock');
  utimesSync(join(repository, '.git/index.lock'), 1, 1);
  await expectSave(watcher, root, 'beside an old lock');
});

test('holds the first files of a slow switch until it ends', async () => {
  const repository = await createRepository();
  writeFiles(repository, { '.git/info/attributes': 'b.ts filter=slow\n' });
  await shell(repository, 'git config filter.slow.smudge "sleep 0.2; cat"');
  const watcher = await startWatching(repository);
  await shell(repository, 'git switch -q feature');
  expect(await watcher.next()).toMatchObject({ paths: ['app/a.ts', 'app/b.ts'], bulk: true });
});
