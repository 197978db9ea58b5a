import { expect, test } from 'vitest';
import { runOwn } from '../support/apps.js';
import { createProject, eventsOf } from '../support/ghost.js';

const pytest = ['pytest', '-p', 'no:cacheprovider'];

test('--all withdraws the one new test that fails a distant test, and does not write it again', async () => {
  const project = await createProject({
    'pytest.ini': '[pytest]\npythonpath = .\n',
    'sums.py':
      'def double(n: int):\n    return n * 2\n\n\ndef paint():\n    import colorsys\n    return colorsys.rgb_to_hsv(0, 0, 0)\n',
    'tests/test_z.py': 'import sys\n\n\ndef test_starts_lean():\n    assert "colorsys" not in sys.modules\n',
  });
  const run = await project.run(['generate', '--all']);
  expect([run.code, eventsOf(run, 'summary')]).toMatchObject([0, [{ kept: 1 }]]);
  expect(eventsOf(run, 'notice').map(({ message }) => message)).toEqual([
    expect.stringMatching(
      /withdrew 1 new test of sums.py.*\n"test_paint.*"test_starts_lean" in tests\/test_z.py/,
    ),
  ]);
  await runOwn(project, pytest);
  expect(eventsOf(await project.run(['generate']), 'tests')).toEqual([]);
});

test('an idle daemon withdraws a new test that fails one beyond the nearest, and keeps one that shows a change', async () => {
  const sums = (factor) =>
    `def double(n: int):\n    return n * ${factor}\n\n\ndef paint():\n    import colorsys\n    return colorsys.rgb_to_hsv(0, 0, 0)\n`;
  const near = Array.from({ length: 24 }, (_, at) => [
    `tests/test_a${at}.py`,
    'import sums\ndef test_a(): assert sums\n',
  ]);
  const project = await createProject({
    'pytest.ini': '[pytest]\npythonpath = .\n',
    'ghost.toml': '[watcher]\nwrite_tests = false\n',
    'sums.py': sums(2),
    'shop.py': 'import sums\n',
    ...Object.fromEntries(near),
    'tests/test_z.py': 'import sys, shop\ndef test_starts_lean(): assert "colorsys" not in sys.modules\n',
  });
  const run = await project.run(['generate', 'sums.py']);
  expect(eventsOf(run, 'notice')).toMatchObject([{ message: expect.stringContaining('only the nearest') }]);

  await project.save('sums.py', sums(3));
  const ghost = await project.watch();
  const { message } = await ghost.next('notice', ({ message }) => message.includes('withdrew'));
  expect(message).toMatch(/withdrew 1 new test of sums.py.*\n"test_paint.*"test_starts_lean"/);
  expect(project.read('tests/test_sums_ghost.py').match(/^def test_[a-z]+/gm)).toEqual(['def test_double']);
});
