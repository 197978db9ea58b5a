import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { readFindings } from '../../src/state/findings.js';
import { createFolder, writeFiles } from '../support/folder.js';
import { createProject, eventsOf } from '../support/ghost.js';
import { commitAll, git } from '../support/git.js';

const calc = ({ add = 'a + b', double = 'x * 2' } = {}) =>
  `def add(a: int, b: int) -> int:\n    return ${add}\n\n\ndef double(x: int) -> int:\n    return ${double}\n`;
const testOfAdd = 'from calc import add\n\n\ndef test_add():\n    assert add(1, 2) == 3\n';
const settings = {
  'ghost.toml': '[watcher]\nwrite_tests = false\n',
  'pytest.ini': '[pytest]\npythonpath = . lib\n',
  'sentinel.py': '# 0\n',
};

/** Starts the daemon. `open()` waits until it has seen all that happened so far, and gives the open findings. */
async function watch(project) {
  const ghost = await project.watch();
  async function open() {
    // File times are coarse, and a save in the same tick as git's last write counts as git's.
    await sleep(20);
    await project.save('sentinel.py', `# ${ghost.events.length}\n`);
    const seen = await ghost.next('skipped', ({ file }) => file === 'sentinel.py');
    await ghost.next('idle', (event) => ghost.events.indexOf(event) > ghost.events.indexOf(seen));
    expect(eventsOf(ghost, 'error')).toEqual([]);
    return (await readFindings(project.root)).map(
      ({ verdict, file, symbol }) => `${verdict} ${symbol || file}`,
    );
  }
  return { ghost, open };
}

async function createRepository(files) {
  const project = await createProject({ ...settings, ...files });
  const run = (command) => git(project.root, ...command.split(' '));
  commitAll(project.root);
  run('branch -M main');
  run('update-index --skip-worktree sentinel.py');
  return { project, run };
}

test('findings follow the working tree through stashes, branches, a conflict and a restart', async () => {
  const { project, run } = await createRepository({ 'calc.py': calc(), 'test_calc.py': testOfAdd });
  run('switch -c other');
  await project.save('calc.py', calc({ double: 'x * 4' }));
  run('commit -am quadruple');
  run('switch main');
  let { ghost, open } = await watch(project);

  run('switch other');
  expect(await open()).toEqual([]);
  run('switch main');
  expect(await open()).toEqual([]);
  expect(eventsOf(ghost, 'checked')).toEqual([]);

  // A test sees one slip, and only the comparison of versions sees the other.
  const both = ['bug add', 'changed double'];
  await project.save('calc.py', calc({ add: 'a - b', double: 'x * 3' }));
  expect(await open()).toEqual(both);
  run('stash');
  expect(await open()).toEqual([]);
  run('stash pop');
  expect(await open()).toEqual(both);

  run('commit -am slips');
  run('switch other');
  expect(await open()).toEqual([]);
  await ghost.stop();
  run('switch main');
  ({ ghost, open } = await watch(project));
  expect(await open()).toEqual(both);

  expect(() => run('merge other')).toThrow();
  expect(await open()).toEqual(both);
  expect(eventsOf(ghost, 'skipped')).toContainEqual(
    expect.objectContaining({ file: 'calc.py', quiet: false }),
  );
  run('merge --abort');
  expect(await open()).toEqual(both);
  await project.save('calc.py', calc());
  expect(await open()).toEqual([]);
});

test('an edit that was accepted on one branch is raised only on the one where it was not', async () => {
  const { project, run } = await createRepository({ 'calc.py': calc(), 'test_calc.py': testOfAdd });
  run('branch other');
  const { open } = await watch(project);
  await project.save('calc.py', calc({ double: 'x * 3' }));
  expect(await open()).toEqual(['changed double']);
  const [{ id }] = await readFindings(project.root);
  await project.run(['accept', id]);
  expect(await open()).toEqual([]);
  run('commit -am triple');

  run('switch other');
  expect(await open()).toEqual([]);
  await project.save('calc.py', calc({ add: 'b + a', double: 'x * 3' }));
  expect(await open()).toEqual(['changed double']);
  run('commit -am again');
  run('switch main');
  expect(await open()).toEqual([]);
  run('switch other');
  expect(await open()).toEqual(['changed double']);
});

test('finds at a start what was edited meanwhile, and follows data and a submodule', async () => {
  const library = createFolder({ 'calc.py': calc() });
  commitAll(library);
  const { project, run } = await createRepository({
    'test_calc.py': testOfAdd,
    'rates.json': '[5]',
    'test_rates.py':
      "import json\n\n\ndef test_rates():\n    with open('rates.json') as file:\n        assert json.load(file) == [5]\n",
  });
  run(`-c protocol.file.allow=always submodule add ${library} lib`);
  commitAll(project.root);
  writeFiles(project.root, { 'lib/calc.py': calc({ add: 'a - b' }), 'rates.json': '[6]' });
  const { open } = await watch(project);
  expect(await open()).toEqual(['bug add', 'bug rates.json']);

  run('stash');
  expect(await open()).toEqual(['bug add']);
  git(join(project.root, 'lib'), 'commit', '-am', 'Slip');
  run('submodule update');
  expect(await open()).toEqual([]);
  run('stash pop');
  expect(await open()).toEqual(['bug rates.json']);
});
