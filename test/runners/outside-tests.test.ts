/** A run that the project's own command fails is never a pass, even where every test in it passes. */
import { expect, test } from 'vitest';
import { projectOf } from '../support/folder.js';
import { createProject, eventsOf } from '../support/ghost.js';
import { commitAll } from '../support/git.js';
import { fixture, testWith, warmBuilds } from '../support/polyglot.js';
import { install, run } from '../support/runners.js';

/** Runs the files, and gives for each the messages of its own failures, and the statuses of its tests. */
async function runFiles(files, paths, config = {}) {
  const project = projectOf(files, config);
  Object.assign(project.variables.user, warmBuilds);
  const ran = await run(project, paths);
  expect(ran, ran.message).toMatchObject({ status: 'ran' });
  return paths.map((path) => {
    const results = ran.results.filter(({ file }) => file === path);
    return {
      failures: results
        .filter(({ kind }) => kind === 'file-failed')
        .map(({ outcome }) => outcome.failure.message),
      tests: results.filter(({ kind }) => kind === 'test').map(({ outcome }) => outcome.status),
      leftOut: (ran.leftOut ?? []).filter(({ file }) => file === path),
    };
  });
}

const failsAfterPassing = (words) => ({
  failures: [expect.stringContaining(words)],
  tests: ['passed'],
  leftOut: [],
});
const passes = { failures: [], tests: ['passed'], leftOut: [] };

const goModule = { 'go.mod': 'module example.com/depot\n\ngo 1.20\n' };
const goTest = (name, imports, code) =>
  `package ${name}\n\nimport (${imports.map((one) => `"${one}"`).join('; ')})\n\n${code}\n`;

testWith('go')('what TestMain or vet finds after an edit is a bug of the edited symbol', async () => {
  const pool = 'package pool\n\nvar Lent int\n\nfunc Borrow() {\n\tLent++\n\tLent--\n}\n';
  const label =
    'package label\n\nimport "fmt"\n\nfunc Label(n int) string {\n\treturn fmt.Sprintf("no. %d", n)\n}\n';
  const project = await createProject({
    ...goModule,
    'pool/pool.go': pool,
    'pool/pool_test.go': goTest(
      'pool',
      ['log', 'testing'],
      'func TestMain(m *testing.M) {\n\tm.Run()\n\tif Lent > 0 {\n\t\tlog.Fatal("never returned")\n\t}\n}\n\nfunc TestBorrow(t *testing.T) { Borrow() }',
    ),
    'label/label.go': label,
    'label/label_test.go': goTest('label', ['testing'], 'func TestLabel(t *testing.T) { Label(1) }'),
  });
  commitAll(project.root);
  await project.save('pool/pool.go', pool.replace('\tLent--\n', ''));
  await project.save('label/label.go', label.replace('%d', '%s'));
  const check = await project.run(['check', '--since', 'HEAD'], { env: warmBuilds });
  expect(
    eventsOf(check, 'finding').toSorted((a, b) => a.file.localeCompare(b.file)),
    check.stdout,
  ).toMatchObject([
    { verdict: 'bug', file: 'label/label.go', symbol: 'Label' },
    { verdict: 'bug', file: 'pool/pool.go', symbol: 'Borrow' },
  ]);
  expect(check.stdout).toContain('never returned');
  expect(check.code).toBe(1);
});

testWith('go')(
  'Go vets an import that has no tests, unless told not to, and runs a TestMain that stands alone',
  async () => {
    const files = {
      ...goModule,
      'text/text.go':
        'package text\n\nimport "fmt"\n\nfunc Of(n int) string { return fmt.Sprintf("%s", n) }\n',
      'user/user_test.go': goTest(
        'user',
        ['example.com/depot/text', 'testing'],
        'func TestOf(t *testing.T) { text.Of(1) }',
      ),
      'steps/steps_test.go': goTest(
        'steps',
        ['log', 'testing'],
        'func TestMain(m *testing.M) { log.Fatal("a step failed") }',
      ),
    };
    expect(await runFiles(files, ['user/user_test.go', 'steps/steps_test.go'])).toEqual([
      failsAfterPassing('text/text.go:5'),
      { ...failsAfterPassing('a step failed'), tests: [] },
    ]);
    const unvetted = { ...files, Makefile: 'test:\n\tgo test -vet=off ./...\n' };
    expect(await runFiles(unvetted, ['user/user_test.go'])).toEqual([passes]);
  },
);

testWith('cargo')(
  'Rust fails for an abort at the end and for a broken example, and names the tests behind two hangs',
  async () => {
    const waits = (name) => `#[test]\nfn ${name}() { loop { std::thread::park() } }\n`;
    const files = {
      'Cargo.toml': '[package]\nname = "depot"\nversion = "0.1.0"\nedition = "2021"\n',
      '.cargo/config.toml': '[env]\nRUST_TEST_THREADS = "1"\n',
      'src/lib.rs': `${waits('a')}${waits('b')}#[test]\nfn c() {}\n`,
      'tests/empty.rs': '#[test]\nfn nothing() {}\n',
      'examples/tour.rs': 'fn main() { depot::gone() }\n',
      'tests/exit.rs': `extern "C" { fn atexit(hook: extern "C" fn()) -> i32; }
extern "C" fn check() { eprintln!("never returned"); std::process::abort() }
#[test]
fn borrows() { unsafe { atexit(check) }; }
`,
    };
    const [first, aborted, hung] = await runFiles(files, ['tests/empty.rs', 'tests/exit.rs', 'src/lib.rs'], {
      tests: { timeout_seconds: 2 },
    });
    expect(first).toEqual(failsAfterPassing('examples/tour.rs:1'));
    expect(aborted).toEqual(failsAfterPassing('never returned'));
    expect(hung).toMatchObject({
      tests: ['failed', 'failed'],
      leftOut: [{ excused: false, reason: expect.stringContaining('from c on') }],
    });
  },
);

