import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { eventsOf } from '../support/ghost.js';
import { install } from '../support/runners.js';
import { openMapped } from './mapped-project.js';

const shop = ['tax', 'postage', 'discount', 'label']
  .map((name) => `def ${name}(total):\n    return len("${name}")\n`)
  .join('\n\n');
const plain =
  'import shop\n\ndef test_tax(): assert shop.tax(1) == 3\ndef test_postage(): assert shop.postage(1) == 7\n';

describe('under pytest', () => {
  test('what serves several tests counts for each of them', async () => {
    const project = await openMapped({
      'shop.py': shop,
      'test_plain.py': plain,
      'test_cases.py': `import pytest, shop
SIZES = [shop.discount(1)]
@pytest.mark.parametrize("size", SIZES)
def test_size(size): assert size == 8
def test_nothing(): pass
`,
      'test_borrows.py': 'from test_cases import SIZES\ndef test_borrowed(): assert SIZES == [8]\n',
      'conftest.py':
        'import pytest, shop\n@pytest.fixture(scope="session")\ndef text(): return shop.label(1)\n',
      'test_text.py': 'def test_first(text): assert text\ndef test_second(text): assert text == 5\n',
    });
    project.edit('shop.py', '"tax"', '"vat"');
    expect(await project.select('shop.py')).toEqual(['test_tax']);
    project.edit('shop.py', '"discount"', '"off"');
    expect(await project.select('shop.py')).toEqual(['test_borrows.py', 'test_cases.py']);
    project.edit('shop.py', '"label"', '"tag"');
    expect(await project.select('shop.py')).toContain('test_text.py');
  });

  test('tests that share state, start a process, or have a finding are not spared', async () => {
    const project = await openMapped({
      'shop.py': shop,
      'test_plain.py': plain,
      'test_steps.py': `import shop
class TestSteps:
    def test_stores(self): type(self).size = shop.tax(1)
    def test_reads(self): assert self.size == 3
def test_apart(): pass
`,
      'test_command.py': `import subprocess, sys
def test_command(): subprocess.run([sys.executable, "-c", "import shop; assert shop.tax(1) == 3"], check=True)
def test_tool(): subprocess.run("echo done", shell=True, check=True)
`,
    });
    project.edit('shop.py', '"tax"', '"vat"');
    const failures = [{ testFile: 'test_plain.py', name: 'test_postage' }];
    expect(await project.select('shop.py', failures)).toEqual([
      'test_command',
      'test_plain.py',
      'test_reads',
      'test_stores',
    ]);
  });

  test('a test that fails only without the test before it is no finding', async () => {
    const project = await openMapped({
      'shop.py': shop,
      'test_order.py': `import os, shop
def test_first(): os.environ["READY"] = "1"
def test_second(): assert shop.tax(1) == 3 and os.environ["READY"]
`,
    });
    project.edit('shop.py', '"tax"', '"vat"');
    const checked = await project.check(['shop.py']);
    expect(eventsOf(checked, 'finding')).toEqual([]);
    expect(checked.counts).toMatchObject([{ passed: 2, failed: 0 }]);
  });

  test('a cached result, and a file that came after the run, leave no test out', async () => {
    const project = await openMapped({
      'shop.py': 'import functools, table\n@functools.cache\ndef rate():\n    return table.read()\n',
      'table.py': 'def read():\n    return 3\n',
      'plugins/__init__.py': '',
      'test_rate.py':
        'import shop\ndef test_one(): assert shop.rate()\ndef test_two(): assert shop.rate() == 3\n',
      'test_plugins.py': `import importlib, pkgutil, plugins
def test_all():
    for one in pkgutil.iter_modules(plugins.__path__): importlib.import_module("plugins." + one.name)
`,
    });
    project.edit('table.py', '3', '4');
    expect(await project.select('table.py')).toContain('test_rate.py');
    project.write('plugins/gift.py', 'raise ValueError');
    expect(await project.select('plugins/gift.py')).toContain('test_plugins.py');
  });

  test('two broken functions are two findings, each with the tests that ran it', async () => {
    const project = await openMapped({
      'shop.py': `${shop}\n\ndef answer(name):\n    return globals()[name](1)\n`,
      'test_shop.py': `from shop import answer
def test_one(): assert answer("t" + "ax") == 3
def test_two(): assert answer("post" + "age") == 7
`,
    });
    project.write(
      'shop.py',
      project.read('shop.py').replace('"tax"', '"duty"').replace('"postage"', '"post"'),
    );
    const findings = eventsOf(await project.check(['shop.py']), 'finding');
    expect(findings.map(({ verdict, symbol }) => `${verdict} ${symbol}`).sort()).toEqual([
      'bug postage',
      'bug tax',
    ]);
  });

  test('a trigger runs its tests whole, and a damaged map runs them all', async () => {
    const project = await openMapped({
      'ghost.toml': '[[triggers]]\nfiles = ["shop.py"]\ntests = ["api/**"]\n',
      'shop.py': shop,
      'test_plain.py': plain,
      'api/test_api.py': 'def test_one(): pass\ndef test_two(): pass\n',
    });
    project.edit('shop.py', '"tax"', '"vat"');
    expect(await project.select('shop.py')).toEqual(['api/test_api.py', 'test_tax']);
    writeFileSync(join(project.root, '.ghost/map/tests.json'), '{"format":1,"names":[],"files":{"a":null}');
    expect(await project.select('shop.py')).toEqual(['api/test_api.py', 'test_plain.py']);
  });
});

test('under vitest, what the configuration loads or names counts for all tests', async () => {
  const files = {
    'package.json': '{"type":"module","scripts":{"test":"vitest"}}',
    'vitest.config.js': `import { name } from './name.js';
export default { test: { name: name(), forceRerunTriggers: ['**/docs/**'] } };`,
    'name.js': "export function name() { return 'shop'; }",
    'docs/api.md': 'All of it',
    'views.js': "export function title() { return 'Shop'; }",
    'views.test.js': `import { expect, test } from 'vitest';
import { title } from './views.js';
import { name } from './name.js';
test('title', () => expect(title()).toBe('Shop'));
test('name', () => expect(name()).toBe('shop'));
`,
  };
  const project = await openMapped(files, (root) => install(root, 'vitest'));
  project.edit('name.js', "'shop'", "'store'");
  expect(await project.select('name.js')).toEqual(['views.test.js']);
  expect(await project.select('docs/api.md')).toEqual(['views.test.js']);
});
