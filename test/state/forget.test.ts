import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { awayRecords, noteAwayTests } from '../../src/state/away.js';
import { readAllFirstDrafts, writeFirstDrafts } from '../../src/state/first-drafts.js';
import { forgetSettledFiles } from '../../src/state/forget.js';
import { listSnapshotFiles, snapshots, storeSnapshot } from '../../src/state/snapshots.js';
import { createFolder, writeFiles } from '../support/folder.js';
import { commitAll } from '../support/git.js';

const files = ['committed.py', 'deleted.py', 'edited.py', 'slipped.py'];

function forgetAfter(root, days) {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + days * 24 * 60 * 60 * 1000 });
  onTestFinished(() => vi.useRealTimers());
  return forgetSettledFiles(root);
}

async function createRemembered({ isCommitted }) {
  const root = createFolder({
    '.gitignore': '.ghost/\n',
    ...Object.fromEntries(files.map((file) => [file, 'a = 1\n'])),
  });
  if (isCommitted) commitAll(root);
  writeFiles(root, { 'edited.py': 'a = 2\n' });
  rmSync(join(root, 'deleted.py'));
  for (const file of files) {
    const content = Buffer.from('a = 1\n');
    const good = file === 'slipped.py' ? Buffer.from('a = 0\n') : content;
    await storeSnapshot(root, file, { current: { content, good }, earlier: [] });
    await writeFirstDrafts(root, file, [{ file, name: 'tax', uses: [], hash: '' }]);
    await noteAwayTests(root, file, new Map([['net', []]]));
  }
  return async (days) => {
    await forgetAfter(root, days);
    return {
      good: (await listSnapshotFiles(root)).sort(),
      drafts: (await readAllFirstDrafts(root)).map(({ file }) => file).sort(),
      away: (await awayRecords.keys(root)).length,
    };
  };
}

test('after a week only uncommitted work and unaccepted edits are remembered', async () => {
  const listAfter = await createRemembered({ isCommitted: true });
  expect(await listAfter(6)).toEqual({ good: files, drafts: files, away: 4 });
  expect(await listAfter(2)).toEqual({ good: ['edited.py', 'slipped.py'], drafts: ['edited.py'], away: 0 });
});

test('with no commit, every file that is there keeps its last good version', async () => {
  const listAfter = await createRemembered({ isCommitted: false });
  expect((await listAfter(8)).good).toEqual(['committed.py', 'edited.py', 'slipped.py']);
});

test('an unaccepted edit is remembered while its file is on another branch', async () => {
  const root = createFolder({ 'main.py': 'a = 1\n' });
  commitAll(root);
  const current = { content: Buffer.from('a = 1\n'), good: Buffer.from('a = 0\n') };
  await storeSnapshot(root, 'feature.py', { current, earlier: [] });
  await forgetAfter(root, 30);
  expect(await listSnapshotFiles(root)).toEqual(['feature.py']);
});

test("an earlier release's record stays with its file, and one that names no file of the project goes", async () => {
  const root = createFolder({ 'main.py': 'a = 1\n' });
  commitAll(root);
  for (const [at, file] of ['main.py', 'gone.py', '..', 5].entries())
    await snapshots.write(root, `${at}`, { file, base64: '' });
  await forgetAfter(root, 8);
  expect(await listSnapshotFiles(root)).toEqual(['main.py']);
});
