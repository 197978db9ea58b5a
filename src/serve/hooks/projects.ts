// Finds the project that a hook's path belongs to.

import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { findMarkedRoot } from '../../languages/find-root.js';
import { listCandidateRoots, withLinksResolved } from '../../project/find-root.js';

const agentFolders = ['.claude', '.cursor', '.codex'];

/** The root for a path that may be gone. Nothing outside any project, where a hook must leave no `.ghost/`. */
export function findHookProject(path: string): string | undefined {
  let present = withLinksResolved(path);
  while (!existsSync(present)) present = dirname(present);
  // A plain folder of scripts is a project once somebody has set up an agent for it.
  const hasAgent = (folder: string) => agentFolders.some((name) => existsSync(join(folder, name)));
  return findMarkedRoot(present) ?? listCandidateRoots(present).find(hasAgent);
}
