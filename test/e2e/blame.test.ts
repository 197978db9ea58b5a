import { expect, onTestFinished, test } from 'vitest';
import { createProject, eventsOf } from '../support/ghost.js';
import { commitAll } from '../support/git.js';

const net = (factor) => `def net(x: int) -> int:\n    return x * ${factor}\n`;
const gross = (tax) => `from calc import net\n\n\ndef gross(x: int) -> int:\n    return net(x) + ${tax}\n`;

async function committed(files) {
  const project = await createProject({
    'ghost.toml': '[watcher]\nwrite_tests = false\n',
    'pytest.ini': '[pytest]\npythonpath = .\n',
    ...files,
  });
  commitAll(project.root);
  return project;
}

test('a test that goes on failing shows its values of now, and moves on once its first cause is put back', async () => {
  const project = await committed({
    'calc.py': net(2),
    'tax.py': gross(1),
    'test_tax.py': 'from tax import gross\n\n\ndef test_gross():\n    assert gross(4) == 9\n',
  });
  const ghost = await project.watch();
  const findingsAfter = async (file, text) => {
    await project.save(file, text);
    await ghost.next('checked', (event) => event.file === file);
    await ghost.next('idle');
    const found = eventsOf(await project.run(['findings']), 'finding');
    return found.map(({ verdict, file, summary }) => `${verdict} ${file} ${summary.match(/\d+ == 9/)}`);
  };
  expect(await findingsAfter('calc.py', net(3))).toEqual(['bug calc.py 13 == 9']);
  expect(await findingsAfter('calc.py', net(5))).toEqual(['bug calc.py 21 == 9']);
  expect(await findingsAfter('tax.py', gross(7))).toEqual(['bug calc.py 27 == 9']);
  expect(await findingsAfter('calc.py', net(2))).toEqual(['bug tax.py 15 == 9']);
  expect(eventsOf(ghost, 'resolved')).toMatchObject([{ file: 'calc.py', how: 'replaced' }]);
});

test('an edited fixture or data file is blamed, and not the source that its tests load', async () => {
  const reads = (name) =>
    `from calc import net\n\n\ndef test_${name}():\n    assert net(1) == int(open("${name}.txt").read())\n`;
  const project = await committed({
    'calc.py': net(2),
    'conftest.py': 'import pytest\n\n\n@pytest.fixture\ndef one():\n    return 1\n',
    'test_fixture.py': 'from calc import net\n\n\ndef test_net(one):\n    assert net(one) == 2\n',
    'test_left.py': reads('left'),
    'test_right.py': reads('right'),
    'left.txt': '2\n',
    'right.txt': '2\n',
  });
  await project.save('conftest.py', project.read('conftest.py').replace('return 1', 'return 5'));
  await project.save('left.txt', '3\n');
  await project.save('right.txt', '4\n');

  const findings = eventsOf(await project.run(['check', 'calc.py']), 'finding');
  expect(findings.map(({ verdict, file, line }) => `${verdict} ${file}:${line}`).sort()).toEqual([
    'bug conftest.py:6',
    'bug left.txt:1',
    'bug right.txt:1',
  ]);
});

test('a bug that no symbol caused does not follow each later edit', async () => {
  const calc = (rate, label) =>
    `RATES = {}\nRATES.update(de=${rate})\n\n\ndef label():\n    return ${label}\n`;
  const project = await committed({
    'calc.py': calc(2, '"a"'),
    'tax.py': 'from calc import RATES\n\n\ndef net(x):\n    return x * RATES["de"]\n',
    'test_tax.py': 'from tax import net\n\n\ndef test_net():\n    assert net(4) == 8\n',
  });
  const ghost = await project.watch();
  for (const label of ['"a"', 'str("a")']) {
    await project.save('calc.py', calc(3, label));
    await ghost.next('checked');
    await ghost.next('idle');
  }
  expect(eventsOf(ghost, 'finding')).toMatchObject([{ verdict: 'bug' }]);
  expect(eventsOf(ghost, 'resolved')).toEqual([]);
});

