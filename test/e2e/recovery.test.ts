import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { listTree } from '../../src/sandbox/process/tree.js';
import { createFolder } from '../support/folder.js';
import { createProject, ghostMain } from '../support/ghost.js';
import { startModelServer } from '../support/model-server.js';
import { install } from '../support/runners.js';

const rates = `def shipping_cost(total: int) -> int:
    """
    >>> shipping_cost(10)
    5
    """
    return 0 if total >= 50 else 5
`;
const broken = rates.replace('else 5', 'else 6');
const theirs =
  'from rates import shipping_cost\n\n\ndef test_small_order():\n    assert shipping_cost(1) == 5\n';
const onLinux = test.runIf(process.platform === 'linux');
const ofType = (events, type) => events.filter((event) => event.type === type);

function contentsOf(folder) {
  const files = readdirSync(folder, { recursive: true }).filter((path) =>
    statSync(join(folder, path)).isFile(),
  );
  return Object.fromEntries(files.map((path) => [path, readFileSync(join(folder, path), 'latin1')]));
}

async function listWarmProcesses({ pid }) {
  const words = (id) => {
    try {
      return readFileSync(`/proc/${id}/cmdline`, 'utf8').split('\0');
    } catch {
      return [''];
    }
  };
  const tree = (await listTree(pid)).map((member) => member.pid);
  return tree.filter((id) => /python[\d.]*$/.test(words(id)[0]) && words(id).includes('--warm'));
}

onLinux('says that a warm runner was killed, starts another, and blames no code', async () => {
  const project = await createProject({
    'rates.py': rates,
    'test_rates.py': theirs,
    'ghost.toml': '[watcher]\nwrite_tests = false',
  });
  const ghost = await project.watch();
  await project.save('rates.py', rates.replace('>= 50', '> 49'));
  await ghost.next('idle');
  await expect.poll(() => listWarmProcesses(ghost), { timeout: 30_000 }).toHaveLength(1);
  await project.save('rates.py', rates);
  await ghost.next('idle');
  const [runner] = await listWarmProcesses(ghost);
  process.kill(runner, 'SIGKILL');
  expect((await ghost.next('notice')).message).toMatch(/warm pytest ended with status 137.*starts another/);
  await expect.poll(() => listWarmProcesses(ghost), { timeout: 30_000 }).toHaveLength(1);
  await project.save('rates.py', rates.replace('>= 50', '> 49'));
  await ghost.next('idle');
  expect(ofType(ghost.events, 'checked').map(({ passed }) => passed)).toEqual([1, 1, 1]);
  expect(ofType(ghost.events, 'finding')).toEqual([]);
});

onLinux('retires a warm runner that is not used, and checks the next save all the same', async () => {
  const settings = '[watcher]\nwrite_tests = false\nkeep_warm_minutes = 0.12';
  const project = await createProject({ 'rates.py': rates, 'test_rates.py': theirs, 'ghost.toml': settings });
  const ghost = await project.watch();
  await expect.poll(() => listWarmProcesses(ghost), { timeout: 30_000 }).toHaveLength(1);
  await expect.poll(() => listTree(ghost.pid), { timeout: 30_000 }).toHaveLength(1);
  await project.save('rates.py', broken);
  expect(await ghost.next('checked')).toMatchObject({ failed: 1 });
});

test("a warm runner follows a change of the runner's configuration", async () => {
  const project = await createProject({
    'rates.js': 'export const rate = () => RATE;',
    'rates.test.js':
      "import { expect, test } from 'vitest'; import { rate } from './rates.js'; test('rate', () => expect(rate()).toBe(5));",
    'vitest.config.js': "export default { define: { RATE: '5' } };",
    'package.json': '{"type":"module","scripts":{"test":"vitest"}}',
    'ghost.toml': '[watcher]\nwrite_tests = false',
  });
  install(project.root, 'vitest');
  const ghost = await project.watch();
  await project.save('rates.js', 'export const rate = () => RATE + 0;');
  expect(await ghost.next('checked')).toMatchObject({ passed: 1 });
  await project.save('vitest.config.js', "export default { define: { RATE: '6' } };");
  await project.save('rates.js', 'export const rate = () => RATE - 0;');
  expect(await ghost.next('checked', ({ file }) => file === 'rates.js')).toMatchObject({ failed: 1 });
});

test('sets damaged state aside, says so, and works on', async () => {
  const project = await createProject({ 'rates.py': broken });
  const [{ id }] = ofType((await project.run(['generate'])).events, 'finding');
  await project.save(`.ghost/findings/${id}.json`, '{"id":');
  await project.save('.ghost/index/main', project.read('.ghost/index/main').replace('shipping', 'shopping'));
  await project.save('.ghost/waiting', 'not a folder');
  const { events } = await project.run(['generate', '--force']);
  expect(ofType(events, 'notice').map(({ message }) => message.split('\n')[0])).toEqual([
    '.ghost/waiting is damaged, so Ghost moved it to .ghost/damaged/.',
    `.ghost/findings/${id}.json is damaged, so Ghost moved it to .ghost/damaged/.`,
    'The index in .ghost/index/ was damaged, so Ghost built it again.',
  ]);
  expect(ofType(events, 'finding')).toMatchObject([{ id, verdict: 'bug' }]);
  expect(project.read(`.ghost/damaged/findings-${id}.json`)).toBe('{"id":');
  expect(ofType((await project.run(['check'])).events, 'notice')).toEqual([]);
});

