import { expect, test } from 'vitest';
import { openIndex } from '../../src/analyse/code-index.js';
import { loadProject } from '../../src/languages/open-project.js';
import { filterBeyondTheGraph } from '../../src/select/beyond-the-graph.js';
import { createFolder } from '../support/folder.js';

test('any test may depend on what the runner itself loads', async () => {
  const ofRunner = {
    'vitest.config.ts':
      "export default { test: { setupFiles: ['./boot'] }, build: { entry: 'src/cli.ts' } };",
    'boot.ts': "import './src/clock.js';",
    'src/clock.ts': 'export const now = 1;',
    'test/setup.ts': 'globalThis.ready = true;',
    'setup.py': 'import shop',
  };
  const others = {
    'eslint.config.js': 'export default [];',
    'shop.py': 'version = 1',
    'src/cli.ts': "import './setup.js';",
    'src/setup.ts': 'export const steps = 1;',
    'test/cli.test.ts': "test('starts', () => {});",
  };
  const files = { ...ofRunner, ...others };
  const index = await openIndex(await loadProject(createFolder({ 'package.json': '{}', ...files })));
  expect(filterBeyondTheGraph(index, Object.keys(files))).toEqual(Object.keys(ofRunner));
});
