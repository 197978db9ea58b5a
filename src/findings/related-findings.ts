// Picks the findings that a command or a request answers for.
import type { Finding } from '../contracts/finding.js';

/** The findings in the changed files, or that a test of one of them shows. `changed` has each file's dependents. */
export function filterRelatedFindings(changed: Map<string, string[]>, findings: Finding[]): Finding[] {
  const concerned = new Set([...changed].flat(2));
  return findings.filter(
    ({ file, failingTests }) =>
      changed.has(file) ||
      failingTests.some(({ testFile, held }) => (held ? changed.has(held.file) : concerned.has(testFile))),
  );
}
