// Makes .ghost/, and minds its format version.

import { readFile } from 'node:fs/promises';
import { GhostError } from '../project/error.js';
import { statePath } from '../project/ghost-files.js';
import { findDaemon } from './daemon-record.js';

const formatVersion = 2;

/** Makes sure that `.ghost/` exists, ignores itself in git, and is in a format that this release reads. */
export async function prepareStateFolder(root: string): Promise<void> {
  const version = await checkStateFormat(root);
  if (version !== undefined && version < formatVersion) refuseBesideOlderDaemon(root);
  // Loaded here because `ghost status` only reads, and must start at once.
  const { writeAtomically } = await import('../project/write-file.js');
  // Records of an earlier format are migrated as they are read.
  if (version !== formatVersion) await writeAtomically(statePath(root, 'version'), `${formatVersion}\n`);
  const ignores = await readFile(statePath(root, '.gitignore'), 'utf8').catch(() => '');
  if (ignores.trim() !== '*') await writeAtomically(statePath(root, '.gitignore'), '*\n');
}

/** It could not read the new format, and would go on running with no word of any finding. */
function refuseBesideOlderDaemon(root: string): void {
  const daemon = findDaemon(root);
  if (!daemon || daemon.pid === process.pid) return;
  throw new GhostError(
    'older-daemon',
    `An earlier release of Ghost is still watching this project (process ${daemon.pid}), so .ghost/ cannot be upgraded.\n` +
      'Run `ghost stop`, then this command again. Nothing is lost.',
  );
}

/** Reads without writing, and refuses state from a newer release. */
export async function checkStateFormat(root: string): Promise<number | undefined> {
  const version = Number.parseInt(await readFile(statePath(root, 'version'), 'utf8').catch(() => ''), 10);
  if (version > formatVersion) {
    throw new GhostError(
      'newer-state',
      `.ghost/ is in format ${version}, and this Ghost reads format ${formatVersion}.\n` +
        'Upgrade Ghost, or delete .ghost/, which loses only caches, findings and history.',
    );
  }
  return Number.isNaN(version) ? undefined : version;
}
