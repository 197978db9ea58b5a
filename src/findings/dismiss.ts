// `ghost dismiss`: closes a finding, and keeps the tests behind it from opening another.

import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Emit } from '../contracts/events.js';
import type { Finding } from '../contracts/finding.js';
import { dismissals } from '../state/findings.js';
import { prepareStateFolder } from '../state/state-folder.js';
import { findRegressedFiles, recordFindings, rememberGood } from './record-findings.js';

export async function dismissFinding(root: string, emit: Emit, { failingTests }: Finding): Promise<void> {
  await prepareStateFolder(root);
  for (const failingTest of failingTests) await dismissals.write(root, failingTest.key, { failingTest });
  const keys = new Set(failingTests.map(({ key }) => key));
  await recordFindings(root, emit, [], ({ key }) => keys.has(key), 'dismissed');

  // Else the next search would show the same change by another input.
  for (const file of findRegressedFiles(failingTests.filter(({ held }) => held))) {
    const bytes = await readFile(join(root, file)).catch(() => undefined);
    if (bytes) await rememberGood(root, new Map([[file, bytes]]));
  }
}
