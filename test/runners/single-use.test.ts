import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, vi } from 'vitest';
import { runTests } from '../../src/runners/run-tests.js';
import { projectOf, writeFiles } from '../support/folder.js';
import { runOwn, testWith, warmBuilds } from '../support/polyglot.js';
import { outcomesOf } from '../support/runners.js';
import { keepWarm } from '../support/warm.js';

/** Each `looks` fails with the source's value, data.txt and .npmrc. */
const go = {
  needs: ['go'],
  source: 'shop/shop.go',
  testFile: 'shop/shop_test.go',
  only: { suite: [], name: 'TestPasses' },
  files: {
    'shop/go.mod': 'module example.com/shop\n\ngo 1.20\n',
    'shop/shop.go': 'package shop\n\nconst Rate = "r1"\n',
    'shop/shop_test.go': `package shop

import ("os"; "testing")

func read(path string) string { text, _ := os.ReadFile(path); return string(text) }
func TestLooks(t *testing.T) { t.Fatal(Rate + "," + read("data.txt") + "," + read(".npmrc") + ".") }
func TestPasses(t *testing.T) { os.WriteFile("data.txt", []byte("mess"), 0o644) }
`,
  },
};

const cargo = {
  needs: ['cargo'],
  source: 'shop/src/lib.rs',
  testFile: 'shop/tests/shop.rs',
  only: { suite: [], name: 'passes' },
  files: {
    'shop/Cargo.toml': '[package]\nname = "shop"\nversion = "0.1.0"\nedition = "2021"\n',
    'shop/src/lib.rs': 'pub const RATE: &str = "r1";\n',
    'shop/tests/shop.rs': `fn read(path: &str) -> String { std::fs::read_to_string(path).unwrap_or_default() }
#[test]
fn looks() { panic!("{},{},{}.", shop::RATE, read("data.txt"), read(".npmrc")) }
#[test]
fn passes() {}
`,
  },
};

const minitest = {
  needs: ['ruby'],
  source: 'shop/lib/shop.rb',
  testFile: 'shop/test/shop_test.rb',
  only: { suite: ['Shop'], name: 'passes' },
  files: {
    'shop/Rakefile': '',
    'shop/lib/shop.rb': 'RATE = "r1"\n',
    'shop/test/shop_test.rb': `require "minitest/autorun"
require "shop"
def read(path); File.exist?(path) ? File.read(path) : ""; end
describe "Shop" do
  it("looks") { flunk "#{RATE},#{read("data.txt")},#{read(".npmrc")}." }
  it("passes") {}
end
`,
  },
};

const phpunit = {
  needs: ['php', 'phpunit'],
  source: 'shop/src/rate.php',
  testFile: 'shop/tests/ShopTest.php',
  only: { suite: ['ShopTest'], name: 'testPasses' },
  files: {
    'shop/composer.json': '{}',
    'shop/src/rate.php': '<?php const RATE = "r1";\n',
    'shop/tests/ShopTest.php': `<?php
require 'src/rate.php';
class ShopTest extends PHPUnit\\Framework\\TestCase {
  function testLooks() { $this->fail(RATE . ',' . @file_get_contents('data.txt') . ',' . @file_get_contents('.npmrc') . '.'); }
  function testPasses() { $this->assertTrue(true); }
}
`,
  },
};

async function open(subject, more = {}, env = warmBuilds) {
  const project = projectOf({ ...subject.files, 'shop/data.txt': 'd1', ...more });
  Object.assign(project.variables.user, env);
  const warm = await keepWarm(project, subject.testFile);
  const { root } = project;
  const run = (layer = {}) =>
    runTests({ ...warm.runEnvironment, layer: new Map(Object.entries(layer)) }, [subject.testFile]);

  async function look(layer = {}) {
    const { results } = await run(layer);
    return results.find(({ outcome }) => outcome.failure).outcome.failure.message;
  }

  function edit(path, from, to, { renames = false } = {}) {
    const file = join(root, path);
    writeFileSync(renames ? `${file}.new` : file, readFileSync(file, 'utf8').replace(from, to));
    if (renames) renameSync(`${file}.new`, file);
  }

  return { ...warm, root, run, look, edit };
}

describe.each(Object.entries({ go, cargo, minitest, phpunit }))('%s, started ahead', (_, subject) => {
  testWith(...subject.needs)('sees what was saved while it waited, and no new secret', async () => {
    const { root, look, edit, ready, starts, runEnvironment } = await open(subject);
    edit(subject.source, 'r1', 'r2');
    edit('shop/data.txt', 'd1', 'd2', { renames: true });
    expect(await look()).toContain('r2,d2,.');
    await ready();
    const only = [{ file: subject.testFile, ...subject.only }];
    const narrowed = await runEnvironment.toolchain.runner.run(
      { files: [subject.testFile], only },
      runEnvironment,
    );
    expect(outcomesOf(narrowed)).toEqual({ [subject.only.name]: 'passed' });
    await ready();
    expect(await look({ [subject.source]: subject.files[subject.source] })).toContain('r1,d2,.');
    expect(starts).toEqual({ warm: 3, cold: 0, spent: [] });

    await ready();
    writeFiles(root, { 'shop/.npmrc': 'secret' });
    expect(await look()).toContain('r2,d2,.');
    expect(starts.cold).toBe(1);
  });
});

