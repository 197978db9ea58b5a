// .ghost/daemon/: how other commands find the daemon.

import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { errorMessage, GhostError } from '../project/error.js';
import { statePath } from '../project/ghost-files.js';
import { shortHash } from '../project/hash.js';
import { cleanUpLimitMs, endProcess, isAlive, type ProcessIdentity } from './daemon-process.js';

/** One file a process, in `.ghost/daemon/`. It means something only while that process lives. */
export interface DaemonRecord extends ProcessIdentity {
  /** A copy of the project does not inherit the daemon. */
  root: string;
  state: 'claiming' | 'starting' | 'ready' | 'stopping';
  /** ISO 8601. */
  since: string;
  files: number;
  symbols: number;
  checks: number;
  testsKept: number;
  /** Where it takes requests. */
  socket?: string;
  /** Requests and replies hold only within one build of Ghost. */
  build?: string;
  /** An editor started it, and it ends when no editor listens any more. */
  forEditors?: boolean;
}

export function findDaemon(root: string): DaemonRecord | undefined {
  return liveRecords(root).find((record) => record.state !== 'claiming');
}

export function liveRecords(root: string): DaemonRecord[] {
  return recordPaths(root).flatMap((path) => readLiveRecord(root, path) ?? []);
}

/** No other process ever uses a dead one's file name, so anyone may remove it at any time. */
export function removeDeadRecords(root: string): void {
  for (const path of recordPaths(root)) if (!readLiveRecord(root, path)) rmSync(path, { force: true });
}

/** Synchronous, so that it is true before the event is printed; with no fsync, as it dies with its process. */
export function writeRecord(record: DaemonRecord): void {
  const path = recordPath(record);
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(`${path}.new`, `${JSON.stringify(record)}\n`);
    renameSync(`${path}.new`, path);
  } catch (error) {
    throw new GhostError(
      'write-failed',
      `Could not record the daemon: ${errorMessage(error)}\nCheck the free space, and the permissions of .ghost/.`,
    );
  }
}

export function removeRecord(record: DaemonRecord): void {
  try {
    rmSync(recordPath(record));
  } catch {
    // It stops counting when its process ends.
  }
}

export function recordPath({ root, pid, birth }: DaemonRecord): string {
  return statePath(root, 'daemon', `${pid}-${shortHash(birth)}.json`);
}

function recordPaths(root: string): string[] {
  try {
    return readdirSync(statePath(root, 'daemon'), { withFileTypes: true })
      .filter((entry) => entry.isFile() && /^\d+-[\da-f]{16}\.json$/.test(entry.name))
      .map((entry) => statePath(root, 'daemon', entry.name));
  } catch {
    return [];
  }
}

function readLiveRecord(root: string, path: string): DaemonRecord | undefined {
  try {
    const record: DaemonRecord = JSON.parse(readFileSync(path, 'utf8'));
    return record.root === root && isAlive(record) ? record : undefined;
  } catch {
    return undefined;
  }
}

/** A daemon that an editor started gives way to one that a person asks for. The editor then listens to that one. */
export async function stopEditorsDaemon(root: string): Promise<void> {
  const daemon = findDaemon(root);
  if (daemon?.forEditors) await stopDaemon(daemon);
}

export function stopDaemon(daemon: DaemonRecord): Promise<'ended' | 'killed'> {
  return endProcess(daemon, cleanUpLimitMs + 5000);
}
