import { copyFileSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { confined } from '../confined.js';
import { scratchFolder } from '../installed.js';
import { pythonTools } from '../tools.js';
import type { Subject } from './subject.js';

const python = ['.venv/bin/python', '-B', '-m'];
const pytest = ['pytest', '-q', '-p', 'no:cacheprovider'];

/** Its source distribution, which has its tests. */
export const algorithms: Subject = {
  async prepare() {
    const folder = scratchFolder('backfill');
    await execa(
      'python3',
      ['-m', 'pip', 'download', '--no-deps', '--no-binary', 'algorithms', 'algorithms==1.0.1'],
      { cwd: folder },
    );
    await execa('tar', ['xzf', readdirSync(folder)[0] ?? '', '--no-same-owner'], { cwd: folder });
    const root = join(folder, 'algorithms-1.0.1');
    symlinkSync(await pythonTools('backfill-python', ['pytest', 'coverage']), join(root, '.venv'));
    return root;
  },
  async measure(root) {
    const { passed, output } = await confined(root, [
      ...python,
      'coverage',
      'run',
      '--source',
      'algorithms',
      '-m',
      ...pytest,
    ]);
    console.error(
      output
        .split('\n')
        .filter((line) => /^(FAILED|ERROR)|^=.* passed/.test(line))
        .join('\n'),
    );
    await confined(root, [...python, 'coverage', 'json', '-o', 'measured.json']);
    const { totals } = JSON.parse(readFileSync(join(root, 'measured.json'), 'utf8'));
    return { lines: totals.num_statements, missed: totals.missing_lines, passed };
  },
  async duplicates(root) {
    const plugin = join(root, 'direct_calls.py');
    copyFileSync(new URL('direct_calls.py', import.meta.url), plugin);
    const { output } = await confined(root, [...python, ...pytest, '-p', 'direct_calls']);
    rmSync(plugin);
    if (!/^compared \d+ tests/m.test(output))
      throw new Error(`The search for duplicates failed:\n${output.slice(-2000)}`);
    const found = output.match(/^duplicate .*/gm) ?? [];
    for (const line of found) console.error(line);
    return found;
  },
};
