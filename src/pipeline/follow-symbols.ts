// Moves each finding's line with its symbol. An edit above one, even of a comment, runs no test that would.
import type { Finding, Witness } from '../contracts/finding.js';
import type { CodeGraph } from '../graph/graph.js';
import { GhostError } from '../project/error.js';
import { findingRecords, readFindings } from '../state/findings.js';
import { withStateLock } from '../state/lock.js';

export async function followSymbols(root: string, graph: CodeGraph): Promise<void> {
  const follow = (witness: Witness): Witness => {
    const { file, symbol: name, line, symbolLine } = witness.blame;
    const span = symbolLine && graph.symbol({ file, name })?.span;
    if (!span || span.line === symbolLine) return witness;
    const movedLine = Math.min(span.line + line - symbolLine, span.endLine);
    return { ...witness, blame: { ...witness.blame, line: movedLine, symbolLine: span.line } };
  };
  const moved = (finding: Finding): Finding[] => {
    const witnesses = finding.witnesses.map(follow);
    if (witnesses.every((witness, at) => witness === finding.witnesses[at])) return [];
    const lead = finding.witnesses.findIndex(({ blame }) => blame.line === finding.line);
    return [{ ...finding, line: witnesses[lead]?.blame.line ?? finding.line, witnesses }];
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
