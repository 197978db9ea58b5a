import { expect, test } from 'vitest';
import { openIndex } from '../../src/analyse/code-index.js';
import { findFirstDrafts } from '../../src/judge/first-drafts.js';
import { projectOf, writeFiles } from '../support/folder.js';
import { commitAll } from '../support/git.js';

const net = 'def net(price):\n    return price * 2\n';
const tax = 'def tax(amount, rate):\n    return amount * rate\n';

async function listDrafts(committed, edited) {
  const project = projectOf(committed);
  if (committed['a.py']) commitAll(project.root);
  writeFiles(project.root, edited);
  const index = await openIndex(project);
  const symbols = index.graph.files().flatMap(({ test, symbols }) => (test ? [] : symbols));
  return (await findFirstDrafts(project.root, index, symbols)).map(({ name }) => name);
}

const acceptedTest = `# Ghost's tests for b.py. A test that you edit is yours to keep.
from b import tax

# ghost: tax, observed (a47899), accepted
def test_tax():
    assert tax(2, 3) == 6
`;

test.each([
  ['added to a file', { 'a.py': net + tax }, ['tax']],
  ['in a new file', { 'b.py': tax }, ['tax']],
  ['in the place of an unlike one', { 'a.py': tax }, ['tax']],
  ['edited', { 'a.py': net.replace('2', '3') }, []],
  ['renamed and edited', { 'a.py': 'def gross(price, vat):\n    return price + vat\n' }, []],
  ['moved and edited', { 'a.py': '', 'b.py': 'def net(cost):\n    return cost\n' }, []],
  ['moved, renamed and edited', { 'a.py': '', 'b.py': 'def gross(price):\n    return price\n' }, []],
  ['accepted', { 'b.py': tax, 'test_b_ghost.py': acceptedTest }, []],
])('the first drafts once a function is %s', async (_, edited, drafts) => {
  expect(await listDrafts({ 'a.py': net }, edited)).toEqual(drafts);
});

test('a committed stub is still to be written, and with no commit nothing is a first draft', async () => {
  expect(await listDrafts({ 'a.py': 'def net(price):\n    pass\n' }, { 'a.py': net })).toEqual(['net']);
  expect(await listDrafts({}, { 'a.py': net })).toEqual([]);
});
