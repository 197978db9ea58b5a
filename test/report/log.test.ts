import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openLog } from '../../src/report/log/log.js';
import { appendToLog, listLogFiles } from '../../src/report/log/log-files.js';
import { createLogReader } from '../../src/report/log/log-reader.js';
import { createFolder, projectOf } from '../support/folder.js';
import { bug, checked } from './events.js';
import { play } from './play.js';

const withFileSizeLimit = ['sh', '-c', 'ulimit -f 1; exec "$@"', 'sh'];
const readLog = (root) => createLogReader(root)().map((line) => JSON.parse(line));

test('an event is on disk at once, without the secrets in it', async () => {
  const project = projectOf();
  project.variables.dotenv.SHOP_TOKEN = 'made-"up"-12345';
  const log = await openLog(project);
  log.emit({ ...bug, evidence: ['It sent made-"up"-12345.'] });
  expect(readLog(project.root)).toMatchObject([
    { id: '3f2a', pid: process.pid, evidence: ['It sent [redacted].'] },
  ]);
  await log.close();
});

test('two processes log across a rotation, and lose or tear no line', async () => {
  const root = createFolder();
  const expected = (name) => Array.from({ length: 250 }, (_, at) => `${name}${at} ${'. '.repeat(3000)}`);
  const events = (name) => expected(name).map((message) => ({ type: 'debug', message }));
  await Promise.all([play(events('a'), { root }), play(events('b'), { root })]);
  expect(listLogFiles(root)).toHaveLength(2);
  const messages = readLog(root).map(({ message }) => message);
  expect(messages.sort()).toEqual([...expected('a'), ...expected('b')].sort());
});

test("five files are kept, and ghosttest's log is left alone", () => {
  const root = createFolder({ '.ghost/logs/ghost.log': 'old\n' });
  for (let count = 0; count < 11; count++) appendToLog(root, `${'x'.repeat(2 ** 21)}\n`);
  expect(listLogFiles(root).map(({ number }) => number)).toEqual([0, 7, 8, 9, 10, 11]);
  expect(statSync(join(root, '.ghost/logs/ghost.log')).size).toBe(4);
});

test('a log that cannot grow stops nothing', async () => {
  const root = createFolder({
    '.ghost/version': '1\n',
    '.ghost/.gitignore': '*\n',
    '.ghost/logs/ghost.1.log': `${'x'.repeat(4096)}\n`,
  });
  expect(await play([checked], { root, wrapper: withFileSizeLimit })).toMatchObject({
    stdout: '✓ src/tax.ts  6 passed  0.2 s',
    stderr: '',
  });
  expect(createLogReader(root)()).toHaveLength(1);
});

test('a file size limit does not kill Ghost once it has written a file atomically', async () => {
  const root = createFolder({ '.ghost/logs/ghost.1.log': `${'x'.repeat(4096)}\n` });
  expect(await play([checked], { root, wrapper: withFileSizeLimit })).toMatchObject({ exitCode: 0 });
  expect(readFileSync(join(root, '.ghost/.gitignore'), 'utf8')).toBe('*\n');
});

test('a link in place of the log is not written through', () => {
  const root = createFolder({ 'notes.txt': 'mine' });
  mkdirSync(join(root, '.ghost/logs'), { recursive: true });
  symlinkSync('../../notes.txt', join(root, '.ghost/logs/ghost.1.log'));
  appendToLog(root, 'entry\n');
  expect(readFileSync(join(root, 'notes.txt'), 'utf8')).toBe('mine');
  expect(createLogReader(root)()).toEqual(['entry']);
});

test('logging does not bring a deleted project back, or touch state of a newer format', async () => {
  const project = projectOf();
  const log = await openLog(project);
  rmSync(project.root, { recursive: true });
  log.emit(checked);
  await log.close();
  expect(existsSync(project.root)).toBe(false);

  const root = createFolder({ '.ghost/version': '99\n' });
  await play([checked], { root });
  expect(readdirSync(join(root, '.ghost'))).toEqual(['version']);
});
