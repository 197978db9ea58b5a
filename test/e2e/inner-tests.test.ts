import { expect, test } from 'vitest';
import { writeFiles } from '../support/folder.js';
import { createProject, eventsOf } from '../support/ghost.js';
import { commitAll } from '../support/git.js';
import { install } from '../support/runners.js';

const findingsOf = (run) =>
  eventsOf(run, 'finding').map(({ verdict, file, symbol }) => `${verdict} ${file} ${symbol}`.trim());

async function committed(files) {
  const project = await createProject(files);
  commitAll(project.root);
  return project;
}

test('a wrong example is one finding, though pytest, Ghost and a README all show it', async () => {
  const half = (divisor) =>
    `def half(n: int) -> int:\n    """\n    >>> half(12)\n    6\n    """\n    return n // ${divisor}\n`;
  const project = await committed({
    'pytest.ini': '[pytest]\naddopts = --doctest-modules --doctest-glob=*.md\n',
    'README.md': '>>> from sums import half\n>>> half(8)\n4\n',
    'sums.py': half(2),
  });
  writeFiles(project.root, { 'sums.py': half(3) });
  expect(findingsOf(await project.run(['check', 'sums.py']))).toEqual(['bug sums.py half']);
  await project.run(['generate', 'sums.py']);
  expect(findingsOf(await project.run(['findings']))).toEqual(['bug sums.py half']);
});

test('an edit to a pytest plugin runs the tests, whether a conftest.py or -p names it', async () => {
  const fixture = (name, value) =>
    `import pytest\n\n\n@pytest.fixture\ndef ${name}():\n    return ${value}\n`;
  const project = await committed({
    'pytest.ini': '[pytest]\npythonpath = .\naddopts = -p tests.kit.rates\n',
    'conftest.py': 'pytest_plugins = ("tests.kit.sizes",)\n',
    'tests/kit/rates.py': fixture('rate', 1),
    'tests/kit/sizes.py': fixture('size', 1),
    'test_kit.py':
      'def test_rate(rate):\n    assert rate == 1\n\n\ndef test_size(size):\n    assert size == 1\n',
  });
  for (const name of ['rate', 'size']) {
    const file = `tests/kit/${name}s.py`;
    writeFiles(project.root, { [file]: fixture(name, 2) });
    expect(findingsOf(await project.run(['check', file]))).toContain(`bug ${file} ${name}`);
    writeFiles(project.root, { [file]: fixture(name, 1) });
  }
});

test("vitest's in-source test blames the function beside it", async () => {
  const source = (factor) => `export function double(n: number): number {\n  return n * ${factor};\n}
if (import.meta.vitest) {
  const { expect, test } = import.meta.vitest;
  test('doubles', () => expect(double(2)).toBe(4));
}\n`;
  const project = await committed({
    '.gitignore': 'node_modules\n',
    'package.json': '{ "type": "module", "scripts": { "test": "vitest run" } }',
    'vitest.config.js': "export default { test: { includeSource: ['src/*.ts'] } };",
    'src/double.ts': source(2),
  });
  install(project.root, 'vitest');
  writeFiles(project.root, { 'src/double.ts': source(3) });
  expect(findingsOf(await project.run(['check', 'src/double.ts']))).toEqual(['bug src/double.ts double']);
});
