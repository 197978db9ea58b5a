// Finds what changed in an agent's turn, and which findings that caused.

import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Finding } from '../../../contracts/finding.js';
import { mayBeGhosts, readHeader } from '../../../project/ghost-files.js';
import { findWorkTree, gitPaths } from '../../../project/git.js';
import type { AgentSession } from '../../../state/agent-sessions.js';
import type { FilesCheck } from '../check-files.js';
import { failsToLoad } from '../fails-to-load.js';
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
  const isTheirs = ({ file, quiet, failingTests }: Finding) =>
    uncommitted.includes(join(root, file)) ||
    (quiet && !failingTests.some(({ testFile }) => isTouched(testFile)));
  return opened.filter((finding) => !doubtful.includes(finding) || !isTheirs(finding)).map(findingKey);
}

export function isOwnFinding({ caused }: AgentSession, finding: Finding): boolean {
  return caused.includes(findingKey(finding));
}

/**
 * The files that were written, moved or deleted since a time, by any means, but for Ghost's own tests. What a
 * checkout or a pull brought is nobody's edit. With no time, all that is not committed, which outside a repository is all.
 */
export async function filesChangedSince(root: string, since: number | undefined): Promise<string[]> {
  const candidates = (await uncommitted(root, since)) ?? (await allFiles(root));
  const changed: string[] = [];
  for (const path of new Set(candidates))
    if (isTouchedSince(path, since ?? 0) && !(await isGhosts(path))) changed.push(path);
  return changed;
}

/** With what was committed meanwhile. Nothing outside a repository. */
async function uncommitted(root: string, since: number | undefined): Promise<string[] | undefined> {
  const top = findWorkTree(root);
  if (!top) return undefined;
  const log = ['log', `--since=@${Math.floor((since ?? 0) / 1000)}`, '--format=', '--no-show-signature'];
  const [status, committed = []] = await Promise.all([
    gitPaths(root, ['status', '--porcelain', '--untracked-files=all', '--no-renames', '-z', '.']),
    since === undefined
      ? []
      : gitPaths(root, [...log, '--name-only', '--no-relative', '--no-renames', '-z', '.']),
  ]);
  return status && [...status.map((line) => line.slice(3)), ...committed].map((path) => join(top, path));
}

async function allFiles(root: string): Promise<string[]> {
  const [{ walk }, { loadProjectWithToml }, { ProjectScope }] = await Promise.all([
    import('../../../analyse/walk.js'),
    import('../../../languages/open-project.js'),
    import('../../../project/scope.js'),
  ]);
  return walk(root, new ProjectScope(await loadProjectWithToml(root, '', {}), () => 'selected')).map((path) =>
    join(root, path),
  );
}

async function isGhosts(path: string): Promise<boolean> {
  if (!mayBeGhosts(path)) return false;
  return !existsSync(path) || readHeader(await readFile(path, 'utf8').catch(() => '')) !== undefined;
}
