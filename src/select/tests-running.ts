// Which tests run some functions. The gate and `scan` both ask this, and run no others on their probes.

import type { CodeIndex } from '../analyse/code-index.js';
import type { CodeSymbol } from '../contracts/code-model.js';
import type { TestId } from '../contracts/results.js';
import type { TestsRunning } from '../contracts/tests-running.js';
import type { TestMap } from './map/test-map.js';
import { withoutRepeats } from './narrow.js';
import { addTestsSharingState } from './shared-state.js';

export async function openTestsRunning(index: CodeIndex, map: TestMap): Promise<TestsRunning> {
  await map.update();
  return {
    listUsers: (source) => map.listUsers(source).filter((testFile) => map.knows(testFile)),
    choose(testFiles, symbols) {
      const found = testFiles.map((file) => ({ file, tests: findTests(index, map, file, symbols) }));
      return {
        files: found.filter(({ tests }) => tests === 'all' || tests.length > 0).map(({ file }) => file),
        only: found.flatMap(({ tests }) => (tests === 'all' ? [] : tests)),
      };
    },
  };
}

function findTests(
  index: CodeIndex,
  map: TestMap,
  testFile: string,
  symbols: CodeSymbol[],
): TestId[] | 'all' {
  const sources = [...new Set(symbols.map(({ file }) => file))];
  const mayRunUnseen = sources.some((source) => ['unknown', 'reads'].includes(map.findUse(testFile, source)));
  const running = map.listTestsRunning(testFile, symbols);
  if (!running || mayRunUnseen) return 'all';
  // A test that is due may take another way now.
  const tests = withoutRepeats([...running, ...map.listTests(testFile, 'due')]);
  if (tests.length === 0) return [];
  const together = addTestsSharingState(index, testFile, tests, () => map.listTests(testFile));
  return together && together.length < map.countTests(testFile) ? together : 'all';
}
