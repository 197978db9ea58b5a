// Finds Ghost's test files, and the tests in them that are still its own.
import type { CodeIndex } from '../analyse/code-index.js';
import type { Basis } from '../contracts/finding.js';
import type { FoundTest } from '../contracts/test-syntax.js';
import { mayBeGhosts, readHeader } from '../project/ghost-files.js';
import type { TestFileSyntax } from './identity.js';
import { computeSeal, readMarker } from './marker.js';

/** A test that Ghost wrote and nobody has edited. Only these may be changed or removed. */
export interface OwnTest {
  testFile: string;
  test: FoundTest;
  symbol: string;
  basis: Basis;
  accepted?: boolean;
}

export interface SuiteFile {
  path: string;
  text: string;
  tests: FoundTest[];
  own: OwnTest[];
}

/** Nothing if the file does not parse, as while a person is typing in it. */
export function parseSuiteFile(writing: TestFileSyntax, path: string, text: string): SuiteFile | undefined {
  const tests = writing.syntax.list(text, writing.placement.dialect);
  if (!tests) return undefined;
  const own: OwnTest[] = [];
  for (const test of tests) {
    const marker = readMarker(test.comment);
    if (!marker || !isSealed(writing, test)) continue;
    const { symbol, basis, accepted } = marker;
    own.push({ testFile: path, test, symbol, basis, ...(accepted && { accepted }) });
  }
  return { path, text, tests, own };
}

/** Whether the test is as Ghost wrote it. */
export function isSealed(
  { syntax, placement }: TestFileSyntax,
  { code, comment }: Pick<FoundTest, 'code' | 'comment'>,
): boolean {
  const marker = readMarker(comment);
  if (!marker) return false;
  return marker.seal === computeSeal(marker.basis, syntax.fingerprint(code, placement.dialect));
}

/** The source file that a test file of Ghost's is for; nothing for any other file. */
export function findTestedSource(index: CodeIndex, testFile: string): string | undefined {
  if (!index.bytes(testFile)?.subarray(0, 4000).includes('Ghost')) return undefined;
  return readHeader(index.text(testFile) ?? '');
}

/** Ghost's test files for a source file, the main one first. */
export function listSuiteFiles(index: CodeIndex, source: string): string[] {
  return index.graph
    .dependents(source)
    .filter((path) => findTestedSource(index, path) === source)
    .sort((a, b) => a.length - b.length || a.localeCompare(b));
}

/** Ghost's test files whose source file is gone. */
export function findOrphanedSuiteFiles(index: CodeIndex, exists: (path: string) => boolean): string[] {
  const tests = index.graph.files().filter(({ path, test }) => test && mayBeGhosts(path));
  return tests
    .map(({ path }) => path)
    .filter((path) => {
      const source = findTestedSource(index, path);
      return source && !exists(source);
    });
}
