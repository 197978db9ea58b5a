import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createFolder, writeFiles } from '../support/folder.js';
import { createProject, eventsOf } from '../support/ghost.js';
import { commitAll, git } from '../support/git.js';

/** A CI's checkout of `edits` to a project in a sub-folder: a detached merge, with CRLF, and no branch of its own. */
async function checkOut(base, edits) {
  const origin = createFolder();
  const folder = join(origin, 'my app');
  writeFiles(folder, { 'ghost.toml': '', ...base });
  git(origin, 'init', '--quiet', '--initial-branch=main');
  commitAll(origin);
  git(origin, 'checkout', '--quiet', '-b', 'work');
  for (const [file, edit] of Object.entries(edits)) {
    if (edit === null) git(folder, 'rm', '--quiet', file);
    else writeFiles(folder, { [file]: typeof edit === 'string' ? edit : base[file].replace(...edit) });
  }
  commitAll(origin);
  const project = await createProject();
  git(project.root, 'clone', '--quiet', '--config', 'core.autocrlf=true', origin, '.');
  git(project.root, 'checkout', '--quiet', '--detach', 'origin/main');
  git(project.root, 'merge', '--quiet', '--no-ff', '--no-edit', 'origin/work');
  return (args, options) => project.run(args, { cwd: 'my app', ...options });
}

const placesOf = (run) =>
  eventsOf(run, 'finding')
    .map(({ verdict, file, line, symbol }) => `${verdict} ${file}:${line} ${symbol}`.trim())
    .sort();

const shipping = 'export function post(total: number): number {\n  return total >= 50 ? 0 : 5;\n}\n';
const imports = "import { expect, test } from 'vitest';\n";
const ghostTests = (
  module,
  seal,
  cost,
) => `// Ghost's tests for src/${module}.ts. A test that you edit is yours to keep.

${imports}import { post } from '../src/${module}';

// ghost: post, observed (${seal})
test('post with 50', () => {
  expect(post(50)).toBe(${cost});
});
`;

test('a TypeScript pull request is compared with its base, and reported in each format', async () => {
  const moved = (from, divisor) => `import { round } from '${from}';

export const unit = 'pieces of about the same size, so that git can tell a rename';

export function third(count: number): number {
  return round(count / ${divisor});
}
`;
  const run = await checkOut(
    {
      'package.json': '{"type":"module"}',
      'src/tax.ts': 'export function tax(total: number): number {\n  return total / 10;\n}\n',
      'src/forgotten.ts': shipping,
      'src/accepted.ts': shipping,
      'src/round.ts': 'export function round(count: number): number {\n  return Math.round(count);\n}\n',
      'src/third.ts': moved('./round.js', 3),
      'test/forgotten.ghost.test.ts': ghostTests('forgotten', '988219', 0),
      'test/accepted.ghost.test.ts': ghostTests('accepted', '988219', 0),
      'test/tax.test.ts': `${imports}import { tax } from '../src/tax.js';
test('a tenth ##[error]', () => expect(tax(100)).toBe(10));
`,
    },
    {
      'src/tax.ts': ['/ 10', '/ 20'],
      'src/forgotten.ts': ['>=', '>'],
      'src/accepted.ts': ['>=', '>'],
      'test/accepted.ghost.test.ts': ghostTests('accepted', '3f2e30', 5).replace('(3f2e30)', '$&, accepted'),
      'src/third.ts': null,
      'src/parts/third.ts': moved('../round.js', 4),
    },
  );
  const unchecked = await run(['report', '--format', 'github'], { json: false });
  expect(unchecked).toMatchObject({ code: 0, stdout: '', stderr: expect.stringContaining('ghost check') });

  const check = await run(['check', '--since', 'main']);
  expect(placesOf(check)).toEqual([
    'bug src/tax.ts:2 tax',
    'changed src/forgotten.ts:2 post',
    'changed src/parts/third.ts:6 third',
  ]);
  expect(check.code).toBe(1);
  expect(check.stdout).not.toContain('##[');

  const reports = [];
  for (const format of ['sarif', 'junit', 'github'])
    reports.push(await run(['report', '--format', format], { json: false }));
  expect(reports).toMatchObject(Array(3).fill({ code: 1, stderr: '' }));
  const [sarif, junit, github] = reports.map(({ stdout }) => stdout);
  expect(JSON.parse(sarif).runs[0].results[0]).toMatchObject({
    message: { text: expect.stringContaining('a tenth ##[error]') },
    locations: [
      { physicalLocation: { artifactLocation: { uri: 'my%20app/src/tax.ts' }, region: { startLine: 2 } } },
    ],
  });
  expect(junit).toMatch(/^<\?xml.*tests="3" failures="1".*<\/testsuites>\n$/s);
  expect(github.split('\n').map((line) => line.split(',title')[0])).toEqual([
    '::error file=my app/src/tax.ts,line=2',
    '::warning file=my app/src/forgotten.ts,line=2',
    '::warning file=my app/src/parts/third.ts,line=6',
    '',
  ]);
});

