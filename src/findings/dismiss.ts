import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Emit } from '../contracts/events.js';
import type { Finding } from '../contracts/finding.js';
import { dismissals } from '../state/findings.js';
import { recordFindings } from './record-findings.js';
import { rememberGood } from './remember-good.js';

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
  // Else the next search would show the same change by another input.
  const compared = new Set(
    witnesses.flatMap(({ file, held }) => (held?.regression ? [file, held.file] : [])),
  );
  for (const file of compared) {
    const bytes = await readFile(join(root, file)).catch(() => undefined);
    if (bytes) await rememberGood(root, new Map([[file, bytes]]));
  }
}
