/** Test files share a process where the project's own command has them do so, and each failure stays with its file. */
import { describe, expect } from 'vitest';
import { projectOf } from '../support/folder.js';
import { testWith, warmBuilds } from '../support/polyglot.js';
import { run } from '../support/runners.js';

/** Each makes a file with one test for each step. `count` fails if it is not the first to run in its process. */
const go = {
  needs: ['go'],
  path: (name) => `${name}_test.go`,
  files: {
    'go.mod': 'module example.com/depot\n\ngo 1.20\n',
    'main_test.go': `package depot

import ("os"; "testing"; "time")

var calls int
var isLeaking bool

func wait() { time.Sleep(time.Hour) }
func die() { os.Exit(3) }

func TestMain(m *testing.M) {
	code := m.Run()
	if code == 0 && isLeaking { die() }
	os.Exit(code)
}
`,
  },
  steps: {
    pass: 't.Parallel()',
    count: 'if calls++; calls > 1 { t.Fatal("not the first") }',
    hang: 't.Parallel(); wait()',
    die: 'die()',
    leak: 'isLeaking = true',
    leakInCompany: 'calls++; isLeaking = calls > 1',
  },
  write: (name, step) => `package depot\n\nimport "testing"\n\nfunc Test_${name}(t *testing.T) { ${step} }\n`,
};

const php = {
  needs: ['php', 'phpunit'],
  path: (name) => `tests/${name}/DepotTest.php`,
  files: { 'composer.json': '{}', 'phpunit.xml': '<phpunit failOnRisky="true"/>' },
  steps: {
    pass: '',
    count: '$this->assertSame(1, $GLOBALS["calls"] = ($GLOBALS["calls"] ?? 0) + 1);',
    hang: 'sleep(3600);',
    die: 'exit(3);',
    leak: 'register_shutdown_function(function () { exit(3); });',
    leakInCompany:
      'if (isset($GLOBALS["met"])) register_shutdown_function(function () { exit(3); }); $GLOBALS["met"] = 1;',
  },
  write: (name, step) => `<?php
namespace ${name};
class DepotTest extends \\PHPUnit\\Framework\\TestCase {
  function testStep() { ${step} $this->assertTrue(true); }
}
`,
};

const rust = {
  needs: ['cargo'],
  path: (name) => `src/${name}.rs`,
  files: {
    'Cargo.toml': '[package]\nname = "depot"\nversion = "0.1.0"\nedition = "2021"\n',
    '.cargo/config.toml': '[env]\nRUST_TEST_THREADS = "1"\n',
    'src/lib.rs': `#![allow(dead_code)]
mod a;
mod b;
mod c;
use std::sync::atomic::{AtomicU8, Ordering};
static CALLS: AtomicU8 = AtomicU8::new(0);
fn is_first() -> bool { CALLS.fetch_add(1, Ordering::SeqCst) == 0 }
extern "C" { fn atexit(hook: extern "C" fn()) -> i32; }
extern "C" fn die() { std::process::abort() }
fn leak() { unsafe { atexit(die) }; }
`,
  },
  steps: {
    pass: '',
    count: 'assert!(crate::is_first())',
    hang: 'loop { std::thread::park() }',
    die: 'crate::die()',
    leak: 'crate::leak()',
    leakInCompany: 'if !crate::is_first() { crate::leak() }',
  },
  write: (_name, step) => `#[test]\nfn step() { ${step} }\n`,
};

describe.each(Object.entries({ go, php, rust }))('%s', (_, { needs, path, files, steps, write }) => {
  /** Runs three files with one of these steps each, and tells what became of each file. */
  async function runSteps(chosen, config = {}) {
    const names = ['a', 'b', 'c'];
    const tests = names.map((name, at) => [path(name), write(name, steps[chosen[at]])]);
    const project = projectOf({ ...files, ...Object.fromEntries(tests) }, config);
    Object.assign(project.variables.user, warmBuilds);
    const ran = await run(project, names.map(path));
    expect(ran, ran.message).toMatchObject({ status: 'ran' });
    const show = ({ kind, outcome }) => {
      if (outcome.failure?.kind === 'timeout') return 'timeout';
      return kind === 'test' ? outcome.status : kind;
    };
    const resultsOf = (name) => ran.results.filter(({ file }) => file === path(name));
    return names.map((name) => resultsOf(name).map(show).sort().join());
  }

  testWith(...needs)('runs the files in one process', async () => {
    expect(await runSteps(['count', 'count', 'pass'])).toEqual(['passed', 'failed', 'passed']);
  });

  testWith(...needs)('lays a hang and a crash at their own tests', async () => {
    const config = { tests: { timeout_seconds: 2 } };
    expect(await runSteps(['pass', 'hang', 'pass'], config)).toEqual(['passed', 'timeout', 'passed']);
    expect(await runSteps(['pass', 'die', 'pass'])).toEqual(['passed', 'failed', 'passed']);
  });

  testWith(...needs)(
    'lays a failure at the end at the file that causes it, and never drops one',
    async () => {
      expect(await runSteps(['pass', 'leak', 'pass'])).toEqual(['passed', 'file-failed,passed', 'passed']);
      expect(await runSteps(['leakInCompany', 'leakInCompany', 'pass'])).toContain('file-failed,passed');
    },
  );

  testWith(...needs)('hears of a failure at the end beside a failed test', async () => {
    expect(await runSteps(['count', 'count', 'leak'])).toEqual(['passed', 'failed', 'file-failed,passed']);
  });
});