testWith('javac', 'mvn')(
  '@AfterAll fails its file, and a disabled class with no tests does not',
  async () => {
    const paths = ['src/test/java/PoolTest.java', 'src/test/java/LaterTest.java'];
    const files = {
      'pom.xml': fixture('java')['pom.xml'],
      [paths[0]]:
        'import org.junit.jupiter.api.*;\nclass PoolTest {\n@Test void borrows() {}\n@AfterAll static void check() { Assertions.fail("never returned"); }\n}',
      [paths[1]]: 'import org.junit.jupiter.api.*;\n@Disabled class LaterTest {\n@Nested class Empty {}\n}',
    };
    expect(await runFiles(files, paths)).toEqual([
      failsAfterPassing('never returned'),
      { ...passes, tests: [] },
    ]);
  },
);

testWith('ruby', 'rspec')('a hook after the examples fails the file', async () => {
  const runWith = async (hook) => {
    const files = { 'spec/pool_spec.rb': `describe "Pool" do\n  it("lends") {}\n  ${hook}\nend\n` };
    return (await runFiles(files, Object.keys(files)))[0];
  };
  for (const hook of [
    'after(:context) { raise "never returned" }',
    'RSpec.configure { |config| config.after(:suite) { raise "never returned" } }',
    'at_exit { abort "never returned" }',
  ])
    expect(await runWith(hook), hook).toEqual(failsAfterPassing('never returned'));
  expect(await runWith('at_exit { exit 0 }')).toEqual(passes);
});

testWith('ruby')('a hook or a plugin after minitest’s tests fails the file', async () => {
  const runWith = async (hook) => {
    const files = { 'test/pool_test.rb': `${hook}\ndescribe("Pool") { it("lends") {} }\n` };
    return (await runFiles(files, Object.keys(files)))[0];
  };
  const load = 'require "minitest/autorun"';
  const plugin = `class Strict < Minitest::AbstractReporter; def passed?; false; end; end
def Minitest.plugin_strict_init(_); reporter << Strict.new; end
Minitest.extensions << "strict"`;
  for (const [hook, words] of [
    [`${load}\nMinitest.after_run { raise "never returned" }`, 'never returned'],
    [`at_exit { abort "never returned" }\n${load}`, 'never returned'],
    [`at_exit { exit!(3) }\n${load}`, 'exit!'],
    [`${load}\n${plugin}`, 'as in a plugin'],
  ])
    expect(await runWith(hook), hook).toEqual(failsAfterPassing(words));
  expect(await runWith(`${load}\nMinitest.after_run { Process.wait(fork { exit!(1) }) }`)).toEqual(passes);
});

const phpTest = (name, body) => ({
  [`tests/${name}.php`]: `<?php\nclass ${name} extends PHPUnit\\Framework\\TestCase {\n${body}\n}\n`,
});

testWith('php', 'phpunit')('PHPUnit’s exit status counts, and what it never got to is named', async () => {
  const holds = '$this->assertTrue(true);';
  const tests = {
    ...phpTest('RiskyTest', 'function testNothing() {}'),
    ...phpTest(
      'ShutdownTest',
      `function testLends() { register_shutdown_function(function () { exit(3); }); ${holds} }`,
    ),
    ...phpTest(
      'StoppedTest',
      `static function counts() { return [[1], [2], [3]]; }
/** @dataProvider counts */
#[PHPUnit\\Framework\\Attributes\\DataProvider('counts')]
function testCounts($count) { $this->assertSame(3, $count); }
function testLater() { ${holds} }`,
    ),
    ...phpTest(
      'SkippedTest',
      `static function setUpBeforeClass(): void { self::markTestSkipped('later'); }\nfunction testLends() { ${holds} }`,
    ),
    ...phpTest(
      'SlowTest',
      `/** @group slow */\n#[PHPUnit\\Framework\\Attributes\\Group('slow')]\nfunction testLends() { ${holds} }`,
    ),
  };
  const config =
    '<phpunit failOnRisky="true" stopOnFailure="true"><groups><exclude><group>slow</group></exclude></groups></phpunit>';
  const [risky, shutdown, stopped, skipped, slow] = await runFiles(
    { 'phpunit.xml': config, ...tests },
    Object.keys(tests),
  );
  expect(risky).toEqual(failsAfterPassing('did not perform any assertions'));
  expect(shutdown).toEqual(failsAfterPassing('PHPUnit failed the run'));
  expect(stopped).toMatchObject({
    tests: ['failed', 'passed'],
    leftOut: [{ excused: false, reason: expect.stringContaining('before 2 of') }],
  });
  expect(skipped).toMatchObject({ failures: [], leftOut: [] });
  expect(slow).toEqual({ ...passes, tests: [] });
});

test('a test whose title is empty is still a test, and no failure of its file', async () => {
  const project = projectOf({
    'package.json': '{ "scripts": { "test": "vitest" } }',
    'pool.test.js': "import { test } from 'vitest';\ntest('', () => {});\n",
  });
  install(project.root, 'vitest');
  const { results } = await run(project, ['pool.test.js']);
  expect(results).toMatchObject([{ kind: 'test', name: '', outcome: { status: 'passed' } }]);
});
