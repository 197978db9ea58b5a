import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { PersonsTests } from '../../src/gate/persons-tests.js';
import { loadProject } from '../../src/languages/open-project.js';
import { openContext, openTarget } from '../../src/pipeline/open-context.js';
import { openSession } from '../../src/pipeline/session.js';
import { takeSurvey } from '../../src/pipeline/survey/take-survey.js';
import { openTestsRunning } from '../../src/select/tests-running.js';
import { install } from '../support/runners.js';
import { openMapped } from './mapped-project.js';

function javascript(runner, header) {
  return {
    runner,
    extension: 'js',
    prepare: (root) => install(root, runner),
    files: {
      'package.json': JSON.stringify({ scripts: { test: runner } }),
      'tax.js': `function tax(total) { return total > 50 ? 10 : 0; }
const { memo } = require('./memo.js');
const rate = memo(() => 3);
module.exports = { tax, rate };
`,
      'memo.js': 'exports.memo = (make) => make;\n',
      'cart.js': `const { tax } = require('./tax.js');
function due(total) { return total + tax(total); }
function label() { return 'EUR'; }
module.exports = { due, label };
`,
      'cart.test.js': `${header}
const { due, label } = require('./cart.js');
test('test_due', () => expect(due(100)).toBe(110));
test('test_label', () => expect(label()).toBe('EUR'));
test('test_rate', () => expect(require('./tax.js').rate()).toBe(3));
`,
    },
  };
}

const python = {
  runner: 'pytest',
  extension: 'py',
  files: {
    'pytest.ini': '[pytest]\n',
    'tax.py': 'def tax(total): return 10 if total > 50 else 0\ndef rate(): return 3\n',
    'cart.py': `from tax import tax
def due(total): return total + tax(total)
def label(): return 'EUR'
`,
    'test_cart.py': `from cart import due, label
from tax import rate
def test_due(): assert due(100) == 110
def test_label(): assert label() == 'EUR'
def test_rate(): assert rate() == 3
`,
  },
};

const open = async (root) => openSession({ project: await loadProject(root), emit() {}, sandbox: true });
const forget = (root, folder) => rmSync(join(root, '.ghost', folder), { recursive: true });
const scan = async (root, files = undefined) =>
  takeSurvey(await open(root), { files, reports: 'none', run: true, narrows: true });

const projects = [
  javascript('jest', ''),
  javascript('vitest', "import { expect, test } from 'vitest';"),
  python,
];

describe.each(projects)('under $runner', ({ extension, files, prepare }) => {
  test('a scan fills the map, and a scan of one file gets the same figure from the tests that reach it', async () => {
    const source = `tax.${extension}`;
    const project = await openMapped(files, prepare);
    forget(project.root, 'map');
    const whole = await scan(project.root);
    expect(whole.notes).toEqual(['Coverage is from a run of 3 tests.']);

    forget(project.root, 'coverage');
    const part = await scan(project.root, [source]);
    expect(part.notes).toEqual(['Coverage is from a run of 2 tests.']);
    expect(part.files).toEqual(whole.files.filter(({ file }) => file === source));

    project.edit(source, '> 50', '> 60');
    expect(await project.select(source)).toEqual(['test_due']);
  });
});

test('a scan runs a test that an edit may have led to the file, and none for a file that no test runs', async () => {
  const project = await openMapped({ ...python.files, 'unit.py': "def unit(): return 'EUR'\n" });
  const untested = await scan(project.root, ['unit.py']);
  expect(untested.notes).toEqual(['The test map shows that no test runs this code.']);
  expect(untested.files).toMatchObject([{ source: 'run', symbols: [{ missed: [{ text: 'any call' }] }] }]);

  project.edit('cart.py', "return 'EUR'", "return __import__('unit').unit()");
  expect((await scan(project.root, ['unit.py'])).files).toMatchObject([{ symbols: [{ missed: [] }] }]);
});

test('the gate counts a test that reaches the code with no import, as a scan does', async () => {
  const { root } = await openMapped({
    'pytest.ini': '[pytest]\n',
    'tax.py': python.files['tax.py'],
    'test_plugin.py': "def test_tax(): assert __import__('xat'[::-1]).tax(100) == 10\n",
  });
  const session = await open(root);
  const { index, testMap } = session;
  const source = index.graph.file('tax.py');
  const target = await openTarget(await openContext(session, source));
  const testsRunning = await openTestsRunning(index, testMap);
  const branches = await new PersonsTests(target, { symbols: source.symbols, testsRunning }).branches();
  await target.worker.close();

  expect(branches.size).toBe(2);
  expect(branches).toEqual((await scan(root)).taken.get('tax.py'));
});
