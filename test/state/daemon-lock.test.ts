import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { endProcess } from '../../src/state/daemon-process.js';
import { findDaemon, writeRecord } from '../../src/state/daemon-record.js';
import { createFolder } from '../support/folder.js';
import { createProject } from '../support/ghost.js';

const contender = `
  import { lockDaemon } from '${new URL('../../dist/state/daemon-lock.js', import.meta.url)}';
  process.title = 'odd) name (';
  process.on('SIGTERM', () => {});
  process.on('message', (root) =>
    lockDaemon(root, () => {}).then(() => process.send('won'), (error) => process.send(error.code)));
  process.send('loaded');`;

async function startContender() {
  const child = spawn(process.execPath, ['--input-type=module', '-e', contender], {
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  const exited = once(child, 'exit');
  const kill = () => child.kill('SIGKILL') && exited;
  onTestFinished(async () => void (await kill()));
  await once(child, 'message');
  async function claim(root) {
    child.send(root);
    return (await once(child, 'message'))[0];
  }
  return { pid: child.pid, claim, kill, exited };
}

test('of several that claim at one moment, over what a killed one left, exactly one wins', async () => {
  const [killed, ...rivals] = await Promise.all(Array.from({ length: 4 }, startContender));
  const roots = Array.from({ length: 8 }, () => createFolder());
  for (const root of roots) await killed.claim(root);
  await killed.kill();
  for (const root of roots) {
    const outcomes = await Promise.all(rivals.map((rival) => rival.claim(root)));
    expect(outcomes.toSorted()).toEqual(['already-running', 'already-running', 'won']);
    expect(findDaemon(root).pid).toBe(rivals[outcomes.indexOf('won')].pid);
    expect(readdirSync(join(root, '.ghost/daemon'))).toHaveLength(1);
  }
});

test("stop signals neither a recycled pid, nor ghosttest's, nor the daemon of a project's original", async () => {
  const bystander = await startContender();
  const original = createFolder();
  await bystander.claim(original);
  const project = await createProject({ '.ghost/pid': `${bystander.pid}\n`, '.ghost/context.json': '{}' });
  cpSync(join(original, '.ghost'), join(project.root, '.ghost'), { recursive: true });
  writeRecord({ ...findDaemon(original), root: project.root, birth: 'an earlier process' });
  expect(await project.run(['stop'])).toMatchObject({ code: 0, events: [{ status: 'not-running' }] });
  expect(findDaemon(original).pid).toBe(bystander.pid);
});

test('a daemon that ignores the request to stop is killed', async () => {
  const root = createFolder();
  const deaf = await startContender();
  await deaf.claim(root);
  expect(await endProcess(findDaemon(root), 50)).toBe('killed');
  expect(await deaf.exited).toEqual([null, 'SIGKILL']);
  expect(findDaemon(root)).toBeUndefined();
});
