import { expect, test } from 'vitest';
import { runTests } from '../../src/runners/run-tests.js';
import { projectOf } from '../support/folder.js';
import { outcomesOf, runEnvironmentOf } from '../support/runners.js';

const suite = (name, body = 'pass') =>
  `import unittest\nclass ${name}(unittest.TestCase):\n    def test_${name}(self): ${body}\n`;

test('follows load_tests, and names the tests that a failed set-up leaves out', async () => {
  const files = {
    'tests/__init__.py': suite('InPackage'),
    'tests/test_docs.py': `import doctest, sums
def load_tests(loader, tests, pattern):
    tests.addTests(doctest.DocTestSuite(sums))
    return tests
`,
    'tests/test_set_up.py': `${suite('Broken')}    @classmethod
    def setUpClass(cls): raise KeyError
${suite('Offline')}    @classmethod
    def setUpClass(cls): raise unittest.SkipTest("offline")
${suite('Sound')}`,
    'tests/chosen/__init__.py': `from . import checks, test_taken
def load_tests(loader, tests, pattern):
    for module in (checks, test_taken): tests.addTests(loader.loadTestsFromModule(module))
    return tests
`,
    'tests/chosen/test_taken.py': suite('Taken'),
    'tests/chosen/test_passed_over.py': suite('PassedOver', 'self.fail()'),
  };
  const project = projectOf(
    {
      ...files,
      'sums.py': 'def one():\n    """\n    >>> one()\n    2\n    """\n',
      'tests/chosen/checks.py': suite('Check'),
    },
    { tests: { framework: 'unittest' } },
  );
  const runEnvironment = await runEnvironmentOf(project, 'sums.py');
  const ran = await runTests(
    runEnvironment,
    Object.keys(files).filter(runEnvironment.toolchain.runner.collects),
  );
  expect(outcomesOf(ran)).toEqual({
    test_InPackage: 'passed',
    'sums.one': 'assertion',
    'tests/test_set_up.py': 'error',
    test_Offline: 'skipped',
    test_Sound: 'passed',
    test_Check: 'passed',
    test_Taken: 'passed',
  });
  expect(ran.results).toHaveLength(7);
  expect(ran.leftOut).toEqual([
    {
      file: 'tests/test_set_up.py',
      reason: expect.stringContaining('did not run: test_Broken.'),
      excused: false,
    },
  ]);
});
