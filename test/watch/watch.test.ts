import { mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { shipped } from '../../src/project/shipped.js';
import { writeAtomically } from '../../src/project/write-file.js';
import { mustPoll } from '../../src/watch/watch.js';
import { createFolder, writeFiles } from '../support/folder.js';
import { startWatching } from './watching.js';

const saved = (path, content) => ({ paths: [path], bulk: false, contents: [content] });

// The pauses are the editor's: longer than the watcher's quiet time, so that it finds the save half done.
const editors = {
  'in place': (path, text) => writeFileSync(path, text),
  'as Ghost does': (path, text) => writeAtomically(path, text),
  async 'by truncating first'(path, text) {
    writeFileSync(path, '');
    await pause(60);
    writeFileSync(path, text);
  },
  async 'as Vim does'(path, text) {
    writeFileSync(join(path, '../.cart.ts.swp'), 'swap');
    writeFileSync(join(path, '../4913'), '');
    renameSync(path, `${path}~`);
    await pause(60);
    writeFileSync(path, text);
  },
  'as JetBrains does'(path, text) {
    writeFileSync(`${path}___jb_tmp___`, text);
    renameSync(path, `${path}___jb_old___`);
    renameSync(`${path}___jb_tmp___`, path);
    rmSync(`${path}___jb_old___`);
  },
};

test.each(Object.keys(editors))('reports each save %s once, with the whole file', async (editor) => {
  const root = createFolder({ 'src/cart.ts': 'zero' });
  const watcher = await startWatching(root);
  for (const text of ['one', 'two']) {
    await editors[editor](join(root, 'src/cart.ts'), text);
    expect(await watcher.next()).toEqual(saved('src/cart.ts', text));
  }
  writeFiles(root, { 'last.ts': 'last' });
  expect(await watcher.next()).toEqual(saved('last.ts', 'last'));
});

test('reports a file that is really emptied, moved or deleted', async () => {
  const root = createFolder({ 'a.py': 'a', 'b.py': 'b' });
  const watcher = await startWatching(root);
  writeFiles(root, { 'a.py': '' });
  expect(await watcher.next()).toEqual(saved('a.py', ''));
  renameSync(join(root, 'b.py'), join(root, 'c.py'));
  expect(await watcher.next()).toEqual({ paths: ['b.py', 'c.py'], bulk: false, contents: [null, 'b'] });
  rmSync(join(root, 'c.py'));
  expect(await watcher.next()).toEqual(saved('c.py', null));
});

test('stays out of ignored folders, its own state and linked folders', async () => {
  const outside = createFolder({ 'far.ts': 'far' });
  const root = createFolder({ 'node_modules/a/index.js': 'a', '.ghost/log': 'log', 'src/a.ts': 'a' });
  symlinkSync(outside, join(root, 'linked'));
  symlinkSync('..', join(root, 'src/loop'));
  symlinkSync('self', join(root, 'self'));
  const asked = [];
  const ignored = (path, isFolder) => {
    asked.push(path);
    return isFolder ? path === 'node_modules' : path.endsWith('.log');
  };
  const watcher = await startWatching(root, { ignored });
  writeFiles(outside, { 'far.ts': 'changed' });
  writeFiles(root, { 'node_modules/a/index.js': 'b', '.ghost/log': 'more', 'out.log': 'x', 'src/a.ts': 'b' });
  expect(await watcher.next()).toEqual(saved('src/a.ts', 'b'));
  expect(asked.filter((path) => /^(node_modules\/|linked\/|src\/loop\/|\.\.|$)/.test(path))).toEqual([]);
  expect(watcher.errors).toEqual([]);
});

test.each(['src', '.'])('keeps watching after %s is deleted and made again', async (folder) => {
  const root = join(createFolder({ 'app/src/deep/a.ts': 'a', 'app/src/gone.ts': 'gone' }), 'app');
  const watcher = await startWatching(root);
  rmSync(join(root, folder), { recursive: true });
  writeFiles(root, { 'src/deep/a.ts': 'again' });
  await watcher.until('src/gone.ts', 'src/deep/a.ts');
  writeFiles(root, { 'src/deep/b.ts': 'new' });
  expect((await watcher.until('src/deep/b.ts')).at(-1).bulk).toBe(false);
});

test('calls a flood of files bulk, and the save after it a save', async () => {
  const root = createFolder({ 'src/a.ts': 'a' });
  const watcher = await startWatching(root);
  const files = Object.fromEntries(Array.from({ length: 300 }, (_, n) => [`src/${n % 7}/${n}.ts`, 'x']));
  writeFiles(root, files);
  const batches = await watcher.until(...Object.keys(files));
  expect(batches.filter(({ bulk }) => !bulk)).toEqual([]);
  writeFiles(root, { 'src/a.ts': 'b' });
  expect(await watcher.next()).toEqual(saved('src/a.ts', 'b'));
});

test('sees a save while another file is written without pause', async () => {
  const root = createFolder({ 'a.ts': 'a', 'busy.txt': 'x' });
  const watcher = await startWatching(root);
  const writer = setInterval(() => writeFileSync(join(root, 'busy.txt'), 'x', { flag: 'a' }), 3);
  onTestFinished(() => clearInterval(writer));
  writeFiles(root, { 'a.ts': 'b' });
  expect((await watcher.until('a.ts')).at(-1).bulk).toBe(false);
});

test('polls when told to', async () => {
  const root = createFolder({ 'a.ts': 'a', 'b.ts': 'b' });
  const watcher = await startWatching(root, { variables: { GHOST_POLL: '1' } });
  writeFiles(root, { 'a.ts': 'changed', 'new/c.ts': 'c' });
  rmSync(join(root, 'b.ts'));
  const batches = await watcher.until('a.ts', 'b.ts', 'new/c.ts');
  expect(batches.some(({ bulk }) => bulk)).toBe(false);
});

test('polls a Windows drive under WSL, unless told not to', () => {
  const [ninePee, ext4] = [() => 0x01021997, () => 0xef53];
  expect(mustPoll('/mnt/c/app', {}, ninePee)).toBe(true);
  expect(mustPoll('/mnt/c/app', { GHOST_POLL: '0' }, ninePee)).toBe(false);
  expect(mustPoll('/home/ada/app', {}, ext4)).toBe(false);
});

// A user namespace has a watch limit of its own, so this leaves the machine's alone.
const withFewWatches = ['-Ur', 'sh', '-c', 'echo 4 > /proc/sys/user/max_inotify_watches && exec "$@"', 'sh'];
const canLimitWatches = !(await execa('unshare', [...withFewWatches, 'true'], { reject: false })).failed;

test.runIf(canLimitWatches).each(['at the start', 'later'])(
  'explains and polls when watches run out %s',
  async (when) => {
    const root = createFolder();
    const grow = () => {
      for (let n = 0; n < 8; n++) mkdirSync(join(root, `folder${n}`));
    };
    const program = `
    const { watchFiles } = await import(process.argv[1]);
    const say = (value) => console.log(JSON.stringify(value));
    const onError = ({ code, message }) => say({ code, message });
    await watchFiles({ root: process.argv[2], ignored: () => false, variables: {}, onChanges: say, onError });
    say({ ready: true });`;
    if (when === 'at the start') grow();
    const node = [process.execPath, '--input-type=module', '-e', program, shipped('watch/watch.js'), root];
    const child = execa('unshare', [...withFewWatches, ...node], { reject: false });
    onTestFinished(() => void child.kill());

    const files = Object.fromEntries(Array.from({ length: 8 }, (_, n) => [`folder${n}/a.ts`, 'a']));
    const [errors, seen] = [[], new Set()];
    for await (const line of child.iterable()) {
      const event = JSON.parse(line);
      if (event.code) errors.push(event);
      if (event.ready) writeFiles(root, files);
      for (const path of event.paths ?? []) seen.add(path);
      if (seen.size === 8) child.kill();
    }
    expect([...seen].sort()).toEqual(Object.keys(files));
    expect(errors).toEqual([
      { code: 'watch-limit', message: expect.stringContaining('fs.inotify.max_user_watches') },
    ]);
  },
);
