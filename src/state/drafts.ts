// .ghost/drafts/: files that are still being written.

import { randomUUID } from 'node:crypto';
import { readdirSync, rmSync } from 'node:fs';
import { statePath } from '../project/ghost-files.js';
import { isAbandoned, ownName } from './owner.js';

/** Where to write a file that is then moved into place, so that a kill leaves nothing in the working tree. */
export function draftPath(root: string): string {
  return statePath(root, 'drafts', `${ownName()}~${randomUUID()}`);
}

export function removeAbandonedDrafts(root: string): void {
  try {
    for (const name of readdirSync(statePath(root, 'drafts'))) {
      const path = statePath(root, 'drafts', name);
      if (isAbandoned(path, 3_600_000)) rmSync(path, { recursive: true, force: true });
    }
  } catch {
    // There are none, or they stay until the next start.
  }
}
