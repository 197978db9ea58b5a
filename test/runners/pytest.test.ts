import { expect, test } from 'vitest';
import { runTests } from '../../src/runners/run-tests.js';
import { projectOf } from '../support/folder.js';
import { outcomesOf, run, runEnvironmentOf } from '../support/runners.js';
import { keepWarm } from '../support/warm.js';

const documented = `def half(n):
    """
    >>> half(4)
    2
    >>> half(6)
    4
    """
    return n // 2

def inverse(n):
    """>>> inverse(0)"""
    return 1 / n
`;

test('runs the doctests that the configuration asks for, and places each failure at its example', async () => {
  const project = projectOf({
    'pytest.ini': `[pytest]\naddopts = --doctest-modules --doctest-glob="*.md" --ignore=shop/old.py\nnorecursedirs = drafts`,
    'shop/__init__.py': '"""\n>>> 1\n1\n"""',
    'shop/sums.py': documented,
    'shop/old.py': documented,
    'shop/plain.py': 'N = 8 >> 1',
    'drafts/idea.py': documented,
    'README.md': 'Try it:\n\n>>> 1 + 1\n2\n',
    'CHANGES.md': 'Nothing yet.',
    'test_notes.txt': '>>> 1\n2\n',
  });
  const { runEnvironment, starts } = await keepWarm(project, 'shop/sums.py');
  const { runner } = runEnvironment.toolchain;
  expect(runner.unindexedTests).toEqual(['README.md']);
  expect(['shop/sums.py', 'shop/__init__.py', 'shop/plain.py'].map(runner.collects)).toEqual([
    true,
    true,
    false,
  ]);
  const files = ['shop/sums.py', 'shop/__init__.py', 'shop/old.py', 'drafts/idea.py', 'README.md'];
  const ran = await runTests(runEnvironment, files);
  expect(outcomesOf(ran)).toEqual({
    'shop.sums.half': 'assertion',
    'shop.sums.inverse': 'error',
    shop: 'passed',
    'README.md': 'passed',
  });
  expect(ran.results.slice(0, 2).map(({ outcome }) => outcome.failure)).toMatchObject([
    { message: 'half(6) gave 3, but its example says 4', frames: [{ file: 'shop/sums.py', line: 5 }] },
    { type: 'ZeroDivisionError', frames: [{ line: 12 }, { line: 11 }] },
  ]);

  const only = [{ file: 'shop/sums.py', suite: [], name: 'shop.sums.inverse' }];
  expect(outcomesOf(await runner.run({ files: ['shop/sums.py'], only }, runEnvironment))).toEqual({
    'shop.sums.inverse': 'error',
  });
  expect(starts.cold).toBe(0);
});

test('without those options, only a test*.txt holds doctests', async () => {
  const project = projectOf({
    'sums.py': documented,
    'test_notes.txt': '>>> 1\n1\n',
    'test-needs.txt': 'tox',
  });
  const { runner } = (await runEnvironmentOf(project, 'sums.py')).toolchain;
  expect([runner.collects('sums.py'), runner.unindexedTests]).toEqual([false, ['test_notes.txt']]);
});

test.each([
  ['sets the status', 'def pytest_sessionfinish(session): session.exitstatus = 1', 'assertion'],
  ['sets an unusual status', 'def pytest_sessionfinish(session): session.exitstatus = 3', 'assertion'],
  ['raises at the end', 'def pytest_sessionfinish(): raise KeyError("leak")', 'error'],
  ['does not load', 'raise KeyError("leak")', 'error'],
])('a plugin that %s fails the files', async (_, plugin, kind) => {
  const project = projectOf({
    'conftest.py': 'pytest_plugins = "audit"',
    'audit.py': plugin,
    'test_a.py': 'def test_a(): pass',
  });
  expect(outcomesOf(await run(project, ['test_a.py']))).toMatchObject({ 'test_a.py': kind });
});

test('a session that is ended early leaves its files out, and says so', async () => {
  const project = projectOf({
    'conftest.py': 'import pytest\ndef pytest_runtestloop(): pytest.exit("enough", 0)',
    'test_a.py': 'def test_a(): assert False',
  });
  expect(await run(project, ['test_a.py'])).toMatchObject({
    results: [],
    leftOut: [{ file: 'test_a.py', excused: false }],
  });
});

test('a suite whose report takes tens of megabytes is reported and recorded whole', async () => {
  const project = projectOf({
    'pytest.ini': '[pytest]\npythonpath = .\n',
    'shop.py': 'def fee():\n    return 1\n',
    'test_shop.py': `import pytest, shop
@pytest.mark.parametrize("text", [f"{n} {'x' * 20_000}" for n in range(1000)])
def test_fee(text):
    assert shop.fee() == 1
`,
  });
  const runEnvironment = await runEnvironmentOf(project, 'test_shop.py');
  const { results, recordings } = await runTests(runEnvironment, ['test_shop.py'], { record: true });
  expect(results.filter(({ outcome }) => outcome.status === 'passed')).toHaveLength(1000);
  expect(recordings.get('test_shop.py').modules['shop.py']).toEqual(['fee']);
});
