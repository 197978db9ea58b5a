import type { Finding, Verdict } from './finding.js';
import { Records } from './records.js';

export const findingRecords = new Records<Finding>(
  'findings',
  ({ id, verdict, file, summary, witnesses }) =>
    [id, verdict, file, summary].every((field) => typeof field === 'string') && Array.isArray(witnesses),
);

/** By witness key, so that a dismissal silences these tests and not every later bug in the symbol. */
export const dismissals = new Records<{ finding: string }>('dismissed', () => true);

const gravestFirst: Verdict[] = ['bug', 'changed', 'unsure', 'test-mistake', 'environment', 'flaky'];

export function byGravity(a: { verdict: Verdict }, b: { verdict: Verdict }): number {
  return gravestFirst.indexOf(a.verdict) - gravestFirst.indexOf(b.verdict);
}

/** The open findings, gravest first. */
export async function readFindings(root: string): Promise<Finding[]> {
  const findings = await findingRecords.all(root);
  return findings.sort((a, b) => byGravity(a, b) || a.file.localeCompare(b.file) || a.line - b.line);
}
