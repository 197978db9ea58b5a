import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ghostRoot } from '../../src/project/shipped.js';
import { runTests } from '../../src/runners/run-tests.js';
import { projectOf, writeFiles } from '../support/folder.js';
import { install, outcomesOf, run, toolchainOf } from '../support/runners.js';
import { keepWarm } from '../support/warm.js';

const passing = (name) => `import { test } from 'vitest';\ntest('${name}', () => {});\n`;
const inSource = (factor) => `export const double = (n) => n * ${factor};
if (import.meta.vitest) {
  const { expect, test } = import.meta.vitest;
  test('doubles', () => expect(double(2)).toBe(4));
}`;

function createPackage(options, files, script = 'vitest run') {
  const project = projectOf({
    'package.json': JSON.stringify({ type: 'module', scripts: { test: script } }),
    'vitest.config.js': `export default { test: ${options} };`,
    ...files,
  });
  install(project.root, 'vitest');
  return project;
}

const projects = `{ projects: [
  { test: { name: 'unit', include: ['unit/*.test.js'], includeSource: ['src/*.js'], typecheck: { enabled: true } } },
  { test: { name: 'ui', include: ['ui/*.test.js'], browser: {
    enabled: true,
    instances: [{ browser: 'chromium' }],
    provider: { name: 'absent', options: {}, serverFactory() { throw new Error('no browser'); } },
  } } },
] }`;
const projectFiles = {
  'src/double.js': inSource(2),
  'unit/empty.test.js': '',
  'unit/table.test.js': `import { beforeAll, describe, test } from 'vitest';
describe('a b', () => test.each([1, 2])('c %i', () => {}));
describe('a', () => { beforeAll(() => { throw new Error('set up'); }); test('b c 1', () => {}); });`,
  'unit/types.test-d.ts': passing('types'),
  'ui/button.test.js': passing('clicks'),
};

test('runs in-source and single tests, and names browser tests, type tests and an empty file', async () => {
  const project = createPackage(projects, projectFiles);
  const { runEnvironment, starts } = await keepWarm(project, 'src/double.js');
  const { runner } = runEnvironment.toolchain;
  const files = Object.keys(projectFiles);
  expect(files.filter(runner.collects)).toEqual(files);
  const only = [{ file: 'unit/table.test.js', suite: ['a b'], name: 'c 1' }];
  for (const where of [runEnvironment, { ...runEnvironment, warmRunners: undefined }]) {
    const ran = await runner.run({ files, only }, where);
    expect(outcomesOf(ran)).toEqual({
      doubles: 'passed',
      'c 1': 'passed',
      'c 2': 'skipped',
      'b c 1': 'skipped',
    });
    expect(ran.leftOut).toEqual([
      { file: 'unit/empty.test.js', reason: expect.stringContaining('passWithNoTests'), excused: false },
      { file: 'unit/types.test-d.ts', reason: expect.stringContaining('type tests'), excused: false },
      { file: 'ui/button.test.js', reason: expect.stringContaining('browser'), excused: false },
    ]);
  }
  writeFiles(project.root, { 'src/double.js': inSource(3) });
  expect(outcomesOf(await runTests(runEnvironment, ['src/double.js']))).toEqual({ doubles: 'assertion' });
  expect(starts).toEqual({ warm: 1, cold: 1, spent: [] });
});

test('a project that the test script leaves out is excused', async () => {
  const project = createPackage(projects, projectFiles, 'vitest run --project unit');
  const ran = await run(project, ['src/double.js', 'ui/button.test.js']);
  expect(outcomesOf(ran)).toEqual({ doubles: 'passed' });
  expect(ran.leftOut).toMatchObject([{ file: 'ui/button.test.js', excused: true }]);
});

