import { expect, test } from 'vitest';
import { runOwn } from '../support/apps.js';
import { createProject, eventsOf } from '../support/ghost.js';
import { commitAll, git } from '../support/git.js';

const testFile = 'tests/test_sums_ghost.py';
const define = (name, factor) => `def ${name}(n: int) -> int:\n    return n * ${factor}\n`;
const [double, triple, tenfold] = [define('double', 2), define('triple', 3), define('tenfold', 10)];

test('branches that each add a function merge, and `generate` mends a conflict where the source had one', async () => {
  const project = await createProject({
    '.gitignore': '__pycache__\n',
    'pytest.ini': '[pytest]\npythonpath = .\n',
    'tests/test_sums.py': 'import sums\n\n\ndef test_loads():\n    assert sums.double\n',
  });
  const { root } = project;
  const save = (...functions) => project.save('sums.py', functions.join('\n\n'));
  async function commit(...functions) {
    await save(...functions);
    expect((await project.run(['generate'])).code).toBe(0);
    commitAll(root);
  }
  const listTested = () => [...new Set(project.read(testFile).match(/(?<=# ghost: )\w+/g))];

  await commit(double);
  git(root, 'branch', 'base');
  git(root, 'switch', '--create', 'below');
  await commit(double, tenfold);
  git(root, 'switch', '--create', 'above', 'base');
  await commit(triple, double);
  git(root, 'merge', '--no-edit', 'below');
  expect(listTested()).toEqual(['triple', 'double', 'tenfold']);

  git(root, 'switch', '--create', 'also-below', 'base');
  await commit(double, triple);
  await project.save(testFile, `${project.read(testFile)}\n\ndef test_mine():\n    assert triple(7) == 21\n`);
  commitAll(root);
  expect(() => git(root, 'merge', 'below')).toThrow();
  const early = await project.run(['generate']);
  expect([early.code, eventsOf(early, 'error')]).toMatchObject([
    2,
    [{ code: 'merge-conflict', message: expect.stringContaining('Resolve sums.py first') }],
  ]);

  await save(double, tenfold, triple);
  const check = await project.run(['check']);
  expect([check.code, eventsOf(check, 'finding')]).toEqual([2, []]);
  expect(eventsOf(check, 'checked')).toMatchObject([{ file: 'sums.py', passed: 1, partial: true }]);

  expect((await project.run(['generate'])).code).toBe(0);
  expect(listTested()).toEqual(['double', 'tenfold', 'triple']);
  expect(project.read(testFile)).toContain('def test_mine():\n    assert triple(7) == 21\n');
  await runOwn(project, ['pytest', '-p', 'no:cacheprovider']);
});
