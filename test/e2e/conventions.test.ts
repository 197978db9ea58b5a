import { expect, test } from 'vitest';
import { createProject, eventsOf } from '../support/ghost.js';
import { startModelServer } from '../support/model-server.js';

const greet = 'def greet(name: str) -> str:\n    return "Hi " + name\n';
const promptOf = async (project, file) =>
  eventsOf(await project.run(['context', file]), 'prompt').at(-1).user;

test("new tests follow the team's classes and quotes, and what is learnt follows their files", async () => {
  const theirs =
    "import unittest\n\n\nclass TestA(unittest.TestCase):\n    def test_a(self):\n        self.assertEqual('a', 'a')\n";
  const project = await createProject({ 'greet.py': greet, 'test_a.py': theirs });
  await project.run(['generate']);
  expect(project.read('test_greet_ghost.py')).toMatch(
    /class TestGreet\(unittest.TestCase\):.*self.assertEqual\(greet\('Ada'\), 'Hi Ada'\)/s,
  );
  const habits = async () => eventsOf(await project.run(['conventions']), 'conventions')[0].habits;
  expect(await habits()).toMatchObject({ tests: 'TestCase classes', quotes: 'single' });
  await project.save('test_a.py', 'def test_a():\n    assert "a"\n');
  expect(await habits()).toMatchObject({ tests: 'functions', quotes: 'double' });
});

test("new tests follow the team's `it`, `assert`, tabs and quotes, and stay Ghost's own", async () => {
  const project = await createProject({
    'src/pair.ts': 'export const pair = (name: string) => [name, name];\n',
    'tests/a.spec.ts':
      'import assert from "node:assert"\nimport { it } from "vitest"\n\nit("a", () => {\n\tassert.ok(1)\n})\n',
  });
  await project.run(['generate']);
  const text = project.read('tests/pair.ghost.spec.ts');
  expect(text).toContain('import { it } from "vitest"\n');
  expect(text).toContain('", () => {\n\tassert.deepEqual(pair("Ada"), ["Ada", "Ada"])\n})\n');
  await project.save('src/pair.ts', 'export const pair = (name: string) => [name];\n');
  expect(eventsOf(await project.run(['check']), 'finding')).toMatchObject([{ verdict: 'changed' }]);
  await project.run(['accept']);
  expect(project.read('tests/pair.ghost.spec.ts')).toContain('\tassert.deepEqual(pair("Ada"), ["Ada"])\n');
});

test("a prompt offers the team's fixtures, factories and usual mocks", async () => {
  const patching =
    'from unittest.mock import patch\n\n\ndef test_a():\n    with patch("mail.send"):\n        assert True\n';
  const project = await createProject({
    'greet.py': greet,
    'tests/conftest.py':
      'import pytest\n\n\n@pytest.fixture\ndef ada():\n    """A signed-in user."""\n    return "Ada"\n',
    'tests/factories.py': 'def make_name(length=3):\n    return "a" * length\n',
    'tests/test_a.py': patching,
    'tests/test_b.py': patching,
  });
  const prompt = await promptOf(project, 'greet.py');
  for (const part of [
    '- def ada() - A signed-in user.',
    '- def make_name(length=3)',
    'import make_name',
    'usually mock:\n- mail.send',
  ])
    expect(prompt).toContain(part);
});

test('a prompt has data types at any depth, and collaborators one level deep without their bodies', async () => {
  const project = await createProject({
    'types.ts':
      'export type Cents = number;\nexport interface Line { price: Cents }\nexport interface Cart { lines: Line[] }\nexport interface Rate { share: number }',
    'tax.ts':
      "import type { Rate } from './types';\nconst lookUp = () => 0.2;\nexport function rateFor(land: string): Rate { return { share: lookUp() }; }",
    'total.ts':
      "import { rateFor } from './tax';\nimport type { Cart } from './types';\nexport const total = (cart: Cart) => cart.lines.length * rateFor('de').share;",
  });
  const prompt = await promptOf(project, 'total.ts');
  for (const part of [
    'interface Cart',
    'interface Line',
    'type Cents',
    'interface Rate',
    'function rateFor(land: string): Rate',
  ])
    expect(prompt).toContain(part);
  expect(prompt).not.toContain('lookUp');
});

