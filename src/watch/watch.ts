// Watches a project's files with chokidar, and reports them in batches once they are whole.

import type { Stats } from 'node:fs';
import { statfsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, dirname, join, posix, relative, sep } from 'node:path';
import { type ChokidarOptions, type FSWatcher, watch } from 'chokidar';
import type { Variables } from '../contracts/project.js';
import { errorMessage, GhostError, hasErrorCode } from '../project/error.js';
import { type Batch, Debouncer } from './debounce.js';
import { isNoise } from './noise.js';

export interface WatchOptions {
  root: string;
  /** Asked with project paths. An ignored folder costs no watch, and an ignored file is not polled. */
  ignored(path: string, isFolder: boolean): boolean;
  variables: Variables;
  onChanges(batch: Batch): void;
  /** Hears of each error once. Watching goes on after it. */
  onError(error: GhostError): void;
}

export interface Watcher {
  /** Asks `ignored` anew, since a folder that was ignored at the start has no watch. No save is lost meanwhile. */
  refresh(): Promise<void>;
  /** Takes these files for changed, and resolves once they and all that it was holding are reported. None is reported twice. */
  catchUp(paths: string[]): Promise<void>;
  close(): Promise<void>;
}

/** 9P, which is how WSL 2 mounts Windows drives, and VirtualBox's shared folders. */
const silentFileSystems = [0x01021997, 0x786f4256];
const shortestIntervalMs = 500;
const looksPerSecond = 1000;

/** Resolves once saves are certain to be seen. */
export async function watchFiles(options: WatchOptions): Promise<Watcher> {
  const debouncer = new Debouncer(options.root, (batch) => options.onChanges(batch));
  const reported = new Set<string>();
  const onError = (error: GhostError) => {
    if (!reported.has(error.message)) options.onError(error);
    reported.add(error.message);
  };
  let observer = await observe({ ...options, onError }, debouncer);
  return {
    async refresh() {
      const old = observer;
      observer = await observe({ ...options, onError }, debouncer);
      await old.close();
    },
    catchUp(paths) {
      for (const path of paths) debouncer.noteFile(path, false);
      return debouncer.settled();
    },
    close() {
      debouncer.close();
      return observer.close();
    },
  };
}

/** Covers the time between a watch that could not be set and the news of it. */
const overlapMs = 2000;

/** Raw file events, from the kernel for as long as it has watches, and else by polling. */
async function observe(options: WatchOptions, debouncer: Debouncer): Promise<{ close(): Promise<void> }> {
  const { root } = options;
  const projectPath = (path: string) => relative(root, path).replaceAll(sep, '/');
  const ignored = (path: string, isFolder: boolean) =>
    isNoise(path, isFolder) || options.ignored(path, isFolder);
  const note = (path: string, isNew: boolean) => debouncer.noteFile(projectPath(path), isNew);
  const watchers: FSWatcher[] = [];
  let isReady = false;
  let closed = false;
  let fallback: Promise<void> | undefined;

  /** `wasMissed` picks the files of the first scan that are reported all the same. */
  function start(
    backEnd: ChokidarOptions,
    wasMissed?: (path: string, stats?: Stats) => boolean,
  ): Promise<void> {
    const watcher = watch(root, {
      ...backEnd,
      // Chokidar asks again with the stats, and only they tell a folder from a file.
      ignored(absolute, stats) {
        const path = projectPath(absolute);
        if (!stats || path === '') return false;
        return path.split('/')[0] === '..' || ignored(path, stats.isDirectory());
      },
      ignoreInitial: !wasMissed,
      followSymlinks: false,
      ignorePermissionErrors: true,
      atomic: false,
    });
    watchers.push(watcher);
    let scanning = true;
    watcher.on('add', (path, stats) => {
      if (!scanning || !wasMissed) note(path, true);
      else if (wasMissed(path, stats)) note(path, false);
    });
    watcher.on('addDir', () => scanning || debouncer.noteFolder());
    watcher.on('change', (path) => note(path, false));
    watcher.on('unlink', (path) => note(path, false));
    watcher.on('error', (error) => handleError(watcher, error));
    return new Promise((resolve) => {
      watcher.once('ready', () => {
        scanning = false;
        resolve();
      });
    });
  }

  function handleError(watcher: FSWatcher, error: unknown): void {
    if (hasErrorCode(error, 'ENOSPC', 'EMFILE') && watcher.options.backend !== 'polling') {
      fallback ??= fallBackToPolling(watcher, error);
    } else if (!hasErrorCode(error, 'ELOOP')) {
      const message = `Could not watch a part of the project: ${errorMessage(error)}\nIf saves go unnoticed, set GHOST_POLL=1.`;
      options.onError(new GhostError('watch', message, { cause: error }));
    }
  }

  async function fallBackToPolling(native: FSWatcher, error: unknown): Promise<void> {
    options.onError(explainLimit(error));
    const since = Date.now() - overlapMs;
    const known = isReady ? native.getWatched() : undefined;
    const polling = await pollingOptions(root, ignored);
    if (closed) return;
    const wasMissed = (path: string, stats?: Stats) =>
      !stats || stats.ctimeMs >= since || !known?.[dirname(path)]?.includes(basename(path));
    await start(polling, known && wasMissed);
    // Gives the watches back, since the editor needs some too.
    await nativeReady;
    await native.close();
  }

  // On macOS `auto` is one recursive watch, so a large tree does not use up the file descriptors.
  const nativeReady = start(
    mustPoll(root, options.variables) ? await pollingOptions(root, ignored) : { backend: 'auto' },
  );
  await nativeReady;
  await fallback;
  isReady = true;
  return {
    async close() {
      closed = true;
      await Promise.all(watchers.map((watcher) => watcher.close()));
    },
  };
}

function explainLimit(error: unknown): GhostError {
  const setting = hasErrorCode(error, 'ENOSPC') ? 'max_user_watches=524288' : 'max_user_instances=1024';
  const raise = process.platform === 'linux' ? `sudo sysctl fs.inotify.${setting}` : 'ulimit -n 65536';
  return new GhostError(
    'watch-limit',
    'The system has no more file watches to give, so Ghost now polls, which is slower.\n' +
      `Run \`${raise}\`, or list large folders in .ghostignore, and start Ghost again.`,
    { cause: error },
  );
}

export function mustPoll(root: string, variables: Variables, readType = fileSystemType): boolean {
  const forced = variables.GHOST_POLL?.trim().toLowerCase();
  if (forced) return !['0', 'false', 'no', 'off'].includes(forced);
  return silentFileSystems.includes(readType(root));
}

/** A larger project is polled less often, so that the load stays the same. */
async function pollingOptions(
  root: string,
  ignored: (path: string, isFolder: boolean) => boolean,
): Promise<ChokidarOptions> {
  const folders = [''];
  let count = 0;
  for (const folder of folders) {
    for (const entry of await readdir(join(root, folder), { withFileTypes: true }).catch(() => [])) {
      const path = posix.join(folder, entry.name);
      if (ignored(path, entry.isDirectory())) continue;
      if (entry.isDirectory()) folders.push(path);
      count++;
    }
  }
  const pollingInterval = Math.max(shortestIntervalMs, (count * 1000) / looksPerSecond);
  return { backend: 'polling', pollingInterval, pollingBinaryInterval: pollingInterval * 10 };
}

function fileSystemType(path: string): number {
  try {
    return statfsSync(path).type;
  } catch {
    return 0;
  }
}
