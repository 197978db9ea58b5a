import { expect, test } from 'vitest';
import { openIndex } from '../../src/analyse/code-index.js';
import { checkBaseline, pullRequestBaseline, saveBaseline } from '../../src/judge/baseline/baseline.js';
import { listFailedTests } from '../../src/judge/evidence/examined.js';
import { judge } from '../../src/judge/judge.js';
import { runTests } from '../../src/runners/run-tests.js';
import { saveSnapshot } from '../../src/state/snapshots.js';
import { projectOf, writeFiles } from '../support/folder.js';
import { commitAll } from '../support/git.js';
import { runEnvironmentOf } from '../support/runners.js';

const net = (factor) => `def net(x):\n    return x * ${factor}\n`;
const expects = (value) => `from calc import net\n\n\ndef test_net():\n    assert net(4) == ${value}\n`;

/** Commits `committed`, saves `edited`, and gives a function that judges the failing test against each baseline. */
async function afterEdit(committed, edited) {
  const project = projectOf({ 'pytest.ini': '[pytest]\npythonpath = .\n', ...committed });
  const { root } = project;
  commitAll(root);
  writeFiles(root, edited);
  const index = await openIndex(project);
  const files = ['test_calc.py'];
  const runEnvironment = await runEnvironmentOf(project, files[0]);
  const failed = listFailedTests((await runTests(runEnvironment, files)).results);
  const change = {
    root,
    index,
    changed: new Map(Object.keys(edited).map((file) => [file, index.graph.dependents(file)])),
  };
  const baselines = {
    save: saveBaseline(change),
    check: checkBaseline(change, { isFinal: true }),
    pullRequest: pullRequestBaseline(change, 'HEAD'),
  };
  const against = async (name, known = []) =>
    (await judge({ runEnvironment, files, suites: new Map(), index, failed }, baselines[name], known))[0];
  return { root, against };
}

const ruling = ({ verdict, evidence }) => `${verdict}, before: ${evidence.before}`;

test('a new test that fails is work in progress at a save, and a bug in finished work', async () => {
  const { against } = await afterEdit({ 'calc.py': net(2) }, { 'test_calc.py': expects(9) });
  const atSave = await against('save');
  expect(ruling(atSave)).toBe('unsure, before: unchanged');
  expect(ruling(await against('check', [atSave]))).toBe('bug, before: unknown');
  expect(await against('pullRequest', [atSave])).toMatchObject({
    verdict: 'bug',
    evidence: { isUnderReview: true },
  });
});

test('a failure that the last commit has too is no bug of this change', async () => {
  const { against } = await afterEdit(
    { 'calc.py': net(2), 'test_calc.py': expects(9) },
    { 'calc.py': net(3) },
  );
  for (const name of ['save', 'check', 'pullRequest'])
    expect(ruling(await against(name))).toBe('unsure, before: failed');
});

test('a save goes by the last good version and by what was known, and a pull request by its base alone', async () => {
  const { root, against } = await afterEdit(
    { 'calc.py': net(1), 'test_calc.py': expects(8) },
    { 'calc.py': net(3) },
  );
  await saveSnapshot(root, 'calc.py', Buffer.from(net(2)));
  const bug = await against('save');
  expect(bug).toMatchObject({ verdict: 'bug', blame: { file: 'calc.py', symbol: 'net', line: 2 } });

  // The version on which it passed is out of reach now. The evidence says so, whether or not the finding notifies.
  await saveSnapshot(root, 'calc.py', Buffer.from(net(5)));
  const known = [{ ...bug, wording: { ...bug.wording, quiet: true } }];
  expect(ruling(await against('save', known))).toBe('bug, before: passed');
  expect(ruling(await against('pullRequest', known))).toBe('unsure, before: failed');
});
