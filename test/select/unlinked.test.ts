import { expect, test } from 'vitest';
import { openIndex } from '../../src/analyse/code-index.js';
import { loadProject } from '../../src/languages/open-project.js';
import { filterWorthChecking, findDataFiles } from '../../src/select/data-files.js';
import { TestMap } from '../../src/select/map/test-map.js';
import { selectTests } from '../../src/select/select-tests.js';
import { createFolder, writeFiles } from '../support/folder.js';
import { commitAll } from '../support/git.js';
import { install } from '../support/runners.js';

async function openFixture(files) {
  const project = await loadProject(createFolder({ 'package.json': '{}', ...files }));
  return { project, index: await openIndex(project), sandbox: { name: 'bubblewrap' }, emit() {} };
}

test('a change reaches the tests that may load it with no import, and no others', async () => {
  const session = await openFixture({
    'web/package.json': '{}',
    'web/vitest.config.ts': "export default { test: { setupFiles: ['./boot.ts'] } };",
    'web/boot.ts': "import './clock.js';",
    'web/clock.ts': 'export const now = 1;',
    'web/cart.ts': 'export const items = 1;',
    'web/tax.ts': 'export const rate = 1;',
    'web/unused.ts': 'export const other = 1;',
    'web/unused.ghost.test.ts': "import './unused.js';",
    'web/cart.test.ts': "import './cart.js';\nimport './clock.js';\nimport './tax.js';",
    'web/menu.test.ts': "import '@lib/tax';",
    'web/test_build.py': 'def test_builds(): pass',
    'web/page.html': '',
    'api/package.json': '{"scripts":{"test":"vitest"}}',
    'api/plugin.ts': 'export const name = 1;',
    'api/load.ts': 'export const load = (name) => import(name);',
    'api/plugin.test.ts': "import './plugin.js';",
    'api/load.test.ts': "import './load.js';",
    'api/other.test.ts': "test('answers', () => {});",
  });
  install(session.project.root, 'vitest');
  const testMap = new TestMap(session.project.root, session.index);
  const reached = async (file) => {
    const changed = new Map([[file, session.index.graph.dependents(file)]]);
    const selection = await selectTests({ ...session, testMap }, { changed, occasion: 'save' }, []);
    const tests = selection.changed.get(file).filter((path) => /(?<!ghost)\.test|test_/.test(path));
    return tests
      .map((path) => path.replace(/.*\/|\..*/g, ''))
      .sort()
      .join(' ');
  };
  for (const file of ['vitest.config.ts', 'boot.ts', 'clock.ts', 'unused.ts', 'tax.ts'])
    expect(await reached(`web/${file}`), file).toBe('cart menu');
  expect(await reached('web/cart.ts')).toBe('cart');
  expect(await reached('web/menu.test.ts')).toBe('');
  expect(await reached('web/page.html')).toBe('cart menu test_build');
  expect(await reached('api/plugin.ts')).toBe('load plugin');
});

test('a saved data file is worth a check, unless it is half typed, prose, or what a program writes', async () => {
  const worth = {
    'rates.json': Buffer.from('\uFEFF{}\r\n', 'utf16le'),
    'sql/01_tables.sql': '',
    'prompts/greet.md': '',
    'terms.md': '',
    'package.json': '{}',
    'tsconfig.json': '{ /* later */ "include": [], }',
  };
  const others = {
    'half.JSON': '{"de": 19, ',
    'half.toml': 'de = ',
    'package-lock.json': '{}',
    'requirements.txt': '',
    'ghost.toml': '',
    'README.md': '',
    'docs/intro.md': '',
    'terms.py': Buffer.from('\uFEFFfile = "./terms.md"\r\n'),
  };
  const session = await openFixture({ ...worth, ...others });
  commitAll(session.project.root);
  const untracked = { 'sql/02_views.sql': '', 'tests/Größe (1).csv': '' };
  writeFiles(session.project.root, { ...untracked, 'app.log': '' });
  const paths = [...Object.keys({ ...worth, ...others, ...untracked }), 'app.log'];

  expect(await filterWorthChecking(session, findDataFiles(session, paths))).toEqual(
    Object.keys({ ...worth, ...untracked }),
  );
  expect(findDataFiles({ ...session, sandbox: { name: 'none' } }, paths)).toEqual([]);
});
