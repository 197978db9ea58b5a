// Runs `[tests] setup` in the project, and hands over what it read and what it made. Ends with the command's status.
import { spawnSync } from 'node:child_process';
import { copyFileSync, lstatSync, mkdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { SetupJob } from '../protocol.js';
import { receive, reply } from './line.mjs';
import { findCopied, watchReads } from './watch-reads.mjs';

/** Files that are written this close together can get the same time stamp. */
const clockTickMs = 15;

const job = (await receive<SetupJob>()) as SetupJob;
const collectReads = watchReads(job.seesReads);
const mark = join(tmpdir(), 'ghost-setup-began');
writeFileSync(mark, '');
await sleep(clockTickMs);

const { status } = spawnSync('/bin/sh', ['-c', job.command], { stdio: ['ignore', 'inherit', 'inherit'] });
// First, since looking for changes lists every folder.
const { reads, unread } = collectReads();
const made = changedPaths();
reply({ type: 'reads', files: [...reads.files, ...findCopied(unread, made)], folders: reads.folders });
if (status === 0) for (const path of made) copyMade(path);
process.exit(status ?? 1);

/** Files and empty folders. Installed packages count too, since Prisma generates its client among them. */
function changedPaths(): string[] {
  const caches = ['-name', '.git', '-o', '-name', '__pycache__', '-o', '-path', '*/node_modules/.cache'];
  const kinds = ['-type', 'f', '-o', '-type', 'd', '-empty'];
  const args = ['.', '(', ...caches, ')', '-prune', '-o', '-cnewer', mark, '(', ...kinds, ')', '-print0'];
  // It fails if one folder cannot be listed, but still lists the others.
  const { stdout } = spawnSync('find', args, { encoding: 'utf8', maxBuffer: 2 ** 28 });
  return stdout.split('\0').filter(Boolean);
}

function copyMade(path: string): void {
  const target = join(job.madeFolder, path);
  if (lstatSync(path).isDirectory()) {
    mkdirSync(target, { recursive: true });
    return;
  }
  mkdirSync(dirname(target), { recursive: true });
  copyFileSync(path, target);
}