test('the first pattern that matches guides the prompt and places the tests, and can send no secret', async () => {
  const project = await createProject({
    'api/greet.py': greet,
    'docs/tone.md': 'Greetings are friendly.',
    'model.py': 'class Person:\n    name: str\n\n\nclass Other:\n    age: int\n',
    'sample.txt': 'def test_like_this(): ...',
    '.env': 'PLAIN=hidden words',
    'ghost.toml': `[[patterns]]
match = "web"
goal = "Not this one"

[[patterns]]
Match = ["API/"]
goal = "Pin the public wording"
rules = "One assertion a test"
output = "checks"
example = "sample.txt"
fixtures = ["db: an empty database"]
mocks = ["The mailer"]
references = ["docs/tone.md", "model.py#Person", ".env", "../outside.md"]
goals = "typo"
`,
  });
  const run = await project.run(['context', 'api/greet.py']);
  const { user } = eventsOf(run, 'prompt').at(-1);
  for (const part of [
    'Pin the public',
    'One assertion',
    'test_like_this',
    'db: an empty',
    'The mailer',
    'are friendly',
    'class Person',
  ])
    expect(user).toContain(part);
  expect(user).not.toMatch(/Not this one|hidden words|class Other/);
  expect(eventsOf(run, 'notice').map(({ message }) => message)).toEqual([
    expect.stringMatching(/"goals" in pattern 2 .* The nearest is goal/),
    expect.stringMatching(/names \.env, .* may hold secrets/),
    expect.stringMatching(/names \.\.\/outside\.md, .* outside the project/),
  ]);
  expect(eventsOf(await project.run(['generate', 'api']), 'tests')).toMatchObject([
    { testFile: 'checks/test_api_greet_ghost.py', kept: 1 },
  ]);
});

test.each([
  ['[[patterns]]\ngoal = "a"', 'match in pattern 1 must be a path pattern'],
  ['[[patterns]]\nmatch = "a"\nrules = 3', 'rules in pattern 1 must be text in quotes'],
  ['[[patterns]]\nmatch = "a"\noutput = "../b"', 'output in pattern 1 must be a folder inside the project'],
  ['[patterns]\nmatch = "a"', 'written [[patterns]]'],
])('a wrong pattern is refused: %j', async (toml, cause) => {
  const project = await createProject({ 'ghost.toml': toml });
  expect(await project.run(['scan'])).toMatchObject({
    code: 2,
    events: [{ message: expect.stringContaining(cause) }],
  });
});

test('a fix that healed a test becomes a lesson, which the user can see and drop', async () => {
  const testWith = (...lines) =>
    `def test_hi():\n${[...lines, 'assert greet(who) == "Hi Bo"'].map((line) => `    ${line}\n`).join('')}`;
  const server = await startModelServer(({ system }) =>
    /fix one/.test(system) ? testWith('who = "Bo"') : testWith(),
  );
  const project = await createProject({
    'greet.py': greet,
    'wave.py': 'def wave():\n    return 1\n',
    'ghost.toml': `[ai]\nprovider = "custom"\nmodel = "test-model"\nbase_url = "${server.baseUrl}"\n`,
  });
  await project.run(['generate', 'greet.py']);
  const lesson = '`NameError: name \'who\' is not defined` was fixed by adding `who = "Bo"`.';
  expect((await project.run(['conventions'], { json: false })).stdout).toContain(lesson);
  expect(await promptOf(project, 'wave.py')).toContain(lesson);
  expect(eventsOf(await project.run(['conventions', '--forget']), 'conventions')).toMatchObject([
    { lessons: [] },
  ]);
});
