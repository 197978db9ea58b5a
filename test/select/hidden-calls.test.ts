import { expect, test } from 'vitest';
import { openMapped } from './mapped-project.js';

const nodeHeader = "import assert from 'node:assert';\nimport { test } from 'node:test';\n";
const nodeManifest = { 'package.json': '{ "type": "module", "scripts": { "test": "node --test" } }' };

test('an edit reaches the tests that get its result from a variable in another file', async () => {
  const project = await openMapped({
    'pytest.ini': '[pytest]\n',
    'rates.py': 'def load():\n    return 4\n',
    'settings.py': `import rates
_rate = None
def get():
    global _rate
    if _rate is None:
        _rate = rates.load()
    return _rate
`,
    'test_a.py': 'import settings\ndef test_first(): settings.get()\ndef test_apart(): pass\n',
    'test_b.py': 'import settings\ndef test_later(): assert settings.get() == 4\ndef test_other(): pass\n',
  });
  project.edit('rates.py', '4', '5');
  expect(await project.select('rates.py')).toEqual(['test_first', 'test_later']);
});

test("an edit reaches the tests that get its result from a library's cache", async () => {
  const tests = (name) => `${nodeHeader}import { ${name} } from './settings.js';
test('first', () => void ${name}());
test('later', () => assert.ok(${name}() > 0));
`;
  const project = await openMapped({
    ...nodeManifest,
    'once.js': 'export function once(make) { let kept; return () => (kept ??= make()); }\n',
    'rates.js': 'export function load() { return 4; }\nexport function count() { return 7; }\n',
    'settings.js': `import { once } from './once.js';
import { count, load } from './rates.js';
export const rate = once(load);
export const size = once(() => count());
`,
    'rate.test.js': tests('rate'),
    'size.test.js': tests('size'),
  });
  project.edit('rates.js', '4', '-4');
  expect(await project.select('rates.js')).toEqual(['rate.test.js']);
  project.edit('rates.js', '7', '-7');
  expect(await project.select('rates.js')).toEqual(['size.test.js']);
});

test('tests that share one client run together', async () => {
  const project = await openMapped({
    'pytest.ini': '[pytest]\n',
    'shop.py': `class Client:
    def store(self, name): self.name = name
    def read(self): return self.name
`,
    'test_shop.py': `from shop import Client
client = Client()
def test_store(): client.store("a")
def test_read(): assert client.read() == "a"
`,
  });
  project.edit('shop.py', '= name', '= name.upper()');
  expect(await project.select('shop.py')).toEqual(['test_shop.py']);
});

test('a test whose name differs in each run still runs, and is known to have passed before', async () => {
  const project = await openMapped({
    'pytest.ini': '[pytest]\n',
    'shop.py': 'def tax(total):\n    return total / 10\n',
    'test_shop.py': `import pytest, shop, uuid
@pytest.mark.parametrize("order", [str(uuid.uuid4())])
def test_tax(order): assert shop.tax(100) == 10
def test_other(): pass
`,
  });
  project.edit('shop.py', '10', '20');
  const { events } = await project.check(['shop.py'], { occasion: 'save' });
  expect(events.filter(({ type }) => type === 'finding')).toMatchObject([
    { verdict: 'bug', symbol: 'tax', detail: 'It passed before this change.' },
  ]);
});

test("a slow test has its usual time in the judge's runs too", async () => {
  const project = await openMapped({
    'pytest.ini': '[pytest]\n',
    'shop.py': 'def tax(total):\n    return total / 10\n',
    'test_shop.py': 'import shop, time\ndef test_tax():\n    time.sleep(2)\n    assert shop.tax(100) == 10\n',
  });
  project.write('ghost.toml', '[tests]\ntimeout_seconds = 1\n');
  project.edit('shop.py', '10', '20');
  const { events } = await project.check(['shop.py'], { occasion: 'save' });
  expect(events.filter(({ type }) => type === 'finding')).toMatchObject([{ verdict: 'bug', symbol: 'tax' }]);
});

test('a test file that does not load blames no function that its tests would have called', async () => {
  const { first } = await openMapped({
    ...nodeManifest,
    'shop.js': 'export function tax(total) { return total / 10; }\n',
    'shop.test.js': `${nodeHeader}import { tax } from './shop.js';
const { total } = JSON.parse('{');
test('tax', () => assert.equal(tax(total), 10));
`,
  });
  expect(first.events.filter(({ type }) => type === 'finding')).toMatchObject([
    { file: 'shop.test.js', line: 4 },
  ]);
});
