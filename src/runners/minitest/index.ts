/** minitest, as the Rakefile runs it. It takes any tests that are not RSpec's. */
import picomatch from 'picomatch';
import type { RubyRunner } from '../ruby/contract.js';
import { testName } from '../ruby/layout.js';
import { readTestTask } from './rakefile.js';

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
