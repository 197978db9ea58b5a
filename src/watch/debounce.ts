// Turns raw file events into batches. Each is sent once its files are whole, and git's work apart from a person's.

import type { Stats } from 'node:fs';
import { closeSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { findGitFolder, groupBySubmodule } from '../project/checkouts.js';
import { readChangeTime, tryStat } from './stat.js';

export interface Batch {
  /** Project paths of files that appeared, changed or went. */
  paths: string[];
  /** The work of git or of a tool, and not a person's save. */
  bulk: boolean;
}

interface PendingFile {
  path: string;
  /** It did not exist before this batch. */
  isNew: boolean;
  heldMs: number;
  stats: Stats | undefined;
  changedAt: number;
}

const quietMs = 20;
/** How long a missing or empty file may be a save that is half done. */
const halfSavedMs = 400;
/** How long a file that is written without pause, such as a log, may hold up the others. */
const busyFileMs = 100;
/** More files than this at once are a tool's work. */
const floodFiles = 50;
const floodQuietMs = 300;
/** A file that changed longer than this before git finished was not written by it. */
const longestOperationMs = 60_000;
const longestHoldMs = 30_000;

/** Git writes at least one of these after it has rewritten the working tree. `git status` and `git add` write none. */
const gitMarks = [
  'HEAD',
  'ORIG_HEAD',
  'AUTO_MERGE',
  'MERGE_HEAD',
  'REBASE_HEAD',
  'CHERRY_PICK_HEAD',
  'REVERT_HEAD',
  'reftable/tables.list',
];
/** A lock this much older than a change is a crashed git's, or waits on a commit message. */
const staleLockMs = 10_000;
/** A git that holds a lock but has written no file for this long is not rewriting the tree. */
const stalledMs = 1000;
/** Between releasing the index and writing a mark. */
const finishingMs = 200;
const rebaseStepMs = 2000;

export class Debouncer {
  private readonly pending = new Map<string, { seenAt: number; isNew: boolean }>();
  /** The stamp of each file when it was last sent. */
  private readonly sent = new Map<string, string>();
  private readonly waiting: (() => void)[] = [];
  private timer?: NodeJS.Timeout;
  private hasNewFolder = false;
  private isClosed = false;

  constructor(
    private readonly root: string,
    private readonly onBatch: (batch: Batch) => void,
  ) {}

  noteFile(path: string, isNew: boolean): void {
    if (this.isClosed || this.pending.has(path)) return;
    this.pending.set(path, { seenAt: performance.now(), isNew: isNew && !this.sent.has(path) });
    const [first] = this.pending.values();
    if (!this.timer || performance.now() - (first?.seenAt ?? 0) < longestHoldMs) this.restartTimer();
  }

  /** New folders are scanned one after another, and the gaps would cut a flood into saves. */
  noteFolder(): void {
    if (this.isClosed || this.hasNewFolder) return;
    this.hasNewFolder = true;
    this.restartTimer();
  }

  /** Resolves once all that was noted so far has been sent. */
  async settled(): Promise<void> {
    if (this.pending.size > 0 && !this.isClosed)
      await new Promise<void>((resolve) => this.waiting.push(resolve));
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.timer);
    for (const resolve of this.waiting.splice(0)) resolve();
  }

  private restartTimer(): void {
    const mayBeFlood = this.hasNewFolder || this.pending.size > floodFiles;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.flushIfWhole(), mayBeFlood ? floodQuietMs : quietMs);
  }

  private flushIfWhole(): void {
    this.timer = undefined;
    const files = [...this.pending].map(([path, { seenAt, isNew }]): PendingFile => {
      const file = join(this.root, path);
      const heldMs = performance.now() - seenAt;
      return { path, isNew, heldMs, stats: tryStat(file), changedAt: readChangeTime(file) };
    });
    const byGitFolder = this.groupByGitFolder(files);
    const isBusy = files.some(isHalfSaved) || [...byGitFolder].some(([git, own]) => isGitAtWork(git, own));
    if (isBusy && (files[0]?.heldMs ?? 0) < longestHoldMs) this.restartTimer();
    else this.flush(files, byGitFolder);
  }

  /** A submodule has a git folder of its own. Files in no repository are left out. */
  private groupByGitFolder(files: PendingFile[]): Map<string, PendingFile[]> {
    const byPath = new Map(files.map((file) => [file.path, file]));
    const groups = new Map<string, PendingFile[]>();
    for (const [submodule, paths] of groupBySubmodule(this.root, byPath.keys())) {
      const git = findGitFolder(join(this.root, submodule));
      const own = paths.map((path) => byPath.get(path) as PendingFile);
      if (git) groups.set(git, [...(groups.get(git) ?? []), ...own]);
    }
    return groups;
  }

  private flush(files: PendingFile[], byGitFolder: Map<string, PendingFile[]>): void {
    this.pending.clear();
    this.hasNewFolder = false;
    const changed = files.filter((file) => (file.stats || !file.isNew) && this.updateStamp(file));
    const gits = new Set([...byGitFolder].flatMap(([git, own]) => filterWrittenByGit(git, own)));
    const isGits = (file: PendingFile) => gits.has(file);
    const saves = changed.filter((file) => !isGits(file));
    if (saves.length > floodFiles) {
      this.send(changed, { bulk: true });
    } else {
      this.send(changed.filter(isGits), { bulk: true });
      this.send(saves, { bulk: false });
    }
    for (const resolve of this.waiting.splice(0)) resolve();
  }

  /** False if the file was sent as it is now: chokidar repeats a change that it throttled, after this has seen its result. */
  private updateStamp({ path, stats, changedAt }: PendingFile): boolean {
    if (!stats) {
      this.sent.delete(path);
      return true;
    }
    const stamp = `${stats.ino} ${stats.size} ${stats.ctimeMs}`;
    if (this.sent.get(path) === stamp) return false;
    // Where the clock is coarse, a further write could leave the same stamp.
    const isReliable = Date.now() - changedAt >= quietMs / 2 && changedAt % 1000 !== 0;
    this.sent.set(path, isReliable ? stamp : '');
    return true;
  }

  private send(files: PendingFile[], { bulk }: { bulk: boolean }): void {
    if (files.length > 0 && !this.isClosed)
      this.onBatch({ paths: files.map(({ path }) => path).sort(), bulk });
  }
}

