// `ghost dismiss`: closes a finding, and keeps the tests behind it from opening another.

import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Emit } from '../contracts/events.js';
import type { Finding } from '../contracts/finding.js';
import { dismissals } from '../state/findings.js';
import { prepareStateFolder } from '../state/state-folder.js';
import { findRegressedFiles, recordFindings, rememberGood } from './record-findings.js';

export async function dismissFinding(root: string, emit: Emit, { witnesses }: Finding): Promise<void> {
  await prepareStateFolder(root);
  for (const witness of witnesses) await dismissals.write(root, witness.key, { witness });
  const keys = new Set(witnesses.map(({ key }) => key));
  await recordFindings(root, emit, [], ({ key }) => keys.has(key), 'dismissed');

  // Else the next search would show the same change by another input.
  for (const file of findRegressedFiles(witnesses.filter(({ held }) => held))) {
    const bytes = await readFile(join(root, file)).catch(() => undefined);
    if (bytes) await rememberGood(root, new Map([[file, bytes]]));
  }
}
