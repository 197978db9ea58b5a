import { expect, test, vi } from 'vitest';
import { listOwnTests } from '../../src/pipeline/backfill/withdraw.js';
import { confirmNewTests } from '../../src/pipeline/daemon/confirm-tests.js';
import { openContext } from '../../src/pipeline/open-context.js';
import { noteUnconfirmed } from '../../src/state/unconfirmed.js';
import { changeSuite } from '../../src/suite/change-suite.js';
import { candidatesOf, sessionOf } from '../support/context.js';
import { writeFiles } from '../support/folder.js';
import { commitAll } from '../support/git.js';

const failsInCompany = 'def pytest_runtest_call(item):\n    assert len(item.session.items) == 1\n';

test.each([
  ['nothing happens', () => {}, 0],
  ['it is committed', (root) => commitAll(root), 1],
  ['it comes to show a change of data', (root) => writeFiles(root, { 'rate.txt': '3' }), 1],
])('a new test fails among the others, and meanwhile %s', async (_, meanwhile, testsLeft) => {
  const session = await sessionOf({
    'shop.py': 'def rate():\n    return int(open("rate.txt").read())\n',
    'rate.txt': '2',
    'pytest.ini': '[pytest]\npythonpath = .\n',
    'conftest.py': failsInCompany,
    'tests/test_shop.py': 'import shop\ndef test_loads(): assert shop\n',
  });
  const { root } = session.project;
  const context = await openContext(session, session.index.graph.file('shop.py'));
  const add = candidatesOf(context, { 'rate()': '2' }).map((one) => ({ ...one, symbol: 'rate' }));
  await changeSuite(context, context.placement.testFile, { add });
  await noteUnconfirmed(root, 'shop.py', ['rate']);
  // The neighbours are listed between the choice of the tests and their long run.
  vi.spyOn(session.testMap, 'listUsers').mockImplementationOnce(() => {
    meanwhile(root);
    return [];
  });

  await confirmNewTests(session);

  expect(await listOwnTests(context)).toHaveLength(testsLeft);
});