function isHalfSaved({ stats, isNew, heldMs, changedAt }: PendingFile): boolean {
  if (!stats) return !isNew && heldMs < halfSavedMs;
  if (stats.size === 0) return heldMs < halfSavedMs;
  return heldMs < busyFileMs && Math.abs(Date.now() - changedAt) < quietMs / 2;
}

function filterWrittenByGit(git: string, files: PendingFile[]): PendingFile[] {
  const operationAt = readLastOperationTime(git);
  return files.filter(
    ({ changedAt }) => changedAt <= operationAt && operationAt - changedAt < longestOperationMs,
  );
}

/** Whether these files may belong to an operation that is still under way. */
function isGitAtWork(git: string, files: PendingFile[]): boolean {
  const times = files.map((file) => file.changedAt).sort((a, b) => a - b);
  const firstChange = times[0] ?? 0;
  const lastChange = times.at(-1) ?? 0;
  const readModifiedTime = (name: string) => tryStat(join(git, name))?.mtimeMs ?? 0;
  const isRecent = (time: number, withinMs: number) => Math.abs(Date.now() - time) < withinMs;
  const isLocked = ['index.lock', 'HEAD.lock'].some(
    (name) => readModifiedTime(name) > firstChange - staleLockMs,
  );
  if (isLocked && isRecent(lastChange, stalledMs)) return true;
  const indexed = readModifiedTime('index');
  if (indexed >= firstChange && isRecent(indexed, finishingMs)) return true;
  const waitsForPerson = readModifiedTime('rebase-merge/stopped-sha') > 0;
  return (
    !waitsForPerson &&
    ['rebase-merge', 'rebase-apply'].some((name) => isRecent(readModifiedTime(name), rebaseStepMs))
  );
}

/** When git last finished a switch, merge, rebase, reset or stash. */
function readLastOperationTime(git: string): number {
  const lastEntry = readEnd(join(git, 'logs/HEAD')).trimEnd().split('\n').at(-1) ?? '';
  const names = lastEntry.includes('\tcommit') ? gitMarks : [...gitMarks, 'logs/HEAD'];
  return Math.max(...names.map((name) => tryStat(join(git, name))?.ctimeMs ?? 0));
}

function readEnd(path: string): string {
  const stats = tryStat(path);
  if (!stats?.isFile()) return '';
  const buffer = Buffer.alloc(4096);
  try {
    const file = openSync(path, 'r');
    const length = readSync(file, buffer, 0, buffer.length, Math.max(0, stats.size - buffer.length));
    closeSync(file);
    return buffer.toString('utf8', 0, length);
  } catch {
    return '';
  }
}
