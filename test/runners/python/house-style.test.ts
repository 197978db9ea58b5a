import { describe, expect, test } from 'vitest';
import { testSyntax } from '../../../src/languages/python/tests/index.js';
import { houseStyle } from '../../../src/runners/python/house-style/index.js';
import { testKey } from '../../../src/suite/identity.js';
import { projectOf } from '../../support/folder.js';
import { runEnvironmentOf } from '../../support/runners.js';

const path = 'tests/test_cart_ghost.py';
const messy = 'import sys\nimport os\ndef test_a():\n  assert os.sep!="é"\n';
const bare = 'from shop import total\n\n\ndef test_a():\n    assert total(1) == 1\n';
const strict = '[tool.mypy]\nstrict = true\n';
const hook = (id, more = '') =>
  `repos:\n  - repo: local\n    hooks:\n      - id: ${id}\n${more}      - id: other\n        files: ^docs/\n`;

const runEnvironmentWith = (files, layer = {}) => runEnvironmentOf(projectOf(files), path, layer);
const idleRunEnvironmentWith = async (files) => ({
  ...(await runEnvironmentWith(files)),
  sandbox: { name: 'none', open: () => expect.unreachable('opened a box') },
});

describe('format', () => {
  test("follows ruff's configuration, sorts imports, and fixes nothing else", async () => {
    const runEnvironment = await runEnvironmentWith({
      'pyproject.toml': `[tool.ruff]
extend-exclude = ["old"]
format.quote-style = "single"
lint.select = ["F", "I", "ANN"]
lint.extend-fixable = ["F401"]
lint.per-file-ignores = { "loose/*" = ["I", "ANN"] }`,
    });
    const body = "\n    assert os.sep != 'é'\n";
    expect(await houseStyle.format(runEnvironment, path, messy)).toBe(
      `import os\nimport sys\n\n\ndef test_a() -> None:${body}`,
    );
    expect(await houseStyle.format(runEnvironment, 'loose/test_a.py', messy)).toBe(
      `import sys\nimport os\n\n\ndef test_a():${body}`,
    );
    expect(await houseStyle.format(runEnvironment, 'old/test_a.py', messy)).toBe(messy);
  });

  test('finds ruff through a pre-commit hook, and on the PATH', async () => {
    const runEnvironment = await runEnvironmentWith({
      '.pre-commit-config.yaml': hook('ruff-format'),
      '.venv/pyvenv.cfg': 'version = 3.12.1\n',
      '.venv/bin/python': '',
    });
    expect(await houseStyle.format(runEnvironment, path, 'x=1')).toBe('x = 1\n');
  });

  test('keeps the text when the configuration is broken', async () => {
    const runEnvironment = await runEnvironmentWith({ 'ruff.toml': 'line-length = "long"' });
    expect(await houseStyle.format(runEnvironment, path, messy)).toBe(messy);
  });

  test('gives only tests a return type, and leaves the key of a plain test as it was', async () => {
    const runEnvironment = await idleRunEnvironmentWith({ 'pyproject.toml': strict });
    const file = (mark) =>
      `${bare.replace('():', `()${mark}:`)}\nclass TestB:\n    @mark\n    async def test_b(self)${mark}:\n        def test_inner(): return 1\n\ndef test_c() -> None: ...\n\n@pytest.fixture\ndef test_data(): return 1\n`;
    const typed = await houseStyle.format(runEnvironment, path, file(''));
    expect(typed).toBe(file(' -> None'));
    const dialect = { framework: 'pytest', extension: '.py' };
    const keyOf = (text) =>
      testKey({ syntax: testSyntax, placement: { dialect } }, testSyntax.list(text, dialect)[0]);
    expect(keyOf(typed)).toBe(keyOf(bare));
  });

  const relaxed = `${strict}[[tool.mypy.overrides]]\nmodule = ["tests.*"]\ndisallow_untyped_defs = false\n`;
  test.each([
    [true, { 'setup.cfg': '[mypy]\nfiles = src,\n  tests\ndisallow_untyped_defs = True\n' }],
    [true, { '.pre-commit-config.yaml': hook('mypy', '        args: [--strict]\n') }],
    [true, { 'pyproject.toml': relaxed }],
    [false, { 'pyproject.toml': relaxed, 'tests/__init__.py': '' }],
    [
      false,
      {
        'mypy.ini': '[mypy]\nstrict = True\n[mypy-*.test_cart_ghost]\nallow_untyped_defs = True\n',
        'tests/__init__.py': '',
      },
    ],
    [false, { 'pyproject.toml': '[tool.mypy]\n' }],
  ])('adds a return type: %s, under %j', async (adds, files) => {
    const text = await houseStyle.format(await idleRunEnvironmentWith(files), path, bare);
    expect(text.includes('-> None')).toBe(adds);
  });
});

describe('typeErrors', () => {
  test("reports mypy's errors in this file only, against the layer's source", async () => {
    const runEnvironment = await runEnvironmentWith(
      {
        'pyproject.toml': `${strict}files = ["src", "tests"]\npretty = true\nshow_column_numbers = true\n`,
        'src/shop/__init__.py': '',
      },
      { 'src/shop/__init__.py': 'def total(n: int) -> int:\n    return "wrong"\n' },
    );
    const text = await houseStyle.format(runEnvironment, path, `${bare}    total("1")\n`);
    expect(await houseStyle.typeErrors(runEnvironment, path, text)).toEqual([
      { line: 6, message: expect.stringMatching(/^Argument 1 to "total" .*\[arg-type\]$/) },
    ]);
  });

  test('gives nothing when mypy fails', async () => {
    const runEnvironment = await runEnvironmentWith({ 'mypy.ini': '[mypy]\nplugins = absent\n' });
    expect(await houseStyle.typeErrors(runEnvironment, path, 'x: int = ""\n')).toEqual([]);
  });
});

test.each([
  ['no configuration', { 'pyproject.toml': '[project]\nname = "shop"\n' }],
  ['other files', { 'pyproject.toml': `${strict}files = "src"\n[tool.pyright]\ninclude = ["src"]\n` }],
  ['other packages', { 'pyproject.toml': `${strict}packages = ["shop"]\n` }],
  [
    'an excluded folder',
    { 'mypy.ini': '[mypy]\nstrict = True\nexclude = (?x)(\n    ^build/  # made\n    | ^tests/$\n  )\n' },
  ],
  [
    'ignored errors',
    { 'mypy.ini': '[mypy]\nstrict = True\n[mypy-tests.*]\nignore_errors = True\n', 'tests/__init__.py': '' },
  ],
  [
    'a hook on other files',
    { 'pyproject.toml': strict, '.pre-commit-config.yaml': hook('mypy', "        files: '^src/'\n") },
  ],
  [
    'a path that all hooks skip',
    { '.pre-commit-config.yaml': `exclude: |\n  (?x)^(\n    tests/.*\n  )$\n${hook('ruff-format')}` },
  ],
  ['a path that black skips', { 'pyproject.toml': '[tool.black]\nextend-exclude = "^/tests/"\n' }],
])('starts no process for %s', async (_, files) => {
  const runEnvironment = await idleRunEnvironmentWith(files);
  expect(await houseStyle.format(runEnvironment, path, messy)).toBe(messy);
  expect(await houseStyle.typeErrors(runEnvironment, path, messy)).toEqual([]);
});
