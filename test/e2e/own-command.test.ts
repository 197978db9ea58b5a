import { expect, test } from 'vitest';
import { createProject, eventsOf } from '../support/ghost.js';
import { commitAll } from '../support/git.js';
import { testWith } from '../support/polyglot.js';

async function committed(files) {
  const project = await createProject(files);
  commitAll(project.root);
  return project;
}

const sources = (operator) => ({
  'src/cart.c': `int twice(int count) {\n  return count * 2;\n}\n\nint add(int a, int b) {\n  return a ${operator} b;\n}\n`,
  'tests/check_cart.c': `#include <stdio.h>
int add(int a, int b);
int main(void) {
  if (add(2, 3) == 5) return 0;
  printf("add(2, 3) failed: %d\\n", add(2, 3));
  return 1;
}\n`,
});

testWith('make', 'cc')(
  "a save in C runs the Makefile's test target, and a failure is laid at the edited function",
  async () => {
    const project = await committed({
      ...sources('+'),
      Makefile:
        'test: check_cart\n\t./check_cart\n\ncheck_cart: src/cart.c tests/check_cart.c\n\tcc -o $@ $^\n',
    });
    const ghost = await project.watch();
    await project.save('src/cart.c', sources('-')['src/cart.c']);
    expect(await ghost.next('finding')).toMatchObject({
      verdict: 'bug',
      file: 'src/cart.c',
      symbol: 'add',
      line: 6,
      summary: expect.stringContaining('add(2, 3) failed: -1'),
    });
    await project.save('src/cart.c', sources('+')['src/cart.c']);
    expect(await ghost.next('resolved')).toMatchObject({ how: 'fixed' });
    await ghost.next('checked', ({ passed }) => passed === 1);
    expect(eventsOf(ghost, 'error')).toEqual([]);
    expect(project.exists('check_cart')).toBe(false);
  },
);

testWith(
  'cmake',
  'ctest',
  'cc',
)("ctest's report names each test, and one that failed before too is no bug", async () => {
  const project = await committed({
    ...sources('+'),
    'CMakeLists.txt': `cmake_minimum_required(VERSION 3.21)
project(shop C)
enable_testing()
add_executable(check_cart src/cart.c tests/check_cart.c)
add_test(NAME adds COMMAND check_cart)
add_test(NAME never_worked COMMAND false)\n`,
  });
  await project.save('src/cart.c', sources('*')['src/cart.c']);
  const run = await project.run(['check', '--since', 'HEAD']);
  expect(eventsOf(run, 'finding').map(({ verdict, symbol, summary }) => [verdict, symbol, summary])).toEqual([
    ['bug', 'add', expect.stringMatching(/"adds".*add\(2, 3\) failed: 6/)],
    ['unsure', '', expect.stringContaining('"never_worked"')],
  ]);
  expect(run.code).toBe(1);
});

const tapScript = `const { add } = require('./add.js');
console.log('TAP version 13\\n# add');
for (const [at, [a, b, sum]] of [[0, 0, 0], [2, 3, 5]].entries()) {
  console.log(\`\${add(a, b) === sum ? 'ok' : 'not ok'} \${at + 1} should be equal\`);
  console.log(\`  ---\\n    expected: \${sum}\\n    actual: \${add(a, b)}\\n  ...\`);
}
console.log('ok 3 later # SKIP\\n1..3');`;

test("the package's test script runs, and its TAP counts even where it exits with 0", async () => {
  const project = await committed({
    'package.json': JSON.stringify({ scripts: { test: 'npm run unit', unit: 'node check.js' } }),
    'add.js': 'exports.add = function add(a, b) {\n  return a + b;\n};\n',
    'check.js': tapScript,
  });
  expect(eventsOf(await project.run(['check']), 'ran')).toMatchObject([{ passed: 2, failed: 0, skipped: 1 }]);
  await project.save('add.js', project.read('add.js').replace('+', '-'));
  const run = await project.run(['check', 'add.js']);
  expect(eventsOf(run, 'finding')).toMatchObject([
    {
      verdict: 'bug',
      symbol: 'add',
      summary: '"add > should be equal (2)" in package.json fails: expected: 5 actual: -1',
    },
  ]);
  expect(run.code).toBe(1);
});

