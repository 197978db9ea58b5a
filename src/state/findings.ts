// Stores the open findings and the dismissals.

import type { Dismissal, FailingTest, Finding, Verdict } from '../contracts/finding.js';
import { GhostError } from '../project/error.js';
import { migrateDismissal, migrateFinding } from './migrate.js';
import { Records } from './records.js';
import { checkStateFormat } from './state-folder.js';

export const findingRecords = new Records<Finding>(
  'findings',
  ({ id, verdict, file, summary, failingTests }) =>
    [id, verdict, file, summary].every((field) => typeof field === 'string') &&
    Array.isArray(failingTests) &&
    failingTests.every(isWholeTest),
  migrateFinding,
);

/** By the test's key, so that a dismissal silences these tests and not every later bug in the symbol. */
export const dismissals = new Records<Dismissal>(
  'dismissed',
  ({ failingTest }) => isWholeTest(failingTest),
  migrateDismissal,
);

function isWholeTest(test: Partial<FailingTest> | undefined): boolean {
  const texts = [test?.key, test?.blame?.file, test?.wording?.summary, test?.evidence?.failure?.kind];
  return texts.every((field) => typeof field === 'string');
}

const gravestFirst: Verdict[] = ['bug', 'changed', 'unsure', 'test-mistake', 'environment', 'flaky'];

export function byGravity(a: { verdict: Verdict }, b: { verdict: Verdict }): number {
  return gravestFirst.indexOf(a.verdict) - gravestFirst.indexOf(b.verdict);
}

export function isAcceptable({ verdict, failingTests }: Finding): boolean {
  return verdict === 'changed' || (verdict === 'unsure' && failingTests.every(({ held }) => held));
}

/** The open findings, gravest first. */
export async function readFindings(root: string): Promise<Finding[]> {
  const findings = await findingRecords.all(root);
  return findings.sort((a, b) => byGravity(a, b) || a.file.localeCompare(b.file) || a.line - b.line);
}

/** As `readFindings`, for a command that has not prepared `.ghost/`. */
export async function openFindings(root: string): Promise<Finding[]> {
  await checkStateFormat(root);
  return readFindings(root);
}

/** The start of an id will do, as in git. */
export function pickFinding(findings: Finding[], typed: string): Finding {
  const [found, ...others] = findings.filter(({ id }) => typed !== '' && id.startsWith(typed.toLowerCase()));
  if (found && others.length === 0) return found;
  const cause = found
    ? `More than one finding's id starts with "${typed}".`
    : `There is no open finding "${typed}".`;
  throw new GhostError('no-such-finding', `${cause}\n\`ghost findings\` lists the open ones.`);
}
