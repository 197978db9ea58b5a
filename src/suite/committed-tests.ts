// Reads Ghost's tests as a commit has them.

import type { SourceContext } from '../analyse/source-context.js';
import { decode } from '../project/decode.js';
import { readFilesAtCommit, readRecentVersions } from '../project/git.js';
import { type OwnTest, parseSuiteFile } from './suite.js';

/** `testFiles` are Ghost's files for the context's source. */
export async function readCommittedTests(
  context: SourceContext,
  testFiles: string[],
  commit: string,
): Promise<OwnTest[]> {
  const files = await readFilesAtCommit(context.runEnvironment.project.root, commit, testFiles);
  return [...files].flatMap(
    ([path, bytes]) => parseSuiteFile(context, path, decode(bytes)?.text ?? '')?.own ?? [],
  );
}

/** The tests of these symbols in the last commit, and in those that were the last of late. */
export async function readRecentTests(
  context: SourceContext,
  testFile: string,
  symbols: string[],
): Promise<OwnTest[]> {
  const versions = await readRecentVersions(context.runEnvironment.project.root, testFile);
  return versions
    .map((bytes) => decode(bytes)?.text ?? '')
    .filter((text) => symbols.some((symbol) => text.includes(`ghost: ${symbol},`)))
    .flatMap((text) => parseSuiteFile(context, testFile, text)?.own ?? [])
    .filter(({ symbol }) => symbols.includes(symbol));
}
