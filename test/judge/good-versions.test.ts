import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openIndex } from '../../src/analyse/code-index.js';
import { noteSave, noteVersions, readGoodVersions } from '../../src/judge/baseline/good-versions.js';
import { shortHash } from '../../src/project/hash.js';
import { projectOf, writeFiles } from '../support/folder.js';
import { commitAll, git } from '../support/git.js';

/** A module of two functions, which give these numbers. */
const calc = (net, tax = 0) => `def net():\n    return ${net}\n\n\n\ndef tax():\n    return ${tax}\n`;

/** A repository with `calc(1)` on main, and on the branch `other` a commit that changes only `tax`. */
function createRepository(ending = '\n') {
  const project = projectOf({ 'calc.py': calc(1), '.gitignore': '.ghost/\n' });
  const { root } = project;
  const run = (command) => git(root, ...command.split(' '));
  const read = () => readFileSync(join(root, 'calc.py'));
  const write = (text) => writeFiles(root, { 'calc.py': text.replaceAll('\n', ending) });
  commitAll(root);
  run('branch -M main');
  if (ending !== '\n') run('config core.autocrlf true');
  run('switch -c other');
  write(calc(1, 7));
  run('commit -am tax');
  run('switch main');
  return {
    root,
    run,
    write,
    /** As the daemon takes a save. */
    async save(text, { isGood }) {
      const before = read();
      write(text);
      await noteSave(root, 'calc.py', before, read());
      await noteVersions(root, new Map([['calc.py', read()]]), () => (isGood ? read() : undefined));
    },
    /** As the daemon takes git's work. */
    note: () => noteVersions(root, new Map([['calc.py', read()]])),
    async good() {
      const versions = await readGoodVersions(root, await openIndex(project), ['calc.py']);
      return String(versions.get('calc.py')).replaceAll('\r\n', '\n');
    },
  };
}

test.each(['\n', '\r\n'])('a stash takes its last good version along, with line ends %j', async (ending) => {
  const { run, save, note, good } = createRepository(ending);
  await save(calc(2), { isGood: true });
  await save(calc(3), { isGood: false });
  run('stash');
  await note();
  expect(await good()).toBe(calc(1));
  run('stash pop');
  expect(await good()).toBe(calc(2));
});

test('accepted work stays good when it is popped onto another commit', async () => {
  const { run, save, note, good } = createRepository();
  await save(calc(2), { isGood: true });
  run('stash');
  run('switch other');
  await note();
  run('stash pop');
  expect(await good()).toBe(calc(2, 7));
});

test('a slip that is committed is not good after a switch, an amend, a rebase or a reset', async () => {
  const { run, save, note, good } = createRepository();
  await save(calc(3), { isGood: false });
  run('commit -am slip');
  run('switch other');
  await note();
  expect(await good()).toBe(calc(1, 7));
  run('switch main');
  run('commit --amend -m renamed');
  expect(await good()).toBe(calc(1));
  run('rebase other');
  expect(await good()).toBe(calc(1, 7));
  run('reset --soft other');
  expect(await good()).toBe(calc(1, 7));
});

test('an edit that Ghost did not see is not good, on this commit or on another', async () => {
  const { run, write, save, good } = createRepository();
  write(calc(3));
  await save(calc(3, 1), { isGood: false });
  expect(await good()).toBe(calc(1));
  await save(calc(2), { isGood: true });
  write(calc(4));
  expect(await good()).toBe(calc(2));
  run('switch --discard-changes other');
  write(calc(5, 7));
  expect(await good()).toBe(calc(1, 7));
});

test('a save that repeats an old version is an edit, unless that is the committed one', async () => {
  const { run, save, good } = createRepository();
  await save(calc(2), { isGood: true });
  await save(calc(1), { isGood: false });
  expect(await good()).toBe(calc(1));
  await save(calc(2), { isGood: true });
  run('commit -am two');
  await save(calc(1), { isGood: false });
  expect(await good()).toBe(calc(2));
});

test('a save that is committed before Ghost hears of it is not good', async () => {
  const { root, run, write, good } = createRepository();
  write(calc(3));
  run('commit -am slip');
  await noteSave(root, 'calc.py', Buffer.from(calc(1)), Buffer.from(calc(3)));
  expect(await good()).toBe(calc(1));
});

test('in a merge that has stopped, what the other side brings is good, and our side of a conflict', async () => {
  const { run, write, save, good } = createRepository();
  run('switch other');
  write(calc(8, 7));
  run('commit -am theirs');
  run('switch main');
  await save(calc(2), { isGood: true });
  run('commit -am ours');
  expect(() => run('merge other')).toThrow();
  write(calc(9, 7));
  expect(await good()).toBe(calc(2, 7));
  run('merge --abort');
  expect(await good()).toBe(calc(2));
});

test("an earlier release's snapshot holds for uncommitted work, and yields to a commit", async () => {
  const { root, run, write, good } = createRepository();
  const record = { file: 'calc.py', base64: Buffer.from(calc(2)).toString('base64') };
  writeFiles(root, { [`.ghost/good/${shortHash('calc.py')}.json`]: JSON.stringify(record) });
  write(calc(3));
  expect(await good()).toBe(calc(2));
  run('switch --discard-changes other');
  expect(await good()).toBe(calc(1, 7));
});

test.each([
  ['good', true],
  ['not good', false],
])('a cut that was %s is not made or undone in other work', async (_, isGood) => {
  const { run, write, save, note, good } = createRepository();
  const middle = 'def fee():\n    return 5\n\n\n';
  const withFee = (net, tax) => calc(net, tax).replace('def tax', `${middle}def tax`);
  write(withFee(1, 0));
  run('commit -am fee');
  await save(calc(1, 0), { isGood });
  run('stash');
  await note();
  write(withFee(1, 7));
  run('commit -am tax');
  write(withFee(2, 7));
  expect(await good()).toBe(withFee(1, 7));
});
