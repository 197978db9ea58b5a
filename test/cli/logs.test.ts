import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checked } from '../report/events.js';
import { createProject } from '../support/ghost.js';

const entry = (event) => `${JSON.stringify({ time: '2026-03-14T09:26:53.000Z', ...event })}\n`;
const note = (message) => entry({ type: 'notice', message });

test("prints the last entries readably, across files, with ghosttest's and damaged ones as they are", async () => {
  const project = await createProject({
    '.ghost/logs/ghost.log': 'too old\r\n2025-01-01 [INFO] File modified: a.py\r\n',
    '.ghost/logs/ghost.9.log': `${entry(checked)}{"type":"chec\x1b[2J\nnull\n`,
    '.ghost/logs/ghost.10.log': entry({ type: 'error', code: 'provider', message: 'Down.\nStart it.' }),
  });
  const { stdout } = await project.run(['logs', '-n', '5'], { json: false, env: { TZ: 'Asia/Tokyo' } });
  expect(stdout.trimEnd().split('\n')).toEqual([
    '2025-01-01 [INFO] File modified: a.py',
    '2026-03-14 18:26:53  ✓ src/tax.ts  6 passed  0.2 s',
    '{"type":"chec\\u001b[2J',
    'null',
    '2026-03-14 18:26:53  error: Down.',
    '                     Start it.',
  ]);
  expect(await project.run(['logs', '-n', '0'])).toMatchObject({ code: 0, stdout: '' });
});

test('follows half-written lines, a rotation, and the deletion of .ghost/', async () => {
  const [head, tail] = [note('two').slice(0, 20), note('two').slice(20)];
  const project = await createProject({ '.ghost/logs/ghost.1.log': note('one') + head });
  const ghost = project.launch(['logs', '-f']);
  const sees = (message) => ghost.next('log', ({ event }) => event?.message === message);
  await sees('one');
  appendFileSync(join(project.root, '.ghost/logs/ghost.1.log'), tail);
  await project.save('.ghost/logs/ghost.2.log', note('three'));
  await sees('three');
  await project.remove('.ghost');
  await project.save('.ghost/logs/ghost.1.log', note('four, and longer than all before it'.repeat(9)));
  await sees('four, and longer than all before it'.repeat(9));
  const { code, events } = await ghost.stop('SIGINT');
  expect(code).toBe(0);
  expect(events.map(({ event }) => event.message.slice(0, 4))).toEqual(['one', 'two', 'thre', 'four']);
});
