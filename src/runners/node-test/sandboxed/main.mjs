// Usage: main.mjs NODE_FLAGS FILE...
// `node --test` hears from a file only when its event loop turns, and so could not name a test that blocks.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { send } from '../../node/sandboxed/report.cjs';

const [flags, ...files] = process.argv.slice(2);
const waiting = files.filter(existsSync);
const reporter = new URL('./reporter.mjs', import.meta.url).href;

await Promise.all(Array.from({ length: Math.ceil(availableParallelism() / 2) }, work));
send('end');

async function work() {
  for (let file = waiting.shift(); file; file = waiting.shift()) {
    send('start', { file });
    const args = [
      '--enable-source-maps',
      ...JSON.parse(flags),
      '--import',
      reporter,
      `--test-reporter=${reporter}`,
      file,
    ];
    const env = { ...process.env, GHOST_TEST_FILE: file };
    const [code] = await once(
      spawn(process.execPath, args, { env, stdio: ['ignore', 'ignore', 'inherit'] }),
      'exit',
    );
    // Leaving without `end` tells Ghost that the file died.
    const done = JSON.stringify({ type: 'done', file });
    if (!readFileSync(process.env.GHOST_REPORT, 'utf8').includes(done)) process.exit(code ?? 1);
  }
}
