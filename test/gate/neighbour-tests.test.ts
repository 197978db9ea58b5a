import { expect, test } from 'vitest';
import { toTestToMark } from '../../src/gate/in-place.js';
import { findDisturbing, listNeighbours } from '../../src/gate/neighbour-tests.js';
import { changeSuite } from '../../src/suite/change-suite.js';
import { candidatesOf, contextOf } from '../support/context.js';

const settings = `import os
def verbose(): os.environ["LOUD"] = "1"
def double(n): return n * 2
def is_loud(): return "LOUD" in os.environ
`;
const pytestProject = { 'settings.py': settings, 'pytest.ini': '[pytest]\npythonpath = .\n' };
const theirs = (body) => `import os, settings\ndef test_theirs():\n    ${body}\n`;

async function disturbing(context, cases) {
  const events = [];
  const found = await findDisturbing(context, candidatesOf(context, cases), [], (event) =>
    events.push(event),
  );
  return { reasons: Object.fromEntries([...found].map(([{ test }, reason]) => [test.name, reason])), events };
}

test('only the test that fails one of theirs goes, and what was red before is not laid on the others', async () => {
  const context = await contextOf({
    ...pytestProject,
    'tests/test_z.py': `${theirs('assert not settings.is_loud()')}def test_red():\n    assert False\n`,
  });
  const { reasons } = await disturbing(context, { 'double(2)': '4', 'verbose()': 'None' });
  expect(reasons).toEqual({
    test_verbose: expect.stringContaining('with it, "test_theirs" in tests/test_z.py fails: assert not True'),
  });
});

test('a new test that fails after one of theirs goes', async () => {
  const context = await contextOf({ ...pytestProject, 'tests/test_a.py': theirs('settings.verbose()') });
  const { reasons } = await disturbing(context, { 'double(2)': '4', 'is_loud()': 'False' });
  expect(reasons).toEqual({ test_is_loud: expect.stringContaining('it fails among the other tests') });
});

test("Ghost's own tests of another module count as neighbours too", async () => {
  const context = await contextOf({
    ...pytestProject,
    'voice.py': 'import settings\ndef volume(): return 9 if settings.is_loud() else 1\n',
  });
  const source = context.index.graph.file('voice.py');
  const voice = { ...context, source, placement: context.runEnvironment.toolchain.place(source, {}) };
  const add = candidatesOf(voice, { 'volume()': '1' }).map(toTestToMark);
  await changeSuite(voice, voice.placement.testFile, { add });
  const { reasons } = await disturbing(context, { 'double(2)': '4', 'verbose()': 'None' });
  expect(reasons).toEqual({ test_verbose: expect.stringContaining('with it, "test_volume" in') });
});

test('a test of theirs that fails once is not laid on the new tests', async () => {
  const context = await contextOf({ ...pytestProject, 'tests/test_a.py': theirs('assert True') });
  const { runner } = context.runEnvironment.toolchain;
  let runs = 0;
  // No run leaves anything for the next, so the first is given a version that fails.
  const run = (job, runEnvironment) => {
    const layer = new Map(runEnvironment.layer);
    if (runs++ === 0) layer.set('tests/test_a.py', theirs('assert False'));
    return runner.run(job, { ...runEnvironment, layer });
  };
  context.runEnvironment.toolchain = { ...context.runEnvironment.toolchain, runner: { ...runner, run } };
  expect((await disturbing(context, { 'double(2)': '4' })).reasons).toEqual({});
});

test('a new file whose name keeps another from loading goes', async () => {
  const context = await contextOf({
    ...pytestProject,
    'tests/test_a.py': 'def test_a():\n    assert True\n',
    'tests/z/test_settings_ghost.py': 'def test_other():\n    assert True\n',
  });
  context.placement.testFile = 'tests/test_settings_ghost.py';
  const { reasons } = await disturbing(context, { 'double(2)': '4' });
  expect(reasons.test_double).toContain('tests/z/test_settings_ghost.py fails');
});

test('a suite that cannot be run is no pass', async () => {
  const context = await contextOf({
    ...pytestProject,
    'pytest.ini': '[pytest]\naddopts = --no-such-flag\n',
    'tests/test_a.py': theirs('assert True'),
  });
  await expect(disturbing(context, { 'double(2)': '4' })).rejects.toMatchObject({ code: 'broken-runner' });
});

test("the exit status of the project's own command counts", async () => {
  const context = await contextOf(pytestProject, { tests: { command: '! grep -rq test_verbose tests' } });
  const { reasons } = await disturbing(context, { 'double(2)': '4', 'verbose()': 'None' });
  expect(Object.keys(reasons)).toEqual(['test_verbose']);
});

test('neighbours are the tests that share a module, those seen to use it first', async () => {
  const distant = Array.from({ length: 30 }, (_, at) => [`tests/test_a${at}.py`, 'import base\n']);
  const context = await contextOf({
    'cart.py': 'import base\n',
    'base.py': '',
    'shop.py': 'import cart\n',
    'tests/test_shop.py': 'import shop\n',
    'tests/test_z_cart.py': 'import cart\n',
    'tests/test_0_apart.py': '',
    ...Object.fromEntries(distant),
  });
  const files = listNeighbours(context);
  expect(files.slice(0, 3)).toEqual(['tests/test_z_cart.py', 'tests/test_shop.py', 'tests/test_a0.py']);
  expect(files).toHaveLength(32);

  const seen = { 'cart.py': ['tests/test_0_apart.py'], 'base.py': ['tests/test_a9.py'] };
  expect(listNeighbours(context, (module) => seen[module], 4)).toEqual([
    'tests/test_0_apart.py',
    'tests/test_z_cart.py',
    'tests/test_shop.py',
    'tests/test_a9.py',
  ]);
});
