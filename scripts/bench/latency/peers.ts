import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { save } from '../daemon.js';
import type { Shop } from '../shop.js';
import { timed } from '../table.js';
import { medianOf, nextText, pauseMs } from './saves.js';

/** From a save to the summary. */
export async function vitestWatch(root: string, shop: Shop, rounds: number): Promise<number> {
  const child = spawn(process.execPath, ['node_modules/vitest/vitest.mjs', '--watch'], {
    cwd: root,
    env: { PATH: process.env.PATH, NO_COLOR: '1' },
  });
  child.stderr.resume();
  child.stdout.on('data', (text) => /for file changes/.test(text) && child.emit('summary'));
  await once(child, 'summary');
  const time = await medianOf(rounds, async () => {
    await sleep(pauseMs);
    const savedAt = save(root, shop.source, nextText(shop));
    await once(child, 'summary');
    return performance.now() - savedAt;
  });
  child.kill();
  await once(child, 'close');
  return time;
}

/** From its start, after `edit`, to its end. No plugin loads. */
export function coldPytest(root: string, rounds: number, edit: () => void): Promise<number> {
  const env = { PYTEST_DISABLE_PLUGIN_AUTOLOAD: '1' };
  return medianOf(rounds, async () => {
    edit();
    const [{ stdout, exitCode = 2 }, seconds] = await timed(() =>
      execa('.venv/bin/python', ['-m', 'pytest', '-q'], { cwd: root, env, reject: false }),
    );
    if (exitCode > 1) throw new Error(`pytest did not run in ${root}:\n${stdout}`);
    return seconds * 1000;
  });
}
