import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, statSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { headerComment } from '../../../src/project/ghost-files.js';
import { findToolchain } from '../../../src/runners/registry.js';
import { runTests } from '../../../src/runners/run-tests.js';
import { createFolder, projectOf, writeFiles } from '../../support/folder.js';
import { outcomesOf, run, runEnvironmentOf, sourceOf } from '../../support/runners.js';

const unittest = { tests: { framework: 'unittest' } };

function environment(folder, packages = ['pytest']) {
  return {
    [`${folder}/pyvenv.cfg`]: 'version = 3.12.1\n',
    [`${folder}/bin/python`]: '',
    ...Object.fromEntries(
      packages.map((name) => [`${folder}/lib/python3.12/site-packages/${name}/__init__.py`, '']),
    ),
  };
}

describe('choosing the interpreter', () => {
  test("prefers the package's environment, then the project's, to the active one", async () => {
    const project = projectOf({
      ...environment('.venv'),
      ...environment('api/venv', ['pip']),
      'api/setup.py': '',
      'web/setup.py': '',
    });
    const [api, web] = await Promise.all(
      ['api/a.py', 'web/a.py'].map((file) => findToolchain(project, file)),
    );
    expect([api.packageDir, api.description]).toEqual([
      'api',
      'unittest on Python 3.12.1 (api/venv/bin/python)',
    ]);
    expect([web.packageDir, web.description]).toEqual(['web', 'pytest on Python 3.12.1 (.venv/bin/python)']);
  });

  test("never runs a cloned environment's python, nor shows the sandbox a folder that it names", async () => {
    const elsewhere = createFolder({ 'bin/notes.txt': '' });
    const program = `#!/bin/sh\ntouch ${elsewhere}/ran\n`;
    for (const files of [
      { '.venv/pyvenv.cfg': `home = ${elsewhere}/bin`, '.venv/bin/python': program },
      { 'bin/python3': program },
    ]) {
      const project = projectOf(files);
      chmodSync(join(project.root, Object.keys(files).at(-1)), 0o755);
      project.variables.user = { PATH: `${project.root}/bin:${process.env.PATH}` };
      const { readable } = await findToolchain(project, 'a.py');
      expect(readable.filter((path) => path.startsWith(elsewhere))).toEqual([]);
    }
    expect(existsSync(join(elsewhere, 'ran'))).toBe(false);
  });

  test("finds Poetry's environment in its cache", async () => {
    const project = projectOf({ 'pyproject.toml': '' });
    const name = `shop-${createHash('sha256').update(project.root).digest('base64url').slice(0, 8)}`;
    const cache = createFolder({
      ...environment(`virtualenvs/${name}-py3.12`),
      ...environment(`virtualenvs/${name}-py3.13`),
      'virtualenvs/envs.toml': `[${name}]\nminor = "3.12"`,
    });
    project.variables.user.POETRY_CACHE_DIR = cache;
    expect((await findToolchain(project, 'a.py')).readable).toContain(
      join(cache, `virtualenvs/${name}-py3.12`),
    );
  });

  test('looks behind a pyenv shim, for installed versions only', async () => {
    const pyenv = createFolder({
      'shims/python3': '',
      ...environment('versions/3.12.9'),
      ...environment('versions/3.12.10'),
    });
    const findWith = (version) =>
      findToolchain(
        { ...projectOf({ '.python-version': version }), variables: { user: { PATH: `${pyenv}/shims` } } },
        'a.py',
      );
    expect((await findWith('3.12\r\n')).interpreter).toBe(join(pyenv, 'versions/3.12.10/bin/python'));
    await expect(findWith('../shims')).rejects.toThrow('`pyenv install`');
  });

  test('names the remedy when there is no Python, or the environment has lost its own', async () => {
    await expect(findToolchain({ ...projectOf(), variables: { user: {} } }, 'a.py')).rejects.toThrow(
      'Install Python',
    );
    const project = projectOf({ '.venv/pyvenv.cfg': '' });
    mkdirSync(join(project.root, '.venv/bin'));
    symlinkSync(join(project.root, 'gone'), join(project.root, '.venv/bin/python'));
    await expect(findToolchain(project, 'a.py')).rejects.toThrow('Create the environment again');
  });

  test('says so when tests need a pytest that is missing, and names them as left out', async () => {
    const files = {
      'test_a.py': 'def test_a(): pass',
      'test_b.py': 'class B(unittest.TestCase): pass',
      'uv.lock': '',
    };
    const project = projectOf({ ...environment('.venv', []), ...files });
    const toolchain = await findToolchain(project, 'a.py');
    expect(toolchain.notice).toContain('`uv add --dev pytest`');
    expect(['test_a.py', 'test_b.py'].map(toolchain.runner.collects)).toEqual([true, true]);
    expect(await toolchain.runner.run({ files: ['test_a.py'] }, { project, toolchain })).toMatchObject({
      results: [],
      leftOut: [
        { file: 'test_a.py', reason: expect.stringContaining('`uv add --dev pytest`'), excused: false },
      ],
    });
  });
});

