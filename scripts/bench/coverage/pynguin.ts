import { join } from 'node:path';
import { confined } from '../confined.js';
import { sum, timed } from '../table.js';
import { pythonTools } from '../tools.js';

const searchSeconds = 60;
const atOnce = 2;

/**
 * Writes Pynguin's tests into `tests/`, and gives the seconds that its runs took, added up. It writes no assertions
 * here: they would add to its time, and nothing to its coverage.
 */
export async function runPynguin(root: string, files: string[]): Promise<number> {
  const pynguin = join(await pythonTools('pynguin', ['pynguin==0.48.0']), 'bin/pynguin');
  const settings = [
    '--project-path',
    '.',
    '--output-path',
    'tests',
    '--seed',
    '1',
    '--assertion-generation',
    'NONE',
  ];
  const waiting = [...files];
  const seconds: number[] = [];
  const work = async () => {
    for (let file = waiting.shift(); file; file = waiting.shift()) {
      const command = [
        pynguin,
        ...settings,
        '--maximum-search-time',
        String(searchSeconds),
        '--module-name',
        file.slice(0, -3).replaceAll('/', '.'),
      ];
      const [{ passed }, took] = await timed(() =>
        confined(root, command, { env: { PYNGUIN_DANGER_AWARE: '1' }, timeout: 3000 * searchSeconds }),
      );
      console.error(`  Pynguin, ${file}: ${took.toFixed(0)} s${passed ? '' : ', failed'}`);
      seconds.push(took);
    }
  };
  await Promise.all(Array.from({ length: atOnce }, work));
  return sum(seconds);
}
