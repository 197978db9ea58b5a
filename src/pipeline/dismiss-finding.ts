import type { Finding } from '../state/finding.js';
import { dismissals } from '../state/findings.js';
import type { Emit } from './events.js';
import { recordFindings } from './record-findings.js';

/** Closes a finding, and keeps the tests behind it from ever opening another. */
export async function dismissFinding(root: string, emit: Emit, { witnesses }: Finding): Promise<void> {
  for (const witness of witnesses) await dismissals.write(root, witness.key, { witness });
  await recordFindings(
    root,
    emit,
    [],
    (witness) => witnesses.some(({ key }) => key === witness.key),
    'dismissed',
  );
}
