// Finds where a Ruby package keeps its tests, and which runner takes them.
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { Project } from '../../contracts/project.js';
import { filesOfPackage, readText } from '../../languages/package-files.js';
import { joinPath, relativePath } from '../../languages/paths.js';
import { isRailsApp, isTestFile, rspecOptions } from '../../languages/ruby/paths.js';
import { mayBeGhosts } from '../../project/ghost-files.js';
import type { RubyRunner, TestTask } from './contract.js';

/** How one package keeps the tests of one runner. Paths are relative to the package. */
export interface RubyLayout {
  framework: RubyRunner['name'];
  program: string;
  folder: string;
  isRails: boolean;
  task: TestTask;
  /** The person's. */
  tests: string[];
}

/** `test_cart.rb`, `cart_test.rb` and `cart_spec.rb`, but not `test_helper.rb`. */
export const testName = /(^|\/)((test|spec)_(?!helpers?\.)[^/]*|[^/]*_(test|spec))\.rb$/;

/** The folder of the tests that a file is among, or that a source file's are to join. */
export function findTestFolder({ root, config }: Project, dir: string, file: string): string {
  const base = join(root, dir);
  const path = relativePath(dir, file);
  const specs = specFolder(base);
  const others = existsSync(join(base, 'tests')) && !existsSync(join(base, 'test')) ? 'tests' : 'test';
  if (isTestFile(file)) {
    const around = [specs, others].find((folder) => path.startsWith(`${folder}/`));
    return around ?? (path.endsWith('_spec.rb') ? specs : others);
  }
  if (config.tests.framework === 'rspec') return specs;
  const present = [specs, others].filter((folder) => existsSync(join(base, folder)));
  const offered = present.filter((one) => config.tests.framework !== 'minitest' || !usesRspec(base, one));
  if (offered.length > 1) return chooseLikelierFolder(base, offered, posix.basename(file, '.rb'));
  const asksRspec = /\brspec/.test(readText(base, 'Gemfile') ?? '') || existsSync(join(base, '.rspec'));
  return offered[0] ?? (asksRspec && config.tests.framework !== 'minitest' ? specs : others);
}

/** The last of `runners` must take any folder. */
export function readLayout(base: string, folder: string, runners: RubyRunner[]): RubyLayout {
  for (const runner of runners) {
    const task = runner.detect(base, folder);
    if (!task) continue;
    const tests = listTests(base, folder).filter((path) => !mayBeGhosts(path) && task.collects(path));
    const { name: framework, program } = runner;
    return { framework, program, folder, isRails: isRailsApp(base), task, tests };
  }
  throw new Error(`No runner takes the tests in ${folder}.`);
}

/** Whether this folder has a Gemfile of its own, inside the tests of another package. */
export function isAmongTests(root: string, dir: string): boolean {
  const outer = /^(.*?\/)??(?:spec|tests?)\//.exec(dir);
  return outer !== null && [outer[1] ?? '', dir].every((folder) => existsSync(join(root, folder, 'Gemfile')));
}

const specFolder = (base: string): string => joinPath(rspecOptions(base, /--default-path/)[0] ?? 'spec');

const listTests = (base: string, folder: string): string[] =>
  filesOfPackage(join(base, folder), ['Gemfile'])
    .filter((path) => testName.test(path))
    .map((path) => joinPath(folder, path));

/** minitest has specs too. */
export function usesRspec(base: string, folder: string): boolean {
  if (folder !== specFolder(base)) return false;
  const samples = [joinPath(folder, 'spec_helper.rb'), ...listTests(base, folder).slice(0, 3)];
  const text = samples.map((path) => readText(base, path)).join('\n');
  return /\bRSpec\b/.test(text) || !/^\s*require\b.*minitest/m.test(text);
}

/** Where Ghost has written for this name already, or else where the person has written more. */
function chooseLikelierFolder(base: string, folders: string[], stem: string): string {
  const weigh = (folder: string) => {
    const tests = listTests(base, folder);
    if (tests.some((path) => path.includes(`${stem}_ghost`))) return Number.MAX_SAFE_INTEGER;
    return tests.filter((path) => !mayBeGhosts(path)).length;
  };
  return folders.toSorted((a, b) => weigh(b) - weigh(a))[0] as string;
}
