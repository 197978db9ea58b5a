import { XMLParser } from 'fast-xml-parser';
import { expect, test } from 'vitest';
import { filesOfApp } from '../support/apps.js';
import { createProject, eventsOf } from '../support/ghost.js';
import { commitAll } from '../support/git.js';
import { partlyTested } from '../support/shop.js';

const text = { json: false };

test('scan runs the suite, and lists untested and partly tested symbols by risk', async () => {
  const project = await createProject(partlyTested);
  const run = await project.run(['scan']);
  expect(eventsOf(run, 'gap')).toMatchObject([
    { symbol: 'fee', state: 'untested', sensitive: 'payment', risk: 9 },
    {
      symbol: 'level',
      state: 'partial',
      missed: [{ text: 'count < 0 is true' }, { text: 'count == 0 is true' }],
    },
    { symbol: 'label', state: 'untested' },
  ]);
  expect(eventsOf(run, 'coverage')).toMatchObject([{ source: 'run', covered: 4, total: 10, percent: 40 }]);
  expect((await project.run(['scan', 'shop/stock.py'], text)).stdout).toMatch(
    /2\/5 +partial +level +shop\/stock.py:1\n\n60% of 5 branches/,
  );
});

test('callers and commits raise a risk, and with no run the graph stands in and says so', async () => {
  const plain = (name) => `export function ${name}() { return 1; }\n`;
  const project = await createProject({
    'a.ts': plain('quiet'),
    'b.ts': `${plain('called')}export const one = () => called();\nexport const two = () => called();\nexport const three = () => called();`,
    'c.ts': plain('edited'),
    'd.ts': plain('tested'),
    'd.test.ts': "import { tested } from './d';\ntest('it', () => tested());",
  });
  commitAll(project.root);
  await project.save('c.ts', `${plain('edited')}\n`);
  commitAll(project.root);
  const run = await project.run(['scan', '--no-run']);
  expect(eventsOf(run, 'gap').map(({ symbol }) => symbol)).toEqual([
    'called',
    'edited',
    'quiet',
    'one',
    'two',
    'three',
  ]);
  expect(eventsOf(run, 'coverage')).toMatchObject([
    { source: 'graph', notes: [expect.stringContaining('fell back to the graph')] },
  ]);
});

test('the report is a digest by symbol, and --max-drop fails for as long as coverage stays down', async () => {
  const project = await createProject(partlyTested);
  const report = (...args) =>
    project.run(
      ['report', '--format', 'Markdown', '--max-drop', '5', '--history', 'ci/history.jsonl', ...args],
      text,
    );
  const first = await report();
  expect([first.code, first.stderr]).toEqual([0, expect.stringContaining('no earlier coverage')]);
  expect(first.stdout).toBe(`# Test coverage

40% of 10 branches are covered. Coverage is from a run of 2 tests.

## Gaps, worst first

- \`fee\` in \`shop/payment.py\`: untested, 3 to cover ("payment")
- \`level\` in \`shop/stock.py\`: 2 of 5 missed: \`count < 0 is true\`, \`count == 0 is true\`
- \`label\` in \`shop/labels.py\`: untested, 1 to cover

## Left out by a pragma

- \`debug\` in \`shop/labels.py\`: \`pragma: no cover\`
`);
  await project.save(
    'tests/test_shop.py',
    partlyTested['tests/test_shop.py'].replace('def test_halve', 'def off'),
  );
  await project.remove('.ghost');
  for (const run of [await report(), await report('-o', 'digest.md')])
    expect([run.code, run.stderr]).toEqual([
      1,
      expect.stringContaining('fell by 10 points, from 40% to 30%'),
    ]);
  expect(project.read('digest.md')).toContain('That is down 10 points from 40%');
  expect((await project.run(['report', '--history', 'pytest.ini'])).code).toBe(2);
  expect(project.read('pytest.ini')).toBe(partlyTested['pytest.ini']);
});

test('the digest keeps to its size, and code in it stays code', async () => {
  const many = Array.from({ length: 200 }, (_, at) => `export const f${at} = () => ${at};`).join('\n');
  const project = await createProject({ 'many.ts': many, 'pay `<b>.ts': 'export const f = () => 1;' });
  const { stdout } = await project.run(['report', '--no-run', '--max-size', '1000'], text);
  expect(stdout.length).toBeLessThanOrEqual(1000);
  expect(stdout).toContain('- `f` in `` pay `<b>.ts ``');
  expect(stdout).toMatch(/… and 1\d\d more\n$/);
});

test('init ends with the seven riskiest files, and runs nothing', async () => {
  const more = Object.fromEntries(
    [...'abcdef'].map((name) => [`shop/${name}.py`, 'def f():\n    return 1\n']),
  );
  const project = await createProject({ ...partlyTested, ...more });
  const { stdout } = await project.run(['init', '-p', 'builtin'], text);
  expect(stdout.match(/shop\/\w+\.py/g)).toEqual(['payment', ...'abcdef'].map((name) => `shop/${name}.py`));
  expect(stdout).toContain('ghost generate --all --limit 7');
  expect(project.exists('.ghost/coverage')).toBe(false);
});

test('the graph has routes, comes in four formats, and narrows to what a symbol affects', async () => {
  const project = await createProject({
    ...filesOfApp('fastapi'),
    'odd "<&>".ts': 'export const f = () => 1;',
  });
  const graph = async (...args) => (await project.run(['graph', ...args], text)).stdout;
  const { nodes, edges } = JSON.parse(await graph('--affected-by', 'find_order'));
  expect(nodes.map(({ kind, name }) => `${kind} ${name}`)).toEqual([
    'function read_order',
    'function find_order',
    'route GET /api/orders/{order_id}',
  ]);
  expect(edges.map(({ kind }) => kind)).toEqual(['calls', 'handled-by']);
  expect(await graph('--format', 'mermaid', '--affected-by', 'app/store.py#find_order')).toBe(`flowchart LR
  n0("read#95;order")
  n1("find#95;order")
  n2{{"GET /api/orders/#123;order#95;id#125;"}}
  n0 -->|calls| n1
  n2 -->|handled-by| n0
`);
  expect(await graph('--format', 'dot')).toContain(
    '"odd \\"<&>\\".ts" -> "odd \\"<&>\\".ts#f" [label="defines"];',
  );
  const parsed = new XMLParser({ ignoreAttributes: false, htmlEntities: true }).parse(
    await graph('--format', 'graphml'),
    true,
  );
  expect(parsed.graphml.graph.node.map((node) => node['@_id'])).toContain('odd "<&>".ts#f');
  expect(await project.run(['graph', '--affected-by', 'nothing'])).toMatchObject({
    code: 2,
    events: [{ code: 'no-such-symbol' }],
  });
});

test('--max-drop does not pass on a suite that cannot load, and a changed setting is measured again', async () => {
  const project = await createProject(partlyTested);
  await project.run(['scan']);
  await project.save('pytest.ini', '[pytest]\naddopts = -k halve\n');
  expect((await project.run(['scan'], text)).stdout).toContain('from a run of 1 test');
  await project.save('tests/conftest.py', 'import nothere\n');
  const run = await project.run(['scan', '--max-drop', '0'], text);
  expect([run.code, run.stderr]).toEqual([2, expect.stringMatching(/cannot compare.*nothere/s)]);
});

test('-o does not write over code', async () => {
  const project = await createProject(partlyTested);
  const run = await project.run(['graph', '-o', 'shop/stock.py'], text);
  expect([run.code, project.read('shop/stock.py')]).toEqual([2, partlyTested['shop/stock.py']]);
});
