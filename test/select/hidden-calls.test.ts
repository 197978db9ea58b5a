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