testWith('go')('a driver that has read nothing serves a package that was replaced meanwhile', async () => {
  const { root, look, starts } = await open(go);
  rmSync(join(root, 'shop'), { recursive: true });
  writeFiles(root, { ...go.files, 'shop/data.txt': 'new' });
  expect([await look(), starts.cold]).toEqual(['r1,new,.', 0]);
});

testWith('go')('code that does not compile is not built a second time', async () => {
  const { run, edit, starts } = await open(go);
  edit(go.source, '"r1"', 'missing');
  expect([await run(), starts.cold]).toMatchObject([{ code: 'does-not-compile' }, 0]);
});

testWith('cargo')('a driver gives way when the build cache was deleted', async () => {
  const cache = join(projectOf({}).root, 'builds');
  const { look, starts } = await open(cargo, {}, { GHOST_BUILD_CACHE: cache });
  rmSync(cache, { recursive: true });
  expect(await look()).toContain('r1,d1,.');
  expect(starts.cold).toBe(1);
});

testWith('ruby')('a Ruby that waited has the libraries and the PATH of a cold one', async () => {
  const shows = `require "minitest/autorun"
describe("Shop") { it("looks") { flunk [defined?(JSON), ENV["PATH"], ARGV, GC.enable].inspect } }`;
  const { look, starts } = await open(minitest, { [minitest.testFile]: shows });
  expect(await look()).toBe(await look());
  expect(starts).toMatchObject({ warm: 1, cold: 1 });
});

testWith('ruby', 'bundle')('a Ruby gives way when a file that Bundler read has changed', async () => {
  const gems = { 'shop/Gemfile': 'gem "minitest"\n' };
  const locked = join(projectOf(gems).root, 'shop');
  expect(runOwn(locked, ['bundle', 'lock', '--local']).status).toBe(0);
  const { look, edit, ready, starts } = await open(minitest, {
    'shop/Gemfile': 'gem "minitest"\nrequire_relative "lib/version"\n$note = IO.read("note.txt")\n',
    'shop/Gemfile.lock': readFileSync(join(locked, 'Gemfile.lock'), 'utf8'),
    'shop/note.txt': 'n1',
    'shop/lib/version.rb': 'VERSION = "v1"\n',
    'shop/lib/shop.rb': 'RATE = "r1 #{VERSION} #{$note}"\n',
  });
  edit(minitest.source, 'r1', 'r2');
  expect([await look(), starts.cold]).toEqual(['r2 v1 n1,d1,.', 0]);
  await ready();
  edit('shop/lib/version.rb', 'v1', 'v2');
  expect(await look()).toBe('r2 v2 n1,d1,.');
  await ready();
  edit('shop/note.txt', 'n1', 'n2');
  expect(await look()).toBe('r2 v2 n2,d1,.');
});

testWith('cargo')("the project's wrapper of the compiler is passed over", async () => {
  const { look } = await open(cargo, { '.cargo/config.toml': '[build]\nrustc-wrapper = "sccache"\n' });
  expect(await look()).toContain('r1,d1,.');
});

testWith('cargo')('a build that never ends meets the limit of a whole run', async () => {
  const { look, starts } = await open(
    cargo,
    { 'shop/build.rs': 'fn main() { loop { std::thread::park() } }\n' },
    { GHOST_BUILD_CACHE: join(projectOf({}).root, 'builds') },
  );
  const { setTimeout } = globalThis;
  const hurried = vi
    .spyOn(globalThis, 'setTimeout')
    .mockImplementation((run, ms, ...given) => setTimeout(run, ms === 600_000 ? 1000 : ms, ...given));
  onTestFinished(() => hurried.mockRestore());
  expect([await look(), starts.cold]).toEqual([expect.stringContaining('reached its limit of 600 s'), 0]);
});

testWith('ruby', 'rspec')(
  'an RSpec that waited reads its options anew, and hears a hook at the end',
  async () => {
    const testFile = 'spec/shop_spec.rb';
    const files = {
      '.rspec': '--require calm\n',
      'spec/calm.rb': '',
      'spec/keen.rb': 'at_exit { raise "leaked" }\n',
      [testFile]: 'describe("Shop") { it("passes") {} }\n',
    };
    const { look, edit, starts } = await open({ files, testFile });
    edit('.rspec', 'calm', 'keen');
    expect([await look(), starts.cold]).toEqual(['leaked', 0]);
  },
);
