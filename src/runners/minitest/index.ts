// minitest, as the Rakefile runs it. It takes any tests that are not RSpec's.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import picomatch from 'picomatch';
import { readText } from '../../languages/package-files.js';
import { joinPath } from '../../languages/paths.js';
import type { RubyRunner, TestTask } from '../ruby/contract.js';
import { testName } from '../ruby/layout.js';

/** Rails leaves these out too: they need a browser, or are an application to test with. */
const notMinitests = /^test\/(system|dummy|fixtures|support)\//;

export const minitest: RubyRunner = {
  name: 'minitest',
  program: 'runners/minitest/sandboxed/runner.rb',
  detect(base, folder) {
    const task = readTestTask(base, folder);
    if (task.patterns.length > 0) return { ...task, collects: picomatch(task.patterns) };
    return { ...task, collects: (path) => testName.test(path) && !notMinitests.test(path) };
  },
};

/** What `rake test` does for the tests, as far as literals tell. The file is code, and never runs outside the sandbox. */
function readTestTask(base: string, folder: string): Omit<TestTask, 'collects'> {
  const text = (readText(base, 'Rakefile') ?? '').replace(/^\s*#.*/gm, '');
  const captured = (pattern: RegExp) => Array.from(text.matchAll(pattern), ([, found = '']) => found);
  const patterns = captured(
    /^(?!.*\b(?:exclude|reject)\b).*(?:pattern|test_files|test_globs|glob|Dir)\b(.*)/gm,
  )
    .flatMap((rest) => rest.match(/[\w./*{},-]*\*[\w./*{},-]*\.rb/g) ?? [])
    .map((glob) => joinPath(glob))
    .filter((glob) => glob.startsWith(`${folder}/`));
  // Without a test task, the tests run in Rake's own process, after whatever it has loaded.
  const loaded = /TestTask/.test(text) ? [] : captured(/^\s*require[ (]['"]([\w-]+)['"]/gm);
  return {
    patterns,
    libs: captured(/\.libs\b(.*)/g)
      .flatMap((rest) => rest.match(/\w[\w/-]*/g) ?? [])
      .filter((name) => existsSync(join(base, name))),
    requires: [
      ...loaded.filter((name) => existsSync(join(base, 'lib', `${name}.rb`))),
      ...captured(/\.ruby_opts\b.*-r ?([\w./-]+)/g),
    ],
  };
}
