/** Why `ghost check` cannot pass a change in which it found no bug. */

import type { Finding, Witness } from '../contracts/finding.js';
import type { LeftOut } from '../contracts/results.js';
import { GhostError } from '../project/error.js';

const mostNames = 5;

/** The error that names the tests which the change needs and which could not run, if there are any. */
export function testsThatCannotRun(
  findings: Finding[],
  leftOut: LeftOut[],
  ref?: string,
): GhostError | undefined {
  const hindering = findings.filter(({ witnesses }) => witnesses.some((one) => couldNotRun(one, ref)));
  const witnesses = hindering.flatMap((finding) => finding.witnesses.filter((one) => couldNotRun(one, ref)));
  const files = [
    ...new Set([...witnesses.map(({ testFile }) => testFile), ...leftOut.map(({ file }) => file)]),
  ];
  if (files.length === 0) return undefined;
  const rest = files.length > mostNames ? ` and ${files.length - mostNames} more files` : '';
  const remedy = hindering[0]
    ? `Mend what \`ghost findings ${hindering[0].id}\` names.`
    : 'The lines above say why.';
  return new GhostError(
    'tests-cannot-run',
    `Tests in ${files.slice(0, mostNames).join(', ')}${rest} cannot run, so the work is not wholly checked.\n${remedy}`,
  );
}

function couldNotRun({ verdict, name, held, introduced }: Witness, ref?: string): boolean {
  if (held) return false;
  if (verdict === 'environment') return true;
  const isWholeFile = name === '';
  // A slip that the base has too is a test that failed before.
  if (verdict === 'test-mistake') return isWholeFile || ref === undefined || introduced === true;
  return verdict === 'unsure' && isWholeFile;
}