test('in a Python pull request each failure has its own cause, and only an inherited one is excused', async () => {
  const same = 'def same(count: int) -> int:\n    return count\n';
  const testOf = (module, names, ...checks) =>
    `from shop.${module} import ${names}\n${checks.map(([name, check]) => `\n\ndef test_${name}():\n    assert ${check}\n`).join('')}`;
  const ages = (step, comparison) =>
    `def older(age: int) -> int:\n    return age + ${step}\n\n\ndef is_adult(age: int) -> bool:\n    return age ${comparison} 18\n`;
  const run = await checkOut(
    {
      'pytest.ini': '[pytest]\npythonpath = .\n',
      'shop/__init__.py': '',
      'shop/ages.py': ages(1, '>='),
      'shop/broken.py': same,
      'shop/deleted.py': same,
      'shop/untested.py': same,
      'shop/renamed.py': same,
      'shop/importer.py': `from shop.renamed import same as other\n${same}`,
      'shop/banner.py': 'def banner(name: str) -> str:\n    return """Hello\n""" + name + name\n',
      'shop/rates.json': '{\n  "vat": 20\n}\n',
      'shop/rates.py': `import json, pathlib


def rate(name: str) -> int:
    return json.loads(pathlib.Path(__file__).with_name("rates.json").read_text())[name]
`,
      'tests/test_ages.py': testOf('ages', 'older', ['older', 'older(1) == 2'], ['stale', 'older(0) == 77']),
      'tests/test_broken.py': testOf('broken', 'same', ['same', 'same(1) == 1']),
      'tests/test_deleted.py': testOf('deleted', 'same', ['same', 'same(1) == 1']),
      'tests/test_rates.py': testOf('rates', 'rate', ['rate', 'rate("vat") == 20']),
    },
    {
      'shop/ages.py': `${ages(2, '>')}\n\ndef younger(age: int) -> int:\n    return age\n`,
      'tests/test_ages.py': testOf(
        'ages',
        'older, younger',
        ['older', 'older(1) == 3'],
        ['stale', 'older(0) == 77'],
        ['younger', 'younger(2) == 1'],
      ),
      'shop/broken.py': `${same}def half(:\n`,
      'shop/deleted.py': null,
      'shop/renamed.py': ['same', 'equal'],
      'shop/untested.py': `from math import cubed\n${same}`,
      'shop/banner.py': ['name + name', '2 * name'],
      'shop/rates.json': ['20', '21'],
      'shop/cube.py':
        'def cube(side: int) -> int:\n    """\n    >>> cube(2)\n    8\n    """\n    return side * 3\n',
    },
  );
  const check = await run(['check', '--since', 'origin/main']);
  expect(check.stdout).toContain("same(0) fails: ImportError: cannot import name 'cubed'");
  expect(placesOf(check)).toEqual([
    'bug shop/ages.py:9 younger',
    'bug shop/broken.py:3',
    'bug shop/cube.py:1 cube',
    'bug shop/deleted.py:1',
    'bug shop/importer.py:1',
    'bug shop/rates.json:2',
    'bug shop/untested.py:1',
    'changed shop/ages.py:6 is_adult',
    'unsure shop/ages.py:1 older',
  ]);
});

test('a new conftest.py that breaks a test is no inherited failure, and a file that will not load is named', async () => {
  const run = await checkOut(
    {
      'lone.py': 'def same(count: int) -> int:\n    return count\n',
      'translated.py': 'def same(count: int) -> int:\n    return count\n',
      'tests/test_one.py': 'def test_one():\n    assert 1\n',
    },
    {
      'lone.py': 'import absent\n\n\ndef same(count: int) -> int:\n    return -count\n',
      'translated.py': [/^/, 'title = _("Shop")\n'],
      'tests/conftest.py': 'raise RuntimeError("no")\n',
    },
  );
  const check = await run(['check', '--since', 'main']);
  expect(eventsOf(check, 'finding')).toMatchObject([{ verdict: 'bug' }]);
  expect(check.stdout).toMatch(/lone.py was not compared .* does not load: .*absent/);
  expect(check.stdout).toMatch(/translated.py was not compared .* does not load: NameError/);
});

