// The names and the header of Ghost's own test files.

import { basename, join } from 'node:path';

export function headerComment(source: string): string {
  return `Ghost's tests for ${source}. A test that you edit is yours to keep.`;
}

/** The source file that a test file's header names. A licence or a pragma may have been put above it. */
export function readHeader(text: string): string | undefined {
  return /Ghost's tests for (.{1,500}?)\. A test that you edit/.exec(text.slice(0, 4000))?.[1];
}

/** By its name alone: `cart.ghost.test.ts`, `CartGhostTest.java`. Its header tells for sure. */
export const mayBeGhosts = (path: string): boolean => /(ghost|GhostTest)[^/]*$/.test(path);

/** A file beside `testFile` that the same runner patterns collect, and in which the same imports work. */
export function siblingTestFile(testFile: string, tag: string): string {
  const start = testFile.lastIndexOf('/') + 1;
  const name = testFile.slice(start);
  const at = name.search(/[._]ghost|GhostTest|_test\.|\./);
  return `${testFile.slice(0, start)}${name.slice(0, at)}_${tag}${name.slice(at)}`;
}

/** The sibling for the tests that share the mocks with this key. A class may have to bear its name. */
export function mockedSiblingFile(testFile: string, key: string): string {
  return siblingTestFile(testFile, `mocked_${key.slice(0, 4)}`).replace(
    /_mocked_(?=\w{4}GhostTest[^/]*$)/,
    'Mocked',
  );
}

export const isMockedSibling = (path: string): boolean => /_mocked_|Mocked\w{4}GhostTest/.test(path);

/** A sibling that exists only in the sandbox. */
export const trialTestFile = (testFile: string, turn: number): string =>
  siblingTestFile(testFile, `trial${turn}`);

export const isTrial = (path: string): boolean => /_trial\d+(?![a-z\d])/.test(basename(path));

export function statePath(root: string, ...parts: string[]): string {
  return join(root, '.ghost', ...parts);
}
