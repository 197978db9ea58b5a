import type { CodeIndex } from '../analyse/code-index.js';
import type { Basis } from '../contracts/finding.js';
import type { FoundTest } from '../contracts/test-syntax.js';
import { mayBeGhosts, readHeader } from '../project/ghost-files.js';
import type { Writing } from './identity.js';
import { readMarker, sealOf } from './marker.js';

/** A test that Ghost wrote and nobody has edited. Only these may be changed or removed. */
export interface OwnTest {
  testFile: string;
  test: FoundTest;
  symbol: string;
  basis: Basis;
}

export interface SuiteFile {
  path: string;
  text: string;
  tests: FoundTest[];
  own: OwnTest[];
}

/** Nothing if the file does not parse, as while a person is typing in it. */
export function parseSuiteFile(
  { syntax, placement }: Writing,
  path: string,
  text: string,
): SuiteFile | undefined {
  const tests = syntax.list(text, placement.dialect);
  const own = tests?.flatMap((test) => {
    const marker = readMarker(test.comment);
    const sealed =
      marker?.seal === (marker && sealOf(marker.basis, syntax.fingerprint(test.code, placement.dialect)));
    return marker && sealed ? [{ testFile: path, test, symbol: marker.symbol, basis: marker.basis }] : [];
  });
  return tests && own && { path, text, tests, own };
}

/** The source file that a test file of Ghost's is for; nothing for any other file. */
export function sourceOf(index: CodeIndex, testFile: string): string | undefined {
  return readHeader(
    index.bytes(testFile)?.subarray(0, 4000).includes('Ghost') ? (index.text(testFile) ?? '') : '',
  );
}

/** Ghost's test files for a source file, the main one first. */
export function suiteFilesOf(index: CodeIndex, source: string): string[] {
  return index.graph
    .dependents(source)
    .filter((path) => sourceOf(index, path) === source)
    .sort((a, b) => a.length - b.length || a.localeCompare(b));
}

/** Ghost's test files whose source file is gone. */
export function strayedSuiteFiles(index: CodeIndex, exists: (path: string) => boolean): string[] {
  return index.graph.files().flatMap(({ path, test }) => {
    const source = test && mayBeGhosts(path) ? sourceOf(index, path) : undefined;
    return source && !exists(source) ? [path] : [];
  });
}
