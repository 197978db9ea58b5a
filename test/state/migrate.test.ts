import { expect, test } from 'vitest';
import { dismissals, findingRecords } from '../../src/state/findings.js';
import { createFolder } from '../support/folder.js';
import { createProject, eventsOf } from '../support/ghost.js';

const ruling = {
  verdict: 'bug',
  file: 'cart.py',
  symbol: 'total',
  line: 3,
  summary: 'It fails',
  evidence: [],
};
const flatTest = (key, more) => ({ ...ruling, key, testFile: 'test_cart.py', name: key, ...more });
const storing = (folder, record) => createFolder({ [`.ghost/${folder}/a1.json`]: JSON.stringify(record) });

test('the flags of format 1 become evidence', async () => {
  const witnesses = [
    flatTest('passed once', { quiet: false, isClaim: true }),
    flatTest('never passed', { quiet: true, introduced: true }),
    flatTest('whole file', { name: '' }),
    flatTest('by a model', { basis: 'inferred', seconded: true }),
  ];
  const { failingTests } = await findingRecords.read(
    storing('findings', { ...ruling, id: 'a1', witnesses }),
    'a1',
  );
  expect(failingTests).toMatchObject([
    { kind: 'test', evidence: { author: 'person', before: 'passed', failure: { isClaim: true } } },
    { evidence: { before: 'unknown', isUnderReview: true }, wording: { quiet: true } },
    { kind: 'file-failed', blame: { file: 'cart.py', symbol: 'total', line: 3 } },
    { evidence: { author: 'inferred', seconded: true } },
  ]);
});

test('a failing test that lacks a part makes its record a damaged one', async () => {
  const failingTest = { key: 'k', verdict: 'bug' };
  const withFinding = storing('findings', { ...ruling, id: 'a1', failingTests: [failingTest] });
  expect(await findingRecords.damaged(withFinding)).toEqual(['findings/a1.json']);
  expect(await dismissals.damaged(storing('dismissed', { failingTest }))).toEqual(['dismissed/a1.json']);
});

test('state is not upgraded under a daemon that could no longer read it', async () => {
  const project = await createProject({ 'cart.py': 'def total():\n    return 1\n' });
  await project.watch();
  // As if it were the daemon of an earlier release.
  await project.save('.ghost/version', '1\n');
  const refused = await project.run(['check']);
  expect([refused.code, eventsOf(refused, 'error')]).toMatchObject([2, [{ code: 'older-daemon' }]]);
  expect(project.read('.ghost/version')).toBe('1\n');

  expect((await project.run(['stop'])).code).toBe(0);
  expect((await project.run(['check'])).code).toBe(0);
  expect(project.read('.ghost/version')).toBe('2\n');
});
