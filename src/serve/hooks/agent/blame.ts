// Tells the findings that an agent caused from those that were there before.

import { join } from 'node:path';
import type { Finding } from '../../../contracts/finding.js';
import { findWorkTree } from '../../../project/git.js';
import type { AgentSession } from '../../../state/agent-sessions.js';
import type { FilesCheck } from '../check-files.js';
import { failsToLoad } from '../fails-to-load.js';
import { filesChangedSince } from './changed-files.js';
import { findingKey, isTouchedSince, versionKey } from './keys.js';

/**
 * The keys of the findings that this turn caused. One that only came to light in it is somebody else's: its test
 * never passed, or its cause lies in a file that they changed earlier and have not committed.
 */
export async function causedInTurn(
  { turnAt, checked }: AgentSession,
  { root, paths, outcome }: FilesCheck,
): Promise<string[]> {
  const opened = outcome.findings.filter(({ openedAt }) => Date.parse(openedAt) >= turnAt);
  const isTouched = (file: string) =>
    isTouchedSince(join(root, file), turnAt) || checked.includes(versionKey(join(root, file)));
  const doubtful = opened.filter(
    (finding) => !isTouched(finding.file) && !paths.some((path) => failsToLoad(finding, path)),
  );
  // Outside a repository nothing tells what was there before.
  if (doubtful.length === 0 || !findWorkTree(root)) return opened.map(findingKey);
  const uncommitted = await filesChangedSince(root, undefined);
  const isTheirs = ({ file, quiet, witnesses }: Finding) =>
    uncommitted.includes(join(root, file)) ||
    (quiet && !witnesses.some(({ testFile }) => isTouched(testFile)));
  return opened.filter((finding) => !doubtful.includes(finding) || !isTheirs(finding)).map(findingKey);
}

export function isOwnFinding({ caused }: AgentSession, finding: Finding): boolean {
  return caused.includes(findingKey(finding));
}
