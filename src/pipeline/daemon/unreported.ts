// Finds the saves that the watcher has not reported yet, so that a request sees the files as they are.

import { join } from 'node:path';
import type { CodeIndex } from '../../analyse/code-index.js';
import { walk } from '../../analyse/walk.js';
import { isNoise } from '../../watch/noise.js';
import { tryStat } from '../../watch/stat.js';

/** File times come from a coarser clock than `Date.now()`. */
const clockLagMs = 50;
/** The watcher has told of any older change, even when it polls. */
const longestDelayMs = 120_000;

/**
 * Gives a function that lists the files of which the watcher may have yet to tell: the sources that the index is
 * behind on, and whatever else changed since it was last called. It costs one `lstat` a file.
 */
export function trackUnreported(root: string, index: CodeIndex, watchedSince: number): () => string[] {
  const { graph, scope } = index;
  let lookedAt = watchedSince;
  return () => {
    const since = Math.max(lookedAt - clockLagMs, Date.now() - longestDelayMs);
    lookedAt = Date.now();
    const ignored = (path: string, isFolder: boolean) =>
      isNoise(path, isFolder) || scope.ignored(path, isFolder);
    const present = new Set(walk(root, { ignored }));
    const isRecent = (path: string) => (tryStat(join(root, path))?.ctimeMs ?? 0) >= since;
    // The files of a folder that was moved keep their times.
    const isUnknown = (path: string) => !graph.file(path) && !index.problem(path) && scope.indexes(path);
    const changed = [...present].filter(
      (path) => (isRecent(path) || isUnknown(path)) && !ignored(path, false),
    );
    const gone = graph
      .files()
      .map(({ path }) => path)
      .filter((path) => !present.has(path));
    return [...changed, ...gone].filter((path) => !scope.indexes(path) || index.isOutdated(path));
  };
}