test('refuses state in a newer format, and leaves it untouched', async () => {
  const project = await createProject({
    'rates.py': rates,
    '.ghost/version': '99\n',
    '.ghost/findings/a.json': 'of a later kind',
  });
  const before = contentsOf(project.root);
  for (const args of [
    ['watch'],
    ['start'],
    ['check'],
    ['generate'],
    ['findings'],
    ['status'],
    ['accept'],
    ['dismiss', 'a'],
    ['init', '-y', '-p', 'builtin'],
  ]) {
    const { code, events } = await project.run(args);
    expect([args, code, events.at(-1)]).toMatchObject([args, 2, { code: 'newer-state' }]);
  }
  expect(contentsOf(project.root)).toEqual(before);
});

test('generate beside a daemon that writes the same tests gives each of them once', async () => {
  const [project, alone] = [await createProject(), await createProject({ 'rates.py': rates })];
  const ghost = await project.watch();
  await project.save('rates.py', rates);
  const runs = await Promise.all([project.run(['generate']), project.run(['check']), ghost.next('idle')]);
  const [{ testFile }] = ofType((await alone.run(['generate'])).events, 'tests');
  expect(project.read(testFile)).toBe(alone.read(testFile));
  expect(runs.slice(0, 2).map(({ code }) => code)).toEqual([0, 0]);
  expect(ofType(ghost.events, 'error')).toEqual([]);
});

test('a switch to a branch with many files calls no model, writes nothing and says little', async () => {
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=a', '-c', 'user.email=a@b.test', ...args], {
      cwd: project.root,
      stdio: 'pipe',
    });
  const model = await startModelServer();
  const project = await createProject({
    'rates.py': rates,
    'ghost.toml': `[ai]\nprovider = "custom"\nmodel = "m"\nbase_url = "${model.url}/v1"\n[watcher]\ndebounce_seconds = 0`,
  });
  const commit = (name) => [git('add', '-A'), git('commit', '-qm', name)];
  git('init', '-qb', 'main');
  commit('small');
  git('switch', '-qc', 'large');
  for (let at = 0; at < 2000; at++)
    await project.save(`parts/p${at % 40}/m${at}.py`, `def f${at}(x):\n    return x + ${at}\n`);
  commit('large');
  git('switch', '-q', 'main');
  const ghost = await project.watch();
  git('switch', '-q', 'large');
  await ghost.next('idle');
  await project.save('parts/p39/m1999.py', 'def f1999(x):\n    return x + 1999  # the last\n');
  expect((await ghost.next('skipped')).reason).toMatch(/neither its code nor its docs/);
  expect(ghost.events.filter(({ type }) => !/ready|idle|skipped|progress/.test(type))).toEqual([]);
  expect(model.requests).toEqual([]);
  expect(String(git('status', '--porcelain'))).toBe(' M parts/p39/m1999.py\n');
});

// A user namespace can mount a small disk of its own.
const canMount = spawnSync('unshare', ['-Urm', 'mount', '-t', 'tmpfs', 'small', '/mnt']).status === 0;

test.runIf(canMount)(
  'on a full disk still tells of a bug, says what is wrong, and catches up once there is room',
  async () => {
    const root = createFolder();
    const script =
      'mount -t tmpfs -o size=2m small "$1" && cd "$1" && printf %s "$2" > rates.py && printf %s "$3" > test_rates.py && exec "$4" "$5" watch --json';
    const child = execa(
      'unshare',
      ['-Urm', 'sh', '-c', script, 'sh', root, rates, theirs, process.execPath, ghostMain],
      { reject: false },
    );
    onTestFinished(async () => void (child.kill() && (await child)));
    const lines = child.iterable();
    async function next(type) {
      for (let line = await lines.next(); !line.done; line = await lines.next())
        if (JSON.parse(line.value).type === type) return JSON.parse(line.value);
      throw new Error(`No '${type}' event.`);
    }
    await next('ready');
    const inside = `/proc/${child.pid}/root${root}`;
    const save = (text) => writeFileSync(join(inside, 'rates.py'), text, { flag: 'r+' });
    expect(() => writeFileSync(join(inside, '.ghost/ballast'), Buffer.alloc(3e6))).toThrow(/ENOSPC/);

    save(broken);
    expect(await next('finding')).toMatchObject({ verdict: 'bug', symbol: 'shipping_cost' });
    expect((await next('error')).message).toMatch(/the disk is full[\s\S]*Free some space/);
    await next('idle');
    rmSync(join(inside, '.ghost/ballast'));
    save(rates);
    expect((await next('tests')).kept).toBeGreaterThan(0);
  },
);
