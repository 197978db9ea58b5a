import { expect, test, vi } from 'vitest';
import { findDaemon } from '../../src/state/daemon-record.js';
import { findingRecords } from '../../src/state/findings.js';
import { bug, changed } from '../report/events.js';
import { createProject } from '../support/ghost.js';

const files = {
  'ghost.toml': '',
  'shop/cart.py':
    'def double(n: int) -> int:\n    """\n    >>> double(2)\n    4\n    """\n    return n * 2\n',
};
const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 100 });

test('two starts at once give one daemon, which status and logs show and stop ends', async () => {
  const project = await createProject(files);
  const starts = await Promise.all([project.run(['start']), project.run(['start'], { cwd: 'shop' })]);
  const results = starts.map(({ events }) => events.at(-1));
  const { pid } = results[0];
  expect(starts.map(({ code }) => code)).toEqual([0, 0]);
  expect(results.map(({ status }) => status).sort()).toEqual(['already-running', 'started']);
  expect(results[1].pid).toBe(pid);

  const log = project.launch(['logs', '-f']);
  await project.save('shop/cart.py', files['shop/cart.py'].replace('n * 2', 'n + n'));
  await log.next('log', ({ event }) => event.type === 'checked');
  expect((await project.run(['status'])).events).toMatchObject([
    { type: 'status', running: true, state: 'ready', pid, files: 1, symbols: 1, checks: 1 },
  ]);
  const { stdout } = await project.run(['status'], { json: false });
  expect(stdout).toContain(`Ghost is running in ${project.root} (pid ${pid}, since `);

  expect(await project.run(['watch'])).toMatchObject({ code: 2, events: [{ code: 'already-running' }] });
  expect((await project.run(['stop', project.root])).events).toEqual([
    { type: 'daemon', status: 'stopped', pid, killed: false },
  ]);
  expect(await project.run(['stop'], { json: false })).toMatchObject({
    code: 0,
    stdout: 'Ghost is not running.\n',
  });
});

test('watch ends cleanly on each signal, and a kill does not block the next one', async () => {
  const project = await createProject({ 'ghost.toml': '' });
  await (await project.watch()).stop('SIGKILL');
  for (const signal of ['SIGINT', 'SIGHUP']) {
    const ghost = await project.watch();
    expect(await ghost.stop(signal)).toMatchObject({ code: 0, stderr: '' });
  }
  expect((await project.run(['status'])).events).toMatchObject([{ running: false, findings: 0 }]);
});

test('stop ends a foreground daemon, even a suspended one, after .ghost/ was deleted', async () => {
  const project = await createProject({ 'ghost.toml': '' });
  const ghost = project.launch(['start', '--foreground']);
  await ghost.next('ready');
  await project.remove('.ghost');
  await eventually(() => expect(findDaemon(project.root)).toMatchObject({ pid: ghost.pid, state: 'ready' }));
  expect(project.read('.ghost/.gitignore')).toBe('*\n');
  process.kill(ghost.pid, 'SIGSTOP');
  expect((await project.run(['stop'])).events).toMatchObject([{ status: 'stopped', killed: false }]);
  expect((await ghost.ended).code).toBe(0);
});

test('the daemon of a deleted project ends', async () => {
  const project = await createProject({ 'app/ghost.toml': '' });
  const ghost = await project.watch({ args: ['app'] });
  await project.remove('app');
  expect(await ghost.next('error', ({ code }) => code === 'project-gone')).toBeDefined();
  expect((await ghost.ended).code).toBe(2);
});

test('start shows why the daemon could not start', async () => {
  const project = await createProject({ 'ghost.toml': '[tests]\nauto_heal = "often"\n' });
  expect(await project.run(['start'], { json: false })).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining('auto_heal'),
  });
  expect(findDaemon(project.root)).toBeUndefined();
});

test('status shows the gravest open findings, also with no daemon', async () => {
  const project = await createProject();
  for (const finding of [...[...'abcdef'].map((id) => ({ ...changed, id })), bug]) {
    await findingRecords.write(project.root, finding.id, { ...finding, failingTests: [] });
  }
  const { code, stdout } = await project.run(['status'], { json: false });
  expect(code).toBe(0);
  expect(stdout).toMatch(/^Ghost is not running.*7 open findings:\n\n✗ bug {2}src\/cart.ts:14.*And 2 more/s);
  expect((await project.run(['status'])).events).toMatchObject([{ running: false, findings: 7, bugs: 1 }]);
});