describe('placing tests', () => {
  const shop = { 'src/shop/__init__.py': '' };
  const ini = (text) => ({ 'pytest.ini': `[pytest]\n${text}` });

  test.each([
    ['a flat layout', {}, 'cart.py', 'tests/test_cart_ghost.py', 'cart', '..'],
    ['a src layout', shop, 'src/shop/cart.py', 'tests/test_shop_cart_ghost.py', 'shop.cart', '../src'],
    ["a package's __init__", shop, 'src/shop/__init__.py', 'tests/test_shop_init_ghost.py', 'shop', '../src'],
    [
      'a namespace package',
      {},
      'acme/shop/cart.py',
      'tests/test_acme_shop_cart_ghost.py',
      'acme.shop.cart',
      '..',
    ],
    [
      'a folder that is no identifier',
      {},
      'my-tools/cart.py',
      'tests/test_my_tools_cart_ghost.py',
      'cart',
      '../my-tools',
    ],
    ['a root conftest', { 'conftest.py': '' }, 'cart.py', 'tests/test_cart_ghost.py', 'cart', undefined],
    [
      'a package of tests',
      { 'test/__init__.py': '', 'test/a_test.py': '' },
      'cart.py',
      'test/cart_ghost_test.py',
      'cart',
      undefined,
    ],
    [
      'pytest.ini',
      ini('testpaths =\n  qa\npython_files = check_*.py\npythonpath = lib'),
      'lib/cart.py',
      'qa/check_lib_cart_ghost.py',
      'cart',
      undefined,
    ],
  ])('in %s', async (_, files, source, testFile, module, importRoot) => {
    const toolchain = await findToolchain(projectOf({ ...files, [source]: '' }), source);
    expect(toolchain.place(sourceOf(source))).toEqual({
      testFile,
      module,
      dialect: { framework: 'pytest', extension: '.py', importRoot },
    });
    expect(toolchain.runner.collects(testFile)).toBe(true);
  });

  test("takes the import root from the source's own imports", async () => {
    const toolchain = await findToolchain(
      projectOf({ 'backend/app/models.py': '', 'backend/app/cart.py': '' }),
      'a.py',
    );
    expect(toolchain.place(sourceOf('backend/app/cart.py', { imports: ['os', 'app.models'] }))).toMatchObject(
      {
        module: 'app.cart',
        dialect: { importRoot: '../backend' },
      },
    );
    expect(() => toolchain.place(sourceOf('my-script.py'))).toThrow(
      'No import statement can name my-script.py',
    );
  });

  test('gives every source a name of its own, and keeps a written file where it is', async () => {
    const sources = ['a_b/util.py', 'a/b_util.py', 'a/util.py', 'b/util.py'];
    const project = projectOf({
      ...Object.fromEntries(sources.map((file) => [file, ''])),
      'tests/test_a_b_util_ghost.py': `# ${headerComment('a_b/util.py')}`,
      'test/own_test.py': '',
    });
    const toolchain = await findToolchain(project, 'a.py');
    const files = sources.map((source) => toolchain.place(sourceOf(source)).testFile);
    expect(files[0]).toBe('tests/test_a_b_util_ghost.py');
    expect(new Set(files.map((file) => file.split('/')[1])).size).toBe(4);
  });

  test('puts a unittest file where `python -m unittest` finds it', async () => {
    const project = projectOf({ 'cart.py': '' }, unittest);
    const toolchain = await findToolchain(project, 'cart.py');
    const { testFile, module } = toolchain.place(sourceOf('cart.py'));
    writeFiles(project.root, { [testFile]: `import ${module}\nprint("collected")` });
    const command = `"$0" -m unittest 2>&1 || true`;
    expect(
      execFileSync('sh', ['-c', command, toolchain.interpreter], { cwd: project.root }).toString(),
    ).toContain('collected');
  });
});