test('a mistaken claim of a missing package is a bug, a new case in a helper is none, and a word in an error blames nothing', async () => {
  const testOf = (imports, check) => `${imports}\n\n\ndef test_it():\n    assert ${check}\n`;
  const project = await committed({
    'conf.py':
      'import json\n\n\ndef load():\n    if json is None:\n        raise ImportError("load() requires json")\n    return 1\n',
    'test_conf.py': testOf('from conf import load', 'load() == 1'),
    'calc.py': net(2),
    'tests/__init__.py': '',
    'tests/cases.py': 'CASES = [(1, 2)]\n',
    'tests/test_calc.py': testOf(
      'from calc import net\nfrom tests.cases import CASES',
      'all(net(a) == b for a, b in CASES)',
    ),
    'lists.py': 'def first(xs):\n    return xs[0]\n\n\ndef index():\n    return 0\n',
    'test_lists.py': testOf('from lists import first', 'first([1]) == 1'),
  });
  const ghost = await project.watch();
  const findingAfter = async (file, text) => {
    await project.save(file, text);
    const { verdict, symbol } = await ghost.next('finding');
    await ghost.next('idle');
    return `${verdict} ${symbol}`;
  };
  expect(await findingAfter('conf.py', project.read('conf.py').replace('is None', 'is not None'))).toBe(
    'bug load',
  );
  expect(await findingAfter('tests/cases.py', 'CASES = [(1, 2), (-1, 0)]\n')).toBe('unsure net');
  expect(await findingAfter('lists.py', 'def first(xs):\n    return xs[1]\n')).toBe('bug first');
});

test('a data file that is written all the time does not keep another from being checked', async () => {
  const project = await committed({
    'hits.txt': '0',
    'golden.txt': 'total',
    'test_hits.py': 'import time\n\n\ndef test_hits():\n    time.sleep(1)\n    assert open("hits.txt")\n',
    'test_golden.py': 'def test_golden():\n    assert open("golden.txt").read() == "total"\n',
  });
  const ghost = await project.watch();
  const writer = setInterval(() => project.save('hits.txt', String(Date.now())), 300);
  onTestFinished(() => clearInterval(writer));
  await project.save('hits.txt', '1');
  await project.save('golden.txt', 'wrong');
  expect(await ghost.next('finding')).toMatchObject({ verdict: 'bug', file: 'golden.txt' });
});

test('an edit that fails a test only after another file has run is a bug, and not flaky', async () => {
  const cart = (items) => `ITEMS = []\n\n\ndef add(item):\n    ${items}.append(item)\n    return item\n`;
  const project = await committed({
    'cart.py': cart('list(ITEMS)'),
    'test_add.py': 'from cart import add\n\n\ndef test_add():\n    assert add(1) == 1\n',
    'test_empty.py': 'from cart import ITEMS\n\n\ndef test_empty():\n    assert ITEMS == []\n',
  });
  await project.save('cart.py', cart('ITEMS'));
  const run = await project.run(['check']);
  expect([run.code, eventsOf(run, 'finding')]).toMatchObject([1, [{ verdict: 'bug', symbol: 'add' }]]);
});

test('a saved file that no import leads to runs the tests of its package, and takes the blame', async () => {
  const project = await committed({
    'plugins/double.py': net(2),
    'views/total.sql': 'select 1\n',
    'unused.py': net(2),
    'test_shop.py': `import glob, pydoc


def test_plugin():
    assert pydoc.locate("plugins.double.net")(1) == 2


def test_view():
    assert [open(path).read() for path in glob.glob("views/*")] == ["select 1\\n"]
`,
  });
  const ghost = await project.watch();
  await project.save('unused.py', net(3));
  expect(await ghost.next('checked')).toMatchObject({ file: 'unused.py', passed: 2, unimported: true });
  const bugAfter = async (file, text) => {
    await project.save(file, text);
    const found = await ghost.next('finding', ({ verdict }) => verdict === 'bug');
    return `${found.file}:${found.line} ${found.symbol}`;
  };
  expect(await bugAfter('plugins/double.py', net(3))).toBe('plugins/double.py:2 net');
  expect(await bugAfter('views/total.sql', 'select 2\n')).toBe('views/total.sql:1 ');
});
