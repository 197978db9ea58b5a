// Accepting a change that no test showed silences its input. That must not hide the same edit when it is made again later.

import type { FailingTest } from '../contracts/finding.js';
import { dismissals } from '../state/findings.js';

/** The last good versions of these files have moved on, and so hold all that was accepted in them. */
export async function settleAcceptances(root: string, files: Set<string>): Promise<void> {
  if (files.size === 0) return;
  for (const dismissal of await dismissals.all(root)) {
    const { key, blame } = dismissal.failingTest;
    if (dismissal.acceptance === 'pending' && files.has(blame.file))
      await dismissals.write(root, key, { ...dismissal, acceptance: 'settled' });
  }
}

/** A save `differs` from the last good version. If that had taken in the same change once, it is news again. */
export async function dropOutlivedAcceptances(root: string, differs: FailingTest[]): Promise<void> {
  for (const { key } of differs) {
    const dismissal = await dismissals.read(root, key);
    if (dismissal?.acceptance === 'settled') await dismissals.remove(root, key);
  }
}
