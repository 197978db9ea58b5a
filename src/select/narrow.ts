// Of the test files that a change may reach, keeps the tests that the test map cannot rule out.

import type { CodeIndex } from '../analyse/code-index.js';
import type { CodeSymbol } from '../contracts/code-model.js';
import { type TestId, testIdKey } from '../contracts/results.js';
import type { Versions } from '../contracts/versions.js';
import { findReadLanguage } from '../languages/registry.js';
import { groupBy } from '../project/collections.js';
import { matchRunnerEntries } from './beyond-the-graph.js';
import { findEditedFunctions } from './map/edited-functions.js';
import type { TestMap } from './map/test-map.js';
import { addTestsSharingState } from './shared-state.js';

export interface Narrowing {
  /** For each changed file, the test files that may reach it, the likeliest to fail first. */
  reached: Map<string, string[]>;
  /** Test files that run whole in any case. */
  required: Set<string>;
  /** The tests of the open findings. */
  failures: { testFile: string; name: string }[];
  /**
   * For a check that someone asked for: what the work is compared with. The tests that ran what differs from it run
   * again, though the map may have seen them pass since.
   */
  earlier?: Versions;
}

/** By test file. One that need not run is missing. */
export type NeededTests = Map<string, TestId[] | 'all'>;

/** How a changed file can matter to a test that loads it. */
type Reach = { functions: CodeSymbol[] } | 'through any code' | 'unseen';

export async function narrow(index: CodeIndex, map: TestMap, narrowing: Narrowing): Promise<NeededTests> {
  const { reached, required, failures, earlier } = narrowing;
  const failing = groupBy(failures, ({ testFile }) => testFile);
  const whole = new Set(required);
  const single = new Map<string, TestId[][]>();
  const isRunnerEntry = matchRunnerEntries(index);

  for (const [file, testFiles] of reached) {
    const open = testFiles.filter((testFile) => !whole.has(testFile));
    if (open.length === 0) continue;
    const reach = await findReach(index, map, file, earlier, isRunnerEntry);
    const importers = new Set(index.graph.dependents(file));
    for (const testFile of open) {
      const tests = findReachedTests(map, testFile, file, reach, importers.has(testFile));
      if (tests === 'all') whole.add(testFile);
      else single.set(testFile, [...(single.get(testFile) ?? []), tests]);
    }
  }

  const needed: NeededTests = new Map([...whole].map((testFile) => [testFile, 'all']));
  for (const [testFile, lists] of single) {
    if (whole.has(testFile)) continue;
    const failed = findByName(map, testFile, failing.get(testFile) ?? []);
    const tests = failed && withoutRepeats([...lists.flat(), ...map.listTests(testFile, 'due'), ...failed]);
    if (tests?.length === 0) continue;
    const together = tests && addTestsSharingState(index, testFile, tests, () => map.listTests(testFile));
    needed.set(testFile, together && together.length < map.countTests(testFile) ? together : 'all');
  }
  addLoadingTests(map, reached, needed);
  return needed;
}

async function findReach(
  index: CodeIndex,
  map: TestMap,
  file: string,
  earlier: Versions | undefined,
  isRunnerEntry: (file: string) => boolean,
): Promise<Reach> {
  const model = index.graph.file(file);
  // Native code and the runner's own process open files where no recording looks.
  if (!model) return map.hasSeenUse(file) ? 'through any code' : 'unseen';
  // The map has the version that last parsed.
  if (index.problem(file)) return 'unseen';
  const isRunnersOwn = (path: string) => isRunnerEntry(path) && !map.wasLoaded(path);
  if ([file, ...index.graph.dependents(file)].some(isRunnersOwn)) return 'unseen';
  // The map has itself marked the tests that a save has reached.
  if (!earlier) return { functions: [] };
  const version = earlier.get(file);
  const analysis = version?.differs && (await findReadLanguage(file)?.analysis());
  const functions =
    analysis && findEditedFunctions(version, { model, text: index.text(file) ?? '' }, analysis);
  return functions ? { functions } : 'through any code';
}

function findReachedTests(
  map: TestMap,
  testFile: string,
  file: string,
  reach: Reach,
  imports: boolean,
): TestId[] | 'all' {
  const use = map.findUse(testFile, file);
  if (reach === 'unseen' || use === 'unknown' || use === 'reads') return 'all';
  if (use === 'none') {
    // The runner may compile what a test imports and never loads. Only of a file that it follows can the map tell that just a body changed.
    const mayNotCompile = imports && (reach === 'through any code' || !map.wasLoaded(file));
    return mayNotCompile ? 'all' : map.listOpaqueTests(testFile);
  }
  if (reach === 'through any code') return 'all';
  return map.listTestsRunning(testFile, reach.functions) ?? 'all';
}

/** Nothing if the map lacks one of them. */
function findByName(map: TestMap, testFile: string, wanted: { name: string }[]): TestId[] | undefined {
  if (wanted.length === 0) return [];
  const names = new Set(wanted.map(({ name }) => name));
  const found = map.listTests(testFile).filter(({ name }) => names.has(name));
  return new Set(found.map(({ name }) => name)).size === names.size ? found : undefined;
}

/** An edit that no test runs can still keep its file from loading. One test that loads it shows that. */
function addLoadingTests(map: TestMap, reached: Map<string, string[]>, needed: NeededTests): void {
  for (const [file, testFiles] of reached) {
    const loading = testFiles.filter((testFile) => map.findUse(testFile, file) === 'loads');
    if (loading.some((testFile) => needed.has(testFile))) continue;
    const testFile = loading.find((one) => map.listTests(one, 'passed').length > 0);
    if (!testFile) continue;
    needed.set(
      testFile,
      map.countTests(testFile) > 1 ? map.listTests(testFile, 'passed').slice(0, 1) : 'all',
    );
  }
}

export function withoutRepeats(tests: TestId[]): TestId[] {
  return [...new Map(tests.map((test) => [testIdKey(test), test])).values()];
}