test('tests of a build meet the saved code, and not the last build', async () => {
  const add = 'exports.add = function add(a, b) {\n  return a + b;\n};\n';
  const project = await committed({
    'package.json': JSON.stringify({
      scripts: { build: 'cp src/* dist', pretest: 'npm run build', test: 'node --test' },
    }),
    'src/add.js': add,
    'dist/add.js': add,
    'test/add.test.js': `const { add } = require('../dist/add.js');
require('node:test')('adds', () => require('node:assert').equal(add(2, 3), 5));`,
  });
  await project.save('src/add.js', add.replace('+', '-'));
  const run = await project.run(['check', 'src/add.js']);
  expect([run.code, eventsOf(run, 'finding')]).toMatchObject([
    1,
    [{ verdict: 'bug', file: 'src/add.js', symbol: 'add' }],
  ]);
});

test('a command that gives no answer is never a pass', async () => {
  const project = await committed({
    'run.sh': 'exit 0\n',
    'out.xml': '<testsuite><testcase name="old"/></testsuite>',
  });
  const checkWith = async (settings) => {
    await project.save('ghost.toml', `[tests]\ntimeout_seconds = 1\n${settings}\n`);
    const { code, stdout } = await project.run(['check']);
    return `${code} ${stdout}`;
  };
  expect(await checkWith('command = "sh run.sh"')).toMatch(/^0 .*"ran","passed":1/s);
  expect(await checkWith('command = "sh run.sh"\nreport = "out.xml"')).toMatch(/^2 .*It wrote no out\.xml/s);
  expect(await checkWith('command = "echo \'<a>\' > r.xml"\nreport = "*.xml"')).toMatch(
    /^2 .*r\.xml is not XML/s,
  );
  expect(await checkWith('command = "no-such-runner"')).toMatch(
    /^2 .*"environment".*no-such-runner.*not found/s,
  );
  expect(await checkWith('command = "sleep 600"')).toMatch(/^2 .*did not finish in time/s);
});

test('a command that starts pytest stands in for it', async () => {
  const project = await committed({
    'ghost.toml': '[tests]\ncommand = "MODE=strict pytest --junitxml=out.xml"\nreport = "out.xml"\n',
    'calc.py': 'def net(x):\n    return x * 2\n',
    'test_calc.py':
      'import os\nfrom calc import net\n\n\ndef test_net():\n    assert os.environ["MODE"] and net(1) == 2\n',
  });
  const run = await project.run(['check', 'calc.py']);
  expect([run.code, eventsOf(run, 'ran')]).toMatchObject([0, [{ passed: 1, failed: 0 }]]);
});

test('an old failure does not hide a crash after it, and a command that is taken out leaves no finding', async () => {
  const project = await committed({
    'ghost.toml': '[tests]\ncommand = "sh run.sh"\n',
    'run.sh': 'echo 1..2\necho "not ok 1 old"\n. ./steps.sh\necho "ok 2 steps"\nexit 1\n',
    'steps.sh': 'true\n',
  });
  await project.save('steps.sh', 'exit 9\n');
  const crashed = await project.run(['check', 'steps.sh']);
  expect(crashed.code, crashed.stdout).toBe(1);

  await project.save('ghost.toml', '');
  const after = await project.run(['check']);
  expect([after.code, eventsOf(after, 'resolved').length], after.stdout).toEqual([0, 2]);
});

testWith('make')(
  'a Makefile is left alone above tests that Ghost drives, and may lack a program',
  async () => {
    const project = await committed({
      Makefile: 'test:\n\tno-such-container-tool run api\n',
      'scripts/release.js': 'export const version = 1;\n',
      'api/pyproject.toml': '[project]\nname = "api"\nversion = "1"\n',
      'api/test_api.py': 'def test_api():\n    assert 1 + 1 == 2\n',
    });
    const driven = await project.run(['check']);
    expect([driven.code, eventsOf(driven, 'finding')], driven.stdout).toEqual([0, []]);

    await project.remove('api/test_api.py');
    const alone = await project.run(['check']);
    expect(`${alone.code} ${alone.stdout}`).toMatch(/^2 .*"environment".*no-such-container-tool/s);
  },
);
