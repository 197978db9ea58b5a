// What the test map knows of the tests that run some code.
import type { CodeSymbol } from './code-model.js';
import type { TestId } from './results.js';

export interface ChosenTests {
  files: string[];
  /** Of those files that need not run whole, the tests. */
  only: TestId[];
}

export interface TestsRunning {
  /** The test files that were seen to use a source, whether or not an import shows it. */
  listUsers(source: string): string[];
  /** Of these files, the tests that may run one of the symbols. A file that the map does not know runs whole. */
  choose(testFiles: string[], symbols: CodeSymbol[]): ChosenTests;
}