test('a member whose configuration works only in its workspace runs there, and any other says why it cannot', async () => {
  const member = (name) => ({
    [`${name}/package.json`]: JSON.stringify({ name, type: 'module', scripts: { test: 'vitest run' } }),
    [`${name}/vitest.config.js`]: "export { default } from '../vitest.config.js';",
    [`${name}/a.test.js`]: passing('passes'),
  });
  const project = createPackage(`{ projects: ['inside', './vitest.other.config.js'] }`, {
    'vitest.other.config.js': "export default { test: { name: 'other', include: ['none'] } };",
    ...member('inside'),
    ...member('outside'),
  });
  expect(outcomesOf(await run(project, ['inside/a.test.js']))).toEqual({ passes: 'passed' });
  expect(await run(project, ['outside/a.test.js'])).toMatchObject({
    status: 'broken',
    message: expect.stringContaining('non-existing file'),
  });
});

test('a global teardown that fails the command fails the files', async () => {
  const project = createPackage(`{ globalSetup: './boot.js' }`, {
    'boot.js': 'export function teardown() { process.exitCode = 3; }',
    'a.test.js': passing('passes'),
  });
  expect(outcomesOf(await run(project, ['a.test.js']))).toEqual({
    passes: 'passed',
    'a.test.js': 'assertion',
  });
});

test('a configuration that cannot be read hides no test, and takes none that drives a browser', async () => {
  const files = {
    'test/sums.js': "it('adds', () => {});",
    'test/support.js': "import { vi } from 'vitest';\nexport const spy = vi.fn();",
    'e2e/login.spec.js': "import { test } from './fixtures.js';\ntest('logs in', async ({ page }) => {});",
    'cypress/login.spec.js': "it('logs in', () => { cy.visit('/'); });",
  };
  const project = createPackage('', {
    ...files,
    'shared.js': "export default { test: { globals: true, include: ['test/sums.js'] } };",
    'vitest.config.js': `import { mergeConfig } from 'vitest/config';
import shared from './shared.js';
export default mergeConfig(shared, { test: { silent: true } });`,
  });
  const { runner } = await toolchainOf(project, 'test/sums.js');
  expect(Object.keys(files).filter(runner.collects)).toEqual(['test/sums.js']);
  expect(outcomesOf(await run(project, ['test/sums.js']))).toEqual({ adds: 'passed' });
});

test.each([
  ['2', '.cache/vitest-2'],
  ['4', '.cache/apps'],
])(
  'one warm vitest %s with a DOM follows edits, and leaves a time zone to a process',
  async (_, installed) => {
    const project = projectOf({
      'package.json': JSON.stringify({ type: 'module', scripts: { test: 'vitest run' } }),
      'vitest.config.js': "export default { test: { environment: 'happy-dom' } };",
      'title.js': "export const title = 'Shop';",
      'title.test.js': `import { expect, test } from 'vitest';
import { title } from './title.js';
test('shows', () => {
  document.body.textContent = title;
  expect(document.body.innerHTML).toBe('Shop');
});`,
      'zone.test.js': `import { expect, test } from 'vitest';
test('moves', () => {
  process.env.TZ = 'Asia/Tokyo';
  expect(new Date(0).getHours()).toBe(9);
});`,
    });
    symlinkSync(join(ghostRoot, installed, 'node_modules'), join(project.root, 'node_modules'));
    const { runEnvironment, starts } = await keepWarm(project, 'title.js');
    const runWarm = async (file) => outcomesOf(await runTests(runEnvironment, [file]));
    expect(await runWarm('title.test.js')).toEqual({ shows: 'passed' });
    writeFiles(project.root, { 'title.js': "export const title = 'Shoe';" });
    expect(await runWarm('title.test.js')).toEqual({ shows: 'assertion' });
    writeFiles(project.root, { 'title.js': "export const title = 'Shop';" });
    expect(await runWarm('title.test.js')).toEqual({ shows: 'passed' });
    expect(starts).toEqual({ warm: 1, cold: 0, spent: [] });
    expect(await runWarm('zone.test.js')).toEqual({ moves: 'passed' });
  },
);
