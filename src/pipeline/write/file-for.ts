import type { SourceContext } from '../../analyse/source-context.js';
import type { Candidate } from '../../contracts/generator.js';
import { mockedSiblingOf } from '../../project/ghost-files.js';
import { ambientKey } from '../../runners/try-out.js';

/** A module mock changes every test in its file, so tests with the same mocks share a file of their own. */
export function fileFor({ syntax, placement }: SourceContext, { test }: Pick<Candidate, 'test'>): string {
  const key = ambientKey(syntax, test);
  return key ? mockedSiblingOf(placement.testFile, key) : placement.testFile;
}
