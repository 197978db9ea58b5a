// The tests that run some functions, for the gate to try its mutants on.

import type { CodeIndex } from '../analyse/code-index.js';
import type { FindTestsRunning } from '../gate/persons-tests.js';
import type { TestMap } from './map/test-map.js';
import { addTestsSharingState } from './shared-state.js';

export async function openTestsRunning(index: CodeIndex, map: TestMap): Promise<FindTestsRunning> {
  await map.update();
  return (testFile, symbols) => {
    const functions = symbols.flatMap((symbol) => {
      if (symbol.kind !== 'class') return symbol;
      return index.graph.file(symbol.file)?.symbols.filter(({ parent }) => parent === symbol.name) ?? [];
    });
    // A class with no code of its own, such as a dataclass, leaves no trace.
    const tests = functions.length > 0 ? map.listTestsRunning(testFile, functions) : undefined;
    if (!tests) return 'all';
    if (tests.length === 0) return [];
    return addTestsSharingState(index, testFile, tests, () => map.listTests(testFile)) ?? 'all';
  };
}