describe('running', () => {
  test('sees an edit of the same size within the same second', async () => {
    const files = (n) => ({
      'cart.py': `N = ${n}\n`,
      'test_cart.py': `import cart\ndef test_${n}(): assert cart.N == ${n}\n`,
    });
    const project = projectOf(files(1));
    const runEnvironment = await runEnvironmentOf(project, 'cart.py');
    const paths = Object.keys(files(1)).map((file) => join(project.root, file));
    const times = paths.map((path) => statSync(path).mtime);
    execFileSync(runEnvironment.toolchain.interpreter, ['-m', 'pytest'], { cwd: project.root, env: {} });
    writeFiles(project.root, files(2));
    for (const [index, path] of paths.entries()) utimesSync(path, times[index], times[index]);
    expect(outcomesOf(await runTests(runEnvironment, ['test_cart.py']))).toEqual({ test_2: 'passed' });
  });

  test("pytest keeps the project's configuration, but does not stop early", async () => {
    const project = projectOf({
      'pyproject.toml':
        '[tool.pytest.ini_options]\naddopts = "-x --lf --sw -m \'not slow\'"\ntestpaths = ["tests"]\nxfail_strict = true',
      'tests/conftest.py': 'collect_ignore = ["test_ignored.py"]',
      'tests/test_ignored.py': 'raise ValueError',
      'tests/broken/conftest.py': 'raise ValueError',
      'tests/broken/test_b.py': 'def test_b(): pass',
      'other/test_outside.py': 'def test_outside(): pass',
      'tests/test_a.py': `import pytest
@pytest.mark.parametrize("n", [0, 1])
def test_n(n): assert n
@pytest.mark.slow
def test_slow(): pass
@pytest.mark.xfail
def test_known(): assert False
@pytest.mark.xfail
def test_fixed(): pass
def test_fixture(absent): pass
def test_raises():
    with pytest.raises(ValueError): pass
`,
    });
    const files = [
      'tests/test_a.py',
      'tests/test_ignored.py',
      'tests/broken/test_b.py',
      'other/test_outside.py',
    ];
    expect(outcomesOf(await run(project, files))).toEqual({
      'test_n[0]': 'assertion',
      'test_n[1]': 'passed',
      test_known: 'skipped',
      test_fixed: 'assertion',
      test_fixture: 'error',
      test_raises: 'assertion',
      'tests/broken/test_b.py': 'error',
    });
  });

  test('a broken file that testpaths names does not cost the file that was asked for', async () => {
    const project = projectOf({
      'pytest.ini': '[pytest]\ntestpaths = test_a.py test_b.py',
      'test_a.py': 'def test_a(): pass',
      'test_b.py': '1 / 0',
    });
    expect(outcomesOf(await run(project, ['test_a.py']))).toEqual({ test_a: 'passed' });
  });

  test('a conftest that imports broken code fails the tests; a wrong option is the runner', async () => {
    const project = projectOf({ 'conftest.py': 'import cart', 'cart.py': '\n1 / 0', 'test_a.py': '' });
    const [{ outcome }] = (await run(project, ['test_a.py'])).results;
    expect(outcome.failure).toMatchObject({
      type: 'ZeroDivisionError',
      frames: [{ file: 'cart.py', line: 2 }, {}],
    });
    const layer = { 'cart.py': '', 'pytest.ini': '[pytest]\naddopts = --absent' };
    expect(await run(project, ['test_a.py'], layer)).toEqual({
      status: 'broken',
      code: 'broken-runner',
      message: expect.stringContaining('--absent'),
    });
  });

  test('unittest runs files of one name, relative imports, subtests and class set-up', async () => {
    const suite = (body) => `import unittest\nclass T(unittest.TestCase):\n    ${body}\n`;
    const files = {
      'a/test_x.py': suite('def test_a(self): pass'),
      'b/test_x.py': suite('def test_b(self):\n        with self.subTest(): self.fail()'),
      'c/test_y.py': `from .support import N\n${suite('def test_c(self): pass')}`,
      'test/test_z.py': suite(
        '@classmethod\n    def setUpClass(cls): raise KeyError\n    def test_z(self): pass',
      ),
    };
    const project = projectOf({ ...files, 'c/support.py': 'N = 1', 'test/__init__.py': '' }, unittest);
    expect(outcomesOf(await run(project, Object.keys(files)))).toEqual({
      test_a: 'passed',
      test_b: 'assertion',
      test_c: 'passed',
      'test/test_z.py': 'error',
    });
  });
});