const half = 'def half(count: int) -> int:\n    return count // 2\n';
const halved = 'from shop.sums import half\n\n\ndef test_half():\n    assert half(4) == 2\n';
const shop = {
  'pytest.ini': '[pytest]\npythonpath = .\n',
  'shop/__init__.py': '',
  'shop/sums.py': half,
  'tests/test_sums.py': halved,
};

test('a test file that no longer parses is a bug, and a check with no ref names it', async () => {
  const run = await checkOut(
    { ...shop, 'tests/conftest.py': '', 'tests/test_one.py': 'def test_one():\n    assert 1\n' },
    { 'tests/test_sums.py': `${halved}<<<<<<< HEAD\n` },
  );
  expect(eventsOf(await run(['check']), 'skipped')).toMatchObject([{ file: 'tests/test_sums.py' }]);
  const check = await run(['check', '--since', 'main']);
  expect([check.code, ...placesOf(check)]).toEqual([1, 'bug tests/test_sums.py:6']);
  expect(
    eventsOf(check, 'checked')
      .map(({ file }) => file)
      .sort(),
  ).toEqual(['tests/test_one.py', 'tests/test_sums.py']);
});

test.each([
  [
    2,
    'environment shop/sums.py:2 half',
    { 'shop/sums.py': ['    return', '    import colections\n    return'] },
  ],
  [
    2,
    'test-mistake tests/test_sums.py:7',
    { 'tests/test_sums.py': `${halved}def test_more():\n    assert hlaf(2)\n` },
  ],
  [
    2,
    'environment tests/test_old.py:6',
    { 'tests/test_old.py': [/$/, '\n\ndef test_lack():\n    import absent\n'] },
    'test-mistake tests/test_old.py:2',
  ],
  [0, 'test-mistake tests/test_old.py:2', { 'requirements.txt': 'pytest\n' }],
  [
    0,
    'test-mistake tests/test_old.py:2',
    { 'tests/test_old.py': [/$/, '\n\ndef test_new():\n    assert 1\n'] },
  ],
])(
  'a test that cannot run blocks the check, and a slip that the base has too does not: case %#',
  async (code, place, edits, inherited) => {
    const run = await checkOut(
      { ...shop, 'tests/test_old.py': 'def test_slip():\n    assert slip\n' },
      edits,
    );
    const check = await run(['check', '--since', 'main']);
    expect(check.code).toBe(code);
    expect(placesOf(check)).toEqual(inherited ? [place, inherited] : [place]);
  },
);

test('a moved module that one untested file still imports is a bug', async () => {
  const run = await checkOut(
    { ...shop, 'shop/left.py': `from shop.sums import half as other\n${half}` },
    { 'shop/sums.py': null, 'shop/maths.py': half, 'tests/test_sums.py': ['sums', 'maths'] },
  );
  const check = await run(['check', '--since', 'main']);
  expect([check.code, ...placesOf(check)]).toEqual([1, 'bug shop/left.py:1']);
});

test('a lost guard of an optional argument is a bug, a default in its place is none, and constants get their count', async () => {
  const greet =
    'export function greet(name, options) {\n  options = options || {};\n  return options.loud ? name.toUpperCase() : name;\n}\n';
  const run = await checkOut(
    {
      'package.json': '{"type":"module","scripts":{"test":"node --test"}}',
      'lost.js': greet,
      'modern.js': greet,
      'limit.js': 'export const limit = 50;\n',
      'limit.test.js':
        "import assert from 'node:assert';\nimport test from 'node:test';\nimport { limit } from './limit.js';\ntest('limit', () => assert(limit));\n",
    },
    { 'lost.js': [/.*\|\|.*\n/, ''], 'modern.js': [/\) {\n.*/, ' = {}) {'], 'limit.js': ['50', '60'] },
  );
  const check = await run(['check', '--since', 'main']);
  expect(placesOf(check)).toEqual(['bug lost.js:2 greet']);
  expect(eventsOf(check, 'checked')).toMatchObject([
    { file: 'limit.js', passed: 1 },
    { file: 'lost.js', unimported: true },
    { file: 'modern.js', unimported: true },
  ]);
});
