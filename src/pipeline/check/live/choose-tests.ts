// Chooses the person's tests that deliver calls to the edited code.
import { type Declaration, isSymbol } from '../../../contracts/code-model.js';
import {
  hasPassed,
  isTestOutcome,
  type TestId,
  type TestResult,
  testIdKey,
} from '../../../contracts/results.js';
import { groupBy } from '../../../project/collections.js';
import { addTestsSharingState } from '../../../select/shared-state.js';
import { findTestedSource } from '../../../suite/suite.js';
import type { Session } from '../../session.js';

const maxFiles = 8;
const maxTests = 100;

/** All the person's tests that pass and may run the declaration, the nearest files first. */
export function listReaching(
  { index, testMap }: Session,
  edited: Declaration,
  results: TestResult[],
): TestId[][] {
  const { file } = edited;
  const passed = groupBy(results.filter(isTestOutcome).filter(hasPassed), (test) => test.file);
  const files = [...new Set([...index.graph.dependents(file), ...testMap.listUsers(file)])].filter(
    (path) => index.graph.file(path)?.test && !index.problem(path) && !findTestedSource(index, path),
  );
  const listTests = (testFile: string): TestId[] => {
    if (!testMap.knows(testFile)) return passed.get(testFile) ?? [];
    const passing = testMap.listTests(testFile, 'passed');
    if (!isSymbol(edited)) return testMap.findUse(testFile, file) === 'loads' ? passing : [];
    const running = new Set(testMap.listTestsRunning(testFile, [edited])?.map(testIdKey));
    return passing.filter((test) => running.has(testIdKey(test)));
  };
  const ownName = edited.name.replace(/.*\./, '');
  const stem = file.replace(/^.*\/|\..*$/g, '');
  const rank = (testFile: string) =>
    2 * Number(index.bytes(testFile)?.includes(ownName) ?? false) + Number(testFile.includes(stem));
  return files
    .sort((a, b) => rank(b) - rank(a) || a.localeCompare(b))
    .map(listTests)
    .filter((tests) => tests.length > 0);
}

/** The same for the same code. Each declaration has its share of files, and each file its share of tests. */
export function sampleTests({ index, testMap }: Session, reaching: TestId[][][]): TestId[] {
  const byFile = new Map<string, TestId[][]>();
  for (let place = 0; place < maxFiles; place++) {
    for (const tests of reaching.map((files) => files[place])) {
      const file = tests?.[0]?.file;
      if (!tests || !file || (!byFile.has(file) && byFile.size >= maxFiles)) continue;
      byFile.set(file, [...(byFile.get(file) ?? []), tests]);
    }
  }
  const lists = [...byFile.values()].flat().sort((a, b) => a.length - b.length);
  const chosen = new Map<string, TestId>();
  for (const [at, tests] of lists.entries()) {
    const share = Math.max(1, Math.floor((maxTests - chosen.size) / (lists.length - at)));
    for (const test of spread(tests, share)) chosen.set(testIdKey(test), test);
  }
  return [...groupBy(chosen.values(), ({ file }) => file)].flatMap(([file, tests]) => {
    const listAll = () => testMap.listTests(file, 'passed');
    const together = addTestsSharingState(index, file, tests, listAll) ?? listAll();
    // In a larger file a test that needs another fails on both versions, and is left out then.
    return together.length >= tests.length && together.length <= maxTests / 2 ? together : tests;
  });
}

/** Neighbours are mostly alike, as the cases of one table are. */
function spread(tests: TestId[], count: number): TestId[] {
  return tests.filter((_, at) => (at * count) % tests.length < count);
}
