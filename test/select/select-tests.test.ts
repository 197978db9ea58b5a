import { expect, test } from 'vitest';
import { openIndex } from '../../src/analyse/code-index.js';
import { loadProject } from '../../src/languages/open-project.js';
import { CoverageRecord } from '../../src/select/coverage-record.js';
import { selectTests } from '../../src/select/select-tests.js';
import { createFolder } from '../support/folder.js';
import { install } from '../support/runners.js';

const testFiles = ['a.test.ts', 'b.test.ts', 'c.test.ts'];

/** Three test files load `cart.ts`, and only the last names `total`. */
async function openShop() {
  const root = createFolder({
    'package.json': '{"scripts":{"test":"vitest"}}',
    'cart.ts': 'export function total() { return 1; }\nexport function count() { return 2; }',
    'a.test.ts': "import { count } from './cart.js';\ncount();",
    'b.test.ts': "import { count } from './cart.js';\ncount();",
    'c.test.ts': "import { total } from './cart.js';\ntotal();",
  });
  install(root, 'vitest');
  const project = await loadProject(root);
  const index = await openIndex(project);
  const coverage = new CoverageRecord(index.graph);
  const changed = new Map([['cart.ts', testFiles]]);
  return {
    /** All three have passed, and these never called `total`. */
    recordRun(notCalling) {
      coverage.beginRun(testFiles)(
        new Map(notCalling.map((file) => [file, new Map([['cart.ts', ['total']]])])),
      );
    },
    editTotal(failures = []) {
      coverage.noteEdit('cart.ts', testFiles, [index.graph.symbol({ file: 'cart.ts', name: 'total' })]);
      return selectTests(
        { project, index, coverage },
        { changed, symbols: ['total'], occasion: 'save' },
        failures,
      );
    },
  };
}

test('a failing test file runs first, and then one that names the edited symbol', async () => {
  const shop = await openShop();
  const { files } = await shop.editTotal([{ testFile: 'b.test.ts' }]);
  expect(files).toEqual(['b.test.ts', 'c.test.ts', 'a.test.ts']);
});

test('a test file that never called the edited function is spared, unless it has an open finding', async () => {
  const shop = await openShop();
  shop.recordRun(['a.test.ts', 'b.test.ts']);
  const { files, spared } = await shop.editTotal();
  expect(files).toEqual(['c.test.ts']);
  expect(spared.get('cart.ts')).toBe(2);
  expect((await shop.editTotal([{ testFile: 'a.test.ts' }])).files).toEqual(['a.test.ts', 'c.test.ts']);
});
