import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { describeOutcome, explainFinding } from '../../src/report/for-agents.js';
import { findingRecords, readFindings } from '../../src/state/findings.js';
import { createProject } from '../support/ghost.js';
import { commitAll } from '../support/git.js';
import { connect } from './mcp-client.js';

const fee = (free) => `def fee(total: int) -> int:
    """
    >>> fee(200)
    0
    """
    if total > 100:
        return ${free}
    return 3
`;
const shop = {
  'pytest.ini': '[pytest]\npythonpath = .\n',
  '.env': 'SHOP_API_KEY=k3y4tests9\n',
  'fees.py': fee("'k3y4tests9'"),
  'bag.py': 'class Bag:\n    def add(self, item):\n        return item\n\n\ndef fill(bag):\n    bag.add(1)\n',
  'order.py': 'from fees import fee\n\n\ndef due(total: int) -> int:\n    return total + fee(total)\n',
};

test('an agent finds a bug, has it explained, mends it, and gets tests', async () => {
  const project = await createProject(shop);
  const { client, call } = await connect(project.root);
  const { tools } = await client.listTools();
  expect(tools.filter(({ annotations }) => !annotations.readOnlyHint).map(({ name }) => name)).toEqual([
    'generate_tests',
  ]);

  const checked = await call('check_files', { paths: ['fees.py'] });
  expect(checked).toMatch(
    /^\[\w{6}\] bug fees\.py:1 fee: fee\(200\) returned .\[redacted\]., but its example says 0/,
  );
  expect(project.exists('tests')).toBe(false);
  expect(await call('list_findings')).toBe(checked.split('\n')[0]);
  expect(await call('list_findings', { paths: ['order.py'] })).toBe('No open findings.');
  const spellings = [
    pathToFileURL(join(project.root, 'fees.py')).href,
    '.\\fees.py',
    'fees.py:7',
    '["fees.py"]',
    null,
  ];
  for (const paths of spellings) expect(await call('list_findings', { paths })).toBe(checked.split('\n')[0]);
  expect(await call('list_findings', { paths: ['fes.py'] })).toMatch(
    /^ERROR There is no file or folder fes.py/,
  );
  expect(await call('explain_finding', { id: checked.slice(1, 5) })).toMatch(
    /Reproduction:.*assert fee\(200\) == 0/s,
  );

  const [found] = await readFindings(project.root);
  await findingRecords.write(project.root, found.id, {
    ...found,
    summary: `${'. '.repeat(197)}k3y4tests9 and on`,
  });
  expect(await call('list_findings')).toMatch(/\. \[red\w*…/);

  await project.save('fees.py', fee(0));
  const heard = [];
  const onprogress = ({ message }) => heard.push(message);
  expect(await call('generate_tests', { paths: ['fees.py'] }, { onprogress })).toMatch(
    /^fees\.py: \d tests written in \S*ghost\S*\.py\.$/,
  );
  expect(heard).toContain('Writing tests for fee in fees.py');
  expect(await call('list_findings')).toBe('No open findings.');

  expect(await call('coverage_digest', { run: false })).toMatch(
    /Gaps, worst first.*- `due` in `order.py`: untested/s,
  );
  expect(await call('symbol_impact', { symbol: 'bag.Bag.add' })).toBe(
    await call('symbol_impact', { symbol: 'add' }),
  );
  expect(await call('symbol_impact', { symbol: 'fee' })).toMatch(
    /^function fee in fees.py:1\nUsed by \(1\):\n- due in order.py:4\nTest files that reach it \(1\):\n- \S*ghost/,
  );

  expect(await call('symbol_impact', { symbol: `${join(project.root, 'bag.py')}#Bag.add` })).toBe(
    'method Bag.add in bag.py:2\nPerhaps called in (1):\n- bag.py\nNo test loads its file.',
  );

  await project.save('toll.py', `import absent\n${fee(0)}`);
  expect(await call('check_files', { paths: 'toll.py', since: '' })).toContain(
    'fee in toll.py were not checked',
  );
  commitAll(project.root);
  expect(await call('check_files', { since: 'HEAD' })).toBe(
    'The project was skipped: no code in it differs from HEAD.',
  );
  expect(await call('check_files', { paths: ['fes.py'] })).toBe(
    'ERROR fes.py was skipped: there is no such file.',
  );
  expect(await call('check_files', { paths: ['file://fees.py'] })).toMatch(/^ERROR .* names no file/);
  expect(await call('check_files', { paths: ['..'] })).toMatch(/^ERROR .* is outside the project/);
  expect(await call('check_files', { path: 'fees.py' })).toMatch(/^ERROR .*path/);
  expect(await call('symbol_impact', { symbol: 'fe' })).toMatch(/^ERROR There is no symbol "fe"/);
});

test('an agent hears of a new file of data that fails a test', async () => {
  const project = await createProject({
    'pytest.ini': '[pytest]\n',
    'rates/de.txt': '19\n',
    'test_rates.py':
      'import glob\n\n\ndef test_rates():\n    assert all(int(open(one).read()) for one in glob.glob("rates/*"))\n',
  });
  commitAll(project.root);
  const { call } = await connect(project.root);
  await project.save('rates/fr.txt', 'twenty\n');
  expect(await call('check_files', { since: 'HEAD' })).toMatch(/bug rates\/fr\.txt/);
});

test('a server that was started outside any project says so, and writes nothing', async () => {
  const { call } = await connect(tmpdir());
  expect(await call('check_files')).toMatch(/^ERROR .* is no project.\nName the project/);
});

test('replies stay short however much there is to say', () => {
  const long = 'x'.repeat(100_000);
  const many = (make) => Array.from({ length: 500 }, (_, at) => make(at));
  const failingTests = many((at) => ({ testFile: `test_${at}.py`, name: long }));
  const ruling = { verdict: 'bug', file: 'a.py', symbol: 'f', line: 1, summary: long, detail: long };
  const finding = { ...ruling, id: 'abc123', evidence: many(() => long), reproduction: long, failingTests };
  const checked = many((at) => ({ file: `f${at}.py`, passed: 1, failed: Number(at === 400) }));
  const text = describeOutcome({
    checked,
    findings: many(() => finding),
    written: [],
    skipped: [],
    problems: [],
    notices: [],
  });
  expect(text).toContain('… and 495 more\nf400.py: 1 test passed, 1 failed');
  expect(Math.max(text.length, explainFinding(finding).length)).toBeLessThan(6000);
});
