// Moves each finding's line with its symbol. An edit above one, even of a comment, runs no test that would.
import type { FailingTest, Finding } from '../contracts/finding.js';
import type { CodeGraph } from '../graph/graph.js';
import { GhostError } from '../project/error.js';
import { findingRecords, readFindings } from '../state/findings.js';
import { withStateLock } from '../state/lock.js';

export async function followSymbols(root: string, graph: CodeGraph): Promise<void> {
  const follow = (failingTest: FailingTest): FailingTest => {
    const { file, symbol: name, line, symbolLine } = failingTest.blame;
    const span = symbolLine && graph.symbol({ file, name })?.span;
    if (!span || span.line === symbolLine) return failingTest;
    const movedLine = Math.min(span.line + line - symbolLine, span.endLine);
    return { ...failingTest, blame: { ...failingTest.blame, line: movedLine, symbolLine: span.line } };
  };
  const moved = (finding: Finding): Finding[] => {
    const failingTests = finding.failingTests.map(follow);
    if (failingTests.every((failingTest, at) => failingTest === finding.failingTests[at])) return [];
    const lead = finding.failingTests.findIndex(({ blame }) => blame.line === finding.line);
    return [{ ...finding, line: failingTests[lead]?.blame.line ?? finding.line, failingTests }];
  };
  if ((await readFindings(root)).flatMap(moved).length === 0) return;
  await withStateLock(root, async () => {
    for (const finding of (await readFindings(root)).flatMap(moved))
      await findingRecords.write(root, finding.id, finding);
  }).catch((error) => {
    // On a full disk an old line is better than no check.
    if (!(error instanceof GhostError)) throw error;
  });
}
