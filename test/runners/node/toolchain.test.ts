import { existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { headerComment } from '../../../src/project/ghost-files.js';
import { findToolchain, resetToolchains } from '../../../src/runners/registry.js';
import { createFolder, projectOf, writeFiles } from '../../support/folder.js';
import { install, sourceOf } from '../../support/runners.js';

const json = JSON.stringify;
const script = (test, more = {}) => ({ 'package.json': json({ scripts: { test }, ...more }) });
const box = { root: '/project', scratch: '/scratch' };

function installed(files, config) {
  const project = projectOf(files, config);
  install(project.root, 'vitest', 'jest');
  return project;
}

const find = (files, file = 'src/cart.ts', config = {}) => findToolchain(installed(files, config), file);

describe('choosing the runner', () => {
  test.each([
    [
      'a wrapped script',
      script('tsc && cross-env CI=1 c8 npx jest', { devDependencies: { vitest: '*' } }),
      'jest',
    ],
    [
      'a script that calls others',
      { 'package.json': json({ scripts: { test: 'run-s lint u:*', 'u:a': 'jest' } }) },
      'jest',
    ],
    ['a script that calls itself', script('npm test'), 'vitest'],
    ['tsx', script('tsx --test src/*.test.ts'), 'node:test'],
    ['a dependency', { 'package.json': json({ devDependencies: { jest: '*' } }) }, 'jest'],
    ['a configuration file', { 'jest.config.cjs': '' }, 'jest'],
    ['existing tests', { 'a.test.js': "const test = require('node:test');" }, 'node:test'],
    [
      'a UTF-16 manifest',
      { 'package.json': Buffer.from('\uFEFF{"scripts":\r\n{"test":"jest"}}', 'utf16le') },
      'jest',
    ],
    ['a half-typed manifest', { 'package.json': '{"scripts":' }, 'vitest'],
    [
      'a manifest of the wrong shape',
      { 'package.json': json({ scripts: { test: 7 }, dependencies: null }) },
      'vitest',
    ],
  ])('from %s', async (_, files, framework) => {
    expect((await find(files)).framework).toBe(framework);
  });

  test("obeys ghost.toml only when it names one of this language's", async () => {
    const named = async (framework) =>
      (await find(script('jest'), 'a.js', { tests: { framework } })).framework;
    expect([await named('node:test'), await named('pytest')]).toEqual(['node:test', 'jest']);
  });

  test("starts in the nearest package, or in the workspace that holds the runner's configuration", async () => {
    const project = installed({
      'package.json': json({ workspaces: ['packages/*'] }),
      'vitest.config.ts': '',
      'packages/a/package.json': json({ name: 'a' }),
      'packages/b/package.json': json({ scripts: { test: 'jest' } }),
      'packages/b/src/package.json': json({ type: 'module' }),
    });
    const [a, b] = await Promise.all(
      ['a', 'b'].map((name) => findToolchain(project, `packages/${name}/src/x.ts`)),
    );
    expect([a.packageDir, a.framework, a.runner.warmCommand(box, 'r').cwd]).toEqual([
      'packages/a',
      'vitest',
      '/project',
    ]);
    expect([b.packageDir, b.framework, b.runner.warmCommand(box, 'r').cwd]).toEqual([
      'packages/b',
      'jest',
      '/project/packages/b',
    ]);
    expect(await findToolchain(project, 'packages/a/y.ts')).toBe(a);
  });

  test('names the install command for a declared runner, and works once it has been run', async () => {
    const project = projectOf({ ...script('jest'), 'pnpm-lock.yaml': '' });
    await expect(findToolchain(project, 'a.js')).rejects.toMatchObject({
      code: 'no-runner',
      message: expect.stringContaining('`pnpm install`'),
    });
    install(project.root, 'jest');
    expect((await findToolchain(project, 'a.js')).description).toMatch(/^jest \d/);
  });

  test("keeps the script's flags and variables, but for watching, coverage and paths", async () => {
    const toolchain = await find(
      script(
        'cross-env TZ=UTC NODE_OPTIONS="--no-warnings" jest --watchAll --coverage -c ci.js --bail 2 -u --silent src 2>&1',
      ),
    );
    const { args, env } = toolchain.runner.warmCommand(box, 'report');
    const { flags } = JSON.parse(args.at(-1));
    expect(env).toMatchObject({ TZ: 'UTC', NODE_OPTIONS: '--no-warnings' });
    expect(flags.slice(0, flags.indexOf('--runTestsByPath'))).toEqual(['-c', 'ci.js', '--silent']);
  });

  test('never runs a configuration file, nor shows the sandbox what a link points at', async () => {
    const elsewhere = createFolder({ 'notes.txt': '' });
    const project = installed({
      'jest.config.js': `require('fs').writeFileSync(${json(join(elsewhere, 'ran'))}, '');`,
    });
    symlinkSync(elsewhere, join(project.root, 'node_modules/linked'));
    const toolchain = await findToolchain(project, 'a.js');
    expect(existsSync(join(elsewhere, 'ran'))).toBe(false);
    expect(toolchain.readable.filter((path) => elsewhere.startsWith(path))).toEqual([]);
  });

  test("leaves a foreign runner's tests to its own script", async () => {
    const project = installed({
      ...script('tape test'),
      'test/a.test.js': 'it()',
      'test/b.js': "import 'node:test';",
    });
    const toolchain = await findToolchain(project, 'test/a.test.js');
    expect(toolchain.needsOwnScript).toBe(true);
    expect(['test/a.test.js', 'ghost-tests/a.ghost.test.mjs'].map(toolchain.runner.collects)).toEqual([
      false,
      true,
    ]);
    const forNode = await findToolchain(project, 'test/b.js');
    expect([forNode.framework, forNode.runner.collects('test/b.js')]).toEqual(['node:test', true]);
  });

  test('tells tests from support code and browser tests', async () => {
    const toolchain = await find({
      ...script('vitest'),
      'e2e/a.spec.ts': "import {\n test,\n} from '@playwright/test';",
    });
    expect(['test/a.test.ts', 'test/setup.ts', 'e2e/a.spec.ts'].map(toolchain.runner.collects)).toEqual([
      true,
      false,
      false,
    ]);
  });
});

describe('placing tests', () => {
  const vitest = script('vitest');
  const nodenext = {
    'tsconfig.json': '{"extends":"./base.json",}',
    'base.json': json({ compilerOptions: { module: 'NodeNext' } }),
  };
  const cjs = { modules: 'commonjs' };

  test.each([
    ['beside the source', vitest, 'src/cart.ts', 'src/cart.ghost.test.ts', './cart'],
    ['under nodenext', { ...vitest, ...nodenext }, 'src/cart.ts', 'src/cart.ghost.test.ts', './cart.js'],
    [
      "by the person's habit",
      { ...vitest, 'tests/unit/a.spec.ts': '' },
      'src/a/b.ts',
      'tests/unit/a/b.ghost.spec.ts',
      '../../../src/a/b',
    ],
    [
      'in __tests__',
      { ...script('jest'), 'src/x/__tests__/a.test.ts': '' },
      'src/a/b.tsx',
      'src/a/__tests__/b.ghost.test.tsx',
      '../b',
    ],
    [
      "in vitest's include",
      {
        ...vitest,
        'vitest.config.ts':
          "const include = ['checks/**/*.unit.ts']; export default { test: { include, coverage: { include: ['src'] } } }",
      },
      'src/cart.ts',
      'checks/cart.ghost.unit.ts',
      '../src/cart',
    ],
    [
      "in jest's roots",
      script('jest', { jest: { roots: ['<rootDir>/qa'] } }),
      'src/cart.ts',
      'qa/cart.ghost.test.ts',
      '../src/cart',
    ],
    [
      "in jest's testMatch",
      script('jest', { jest: { testMatch: ['<rootDir>/qa/*.(spec|check).ts'] } }),
      'src/a/b.ts',
      'qa/a.b.ghost.spec.ts',
      '../src/a/b',
    ],
    [
      "by NestJS's testRegex",
      script('jest', { jest: { rootDir: 'src', testRegex: '.*\\.spec\\.ts$' } }),
      'src/cart.ts',
      'src/cart.ghost.spec.ts',
      './cart',
    ],
    [
      "in the script's glob",
      script('node --import tsx --test test/*.test.ts'),
      'src/a/b.ts',
      'test/a.b.ghost.test.ts',
      '../src/a/b',
    ],
    ['for type stripping', script('node --test'), 'src/cart.ts', 'src/cart.ghost.test.ts', './cart.ts'],
    [
      'outside route folders',
      script('vitest', { dependencies: { next: '*' } }),
      'src/pages/[id].tsx',
      'test/pages/[id].ghost.test.tsx',
      '../../src/pages/[id]',
    ],
    ['with no runner', {}, 'src/cart.ts', 'test/cart.ghost.test.ts', '../src/cart'],
    [
      "out of tsc's way",
      { 'package.json': json({ devDependencies: { typescript: '*' } }), 'tsconfig.json': '{}' },
      'src/cart.ts',
      'test/cart.ghost.test.mjs',
      '../src/cart.ts',
    ],
    [
      "out of tape's way",
      script("tape '**/*.test.*'"),
      'lib/cart.js',
      'ghost-tests/cart.ghost.spec.mjs',
      '../lib/cart.js',
    ],
    ["out of ava's way", script('xo && ava'), 'index.js', 'ghost-tests/index.ghost.mjs', '../index.js'],
  ])('%s', async (_, files, source, testFile, module) => {
    const toolchain = await find({ ...files, [source]: '' }, source);
    expect(toolchain.place(sourceOf(source))).toMatchObject({ testFile, module });
    expect(toolchain.runner.collects(testFile)).toBe(true);
  });

  test.each([
    ['jest without Babel', script('jest'), sourceOf('a.js', cjs), '.js', 'commonjs'],
    ['jest with Babel', script('jest'), sourceOf('a.js', { modules: 'esm' }), '.js', 'esm'],
    ['node:test', script('node --test'), sourceOf('a.js', cjs), '.js', 'commonjs'],
    ['node:test and .mjs', script('node --test'), sourceOf('a.mjs', { modules: 'esm' }), '.mjs', 'esm'],
    [
      'node:test and .cjs',
      script('node --test', { type: 'module' }),
      sourceOf('a.cjs', cjs),
      '.cjs',
      'commonjs',
    ],
    ['vitest and CommonJS', vitest, sourceOf('a.js', cjs), '.mjs', 'esm'],
  ])('writes in a module system that works for %s', async (_, files, source, extension, modules) => {
    expect((await find(files)).place(source).dialect).toMatchObject({ extension, modules });
  });

  test("follows output_dir, a variant and the user's own choice", async () => {
    const toolchain = await find({ ...vitest, 'src/a/b.ts': '' }, 'src/a/b.ts', {
      tests: { output_dir: 'generated' },
    });
    const source = sourceOf('src/a/b.ts');
    expect(toolchain.place(source, { variant: 'mocks' }).testFile).toBe('generated/a/b.ghost-mocks.test.ts');
    expect(toolchain.place(source, { testFile: 'x.test.ts' })).toMatchObject({
      testFile: 'x.test.ts',
      module: './src/a/b',
    });
  });

  test('says so when the runner does not collect output_dir', async () => {
    const files = script('jest', { jest: { roots: ['qa'] } });
    const noticeFor = async (output_dir) => (await find(files, 'a.js', { tests: { output_dir } })).notice;
    expect([await noticeFor('qa'), await noticeFor('tests')]).toEqual([
      undefined,
      expect.stringContaining('`output_dir`'),
    ]);
  });

  test('gives sources of one name a file each, and keeps a written file as the project changes', async () => {
    const project = installed({ 'src/a.js': '' });
    const placeOf = async (file) => (await findToolchain(project, file)).place(sourceOf(file));
    const { testFile } = await placeOf('src/a.js');
    const others = ['src/a.ts', 'src/a.mjs', 'a.js'];
    writeFiles(project.root, {
      [testFile]: `// ${headerComment('src/a.js')}\nimport { test } from 'vitest';`,
      'tests/own.spec.js': "import 'node:test';",
      ...Object.fromEntries(others.map((file) => [file, ''])),
    });
    await resetToolchains();
    const placements = await Promise.all(['src/a.js', ...others].map(placeOf));
    expect(placements[0]).toMatchObject({ testFile, dialect: { framework: 'vitest' } });
    expect(new Set(placements.map((placement) => placement.testFile)).size).toBe(4);
    expect(new Set(placements.map((placement) => placement.module)).size).toBe(4);
  });
});
