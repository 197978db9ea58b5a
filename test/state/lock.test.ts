import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { shipped } from '../../src/project/shipped.js';
import { withStateLock } from '../../src/state/lock.js';
import { createFolder } from '../support/folder.js';

function inProcess(root, code) {
  const program = `import fs from 'node:fs/promises'; const { withStateLock } = await import(process.argv[1]); ${code}`;
  return execa(process.execPath, ['--input-type=module', '-e', program, shipped('state/lock.js')], {
    cwd: root,
    reject: false,
  });
}

test('lets one process in at a time', async () => {
  const root = createFolder({ count: '0' });
  const add = "async () => fs.writeFile('count', String(Number(await fs.readFile('count', 'utf8')) + 1))";
  await Promise.all(
    [1, 2, 3].map(() => inProcess(root, `for (let n = 0; n < 40; n++) await withStateLock('.', ${add});`)),
  );
  expect(readFileSync(join(root, 'count'), 'utf8')).toBe('120');
});

test('the lock of a killed process is gone with the next claim', async () => {
  const root = createFolder();
  const locks = () => readdirSync(join(root, '.ghost/locks'));
  await inProcess(root, "await withStateLock('.', async () => process.kill(process.pid, 'SIGKILL'));");
  const [left] = locks();
  expect(left).toBeDefined();
  expect(await withStateLock(root, async () => locks())).not.toContain(left);
  expect(locks()).toEqual([]);
});
