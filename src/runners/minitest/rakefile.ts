import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readText } from '../../languages/package-files.js';
import { joinPath } from '../../languages/paths.js';
import type { TestTask } from '../ruby/contract.js';

/** What `rake test` does for the tests, as far as literals tell. The file is code, and never runs outside the sandbox. */
export function readTestTask(base: string, folder: string): Omit<TestTask, 'collects'> {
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
