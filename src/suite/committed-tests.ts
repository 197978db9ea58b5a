// Reads Ghost's tests as a commit has them.

import type { SourceContext } from '../analyse/source-context.js';
import { decode } from '../project/decode.js';
import { readFilesAtCommit } from '../project/git.js';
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
