import type { Stats } from 'node:fs';
import { join } from 'node:path';
import { findGitFolder, isGitAtWork, lastOperationAt } from './git.js';
import { changedAt, look } from './look.js';

export interface Batch {
  /** Project paths of files that appeared, changed or went. */
  paths: string[];
  /** The work of git or of a tool, and not a person's save. */
  bulk: boolean;
}

interface Pending {
  seenAt: number;
  /** It did not exist before this batch. */
  isNew: boolean;
}

const quietMs = 20;
/** How long a missing or empty file may be a save that is half done. */
const doubtMs = 400;
/** How long a file that is written without pause, such as a log, may hold up the others. */
const restlessMs = 100;
const floodFiles = 50;
const floodQuietMs = 300;
/** A file that changed longer than this before git finished was not written by it. */
const longestOperationMs = 60_000;
const longestHoldMs = 30_000;

/** Turns raw events into batches, each sent once its files are whole. */
export function settleChanges(root: string, send: (batch: Batch) => void) {
  const pending = new Map<string, Pending>();
  const sent = new Map<string, string>();
  const waiting: (() => void)[] = [];
  let timer: NodeJS.Timeout | undefined;
  let closed = false;
  let hasNewFolder = false;

  function note(path: string, isNew: boolean): void {
    if (closed || pending.has(path)) return;
    pending.set(path, { seenAt: performance.now(), isNew: isNew && !sent.has(path) });
    const [first] = pending.values();
    if (!timer || performance.now() - (first?.seenAt ?? 0) < longestHoldMs) {
      wait();
    }
  }

  /** New folders are scanned one after another, and the gaps would cut a flood into saves. */
  function noteFolder(): void {
    if (closed || hasNewFolder) return;
    hasNewFolder = true;
    wait();
  }

  function wait(): void {
    clearTimeout(timer);
    timer = setTimeout(flush, hasNewFolder || pending.size > floodFiles ? floodQuietMs : quietMs);
  }

  function flush(): void {
    timer = undefined;
    const files = [...pending].map(([path, { seenAt, isNew }]) => ({
      ...{ path, isNew, heldMs: performance.now() - seenAt },
      ...{ stats: look(join(root, path)), changedAt: changedAt(join(root, path)) },
    }));
    const git = findGitFolder(root);
    const times = files.map((file) => file.changedAt).sort((a, b) => a - b);
    const isBusy = files.some(isHalfSaved) || (git && isGitAtWork(git, times[0] ?? 0, times.at(-1) ?? 0));
    if (isBusy && (files[0]?.heldMs ?? 0) < longestHoldMs) wait();
    else release(files, git);
  }

  function release(files: Seen[], git: string | undefined): void {
    pending.clear();
    hasNewFolder = false;
    const changed = files.filter((file) => (file.stats || !file.isNew) && isNews(file));
    const operationAt = git ? lastOperationAt(git) : 0;
    const isGits = (file: Seen) =>
      file.changedAt <= operationAt && operationAt - file.changedAt < longestOperationMs;
    const saves = changed.filter((file) => !isGits(file));
    const isFlood = saves.length > floodFiles;
    sendAll(isFlood ? changed : changed.filter(isGits), true);
    if (!isFlood) sendAll(saves, false);
    for (const resolve of waiting.splice(0)) resolve();
  }

  /** Resolves once all that was noted so far has been sent. */
  async function settled(): Promise<void> {
    if (pending.size > 0 && !closed) await new Promise<void>((resolve) => waiting.push(resolve));
  }

  /** Chokidar repeats a change that it throttled, after this has seen its result. */
  function isNews({ path, stats, changedAt }: Seen): boolean {
    const stamp = stats && `${stats.ino} ${stats.size} ${stats.ctimeMs}`;
    if (stamp && sent.get(path) === stamp) return false;
    // Where the clock is coarse, a further write could leave the same stamp.
    const isReliable = Date.now() - changedAt >= quietMs / 2 && changedAt % 1000 !== 0;
    if (stamp) sent.set(path, isReliable ? stamp : '');
    else sent.delete(path);
    return true;
  }

  function sendAll(files: Seen[], bulk: boolean): void {
    if (files.length > 0 && !closed) send({ paths: files.map(({ path }) => path).sort(), bulk });
  }

  function close(): void {
    closed = true;
    clearTimeout(timer);
    for (const resolve of waiting.splice(0)) resolve();
  }

  return { note, noteFolder, settled, close };
}

interface Seen {
  path: string;
  isNew: boolean;
  heldMs: number;
  stats: Stats | undefined;
  changedAt: number;
}

function isHalfSaved({ stats, isNew, heldMs, changedAt }: Seen): boolean {
  if (!stats) return !isNew && heldMs < doubtMs;
  if (stats.size === 0) return heldMs < doubtMs;
  return heldMs < restlessMs && Math.abs(Date.now() - changedAt) < quietMs / 2;
}
