// Skims many source files, in several threads where that pays.
import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { shipped } from '../project/shipped.js';
import { type Analysed, analyseFile, loadParsers } from './analyse-file.js';
import type { ReadLimits } from './read-source.js';

/** Work that several threads take from, one file at a time. */
export interface SharedWork {
  limits: ReadLimits;
  paths: string[];
  /** Holds the position of the next file. */
  next: Int32Array;
}

export type OnAnalysed = (path: string, analysed: Analysed) => void;

/** A thread loads a parser of its own, which takes as long as parsing this many files, and 100 MB. */
const filesPerThread = 400;
/** Each needs two cores, since V8 compiles and collects beside it. On two cores a second thread gains nothing. */
const usualThreads = Math.min(3, Math.floor(availableParallelism() / 2));
const longestTurnMs = 25;

/** Analyses files in this thread and, if they are many, in others too. */
export async function analyseFiles(
  limits: ReadLimits,
  paths: string[],
  onAnalysed: OnAnalysed,
  threads = usualThreads,
): Promise<void> {
  const left = new Set(paths);
  const take: OnAnalysed = (path, analysed) => left.delete(path) && onAnalysed(path, analysed);
  const work = shareWork(limits, paths);
  const count = Math.min(threads - 1, Math.floor(paths.length / filesPerThread));
  await Promise.all([
    ...Array.from({ length: count }, () => analyseInThread(work, take)),
    analyseShare(work, take),
  ]);
  // What a thread had in hand when it died.
  await analyseShare(shareWork(limits, [...left]), take);
}

export async function analyseShare(
  { limits, paths, next }: SharedWork,
  onAnalysed: OnAnalysed,
): Promise<void> {
  await loadParsers(paths);
  let turnStart = performance.now();
  for (;;) {
    const path = paths[Atomics.add(next, 0, 1)];
    if (path === undefined) return;
    onAnalysed(path, analyseFile(limits, path, 'skim'));
    if (performance.now() - turnStart < longestTurnMs) continue;
    await setImmediate();
    turnStart = performance.now();
  }
}

function shareWork(limits: ReadLimits, paths: string[]): SharedWork {
  return { limits, paths, next: new Int32Array(new SharedArrayBuffer(4)) };
}

function analyseInThread(work: SharedWork, onAnalysed: OnAnalysed): Promise<void> {
  const thread = new Worker(shipped('analyse/analysing-thread.js'), { workerData: work, execArgv: [] });
  return new Promise((resolve) => {
    thread.on('message', (message?: [string, Analysed]) => (message ? onAnalysed(...message) : resolve()));
    thread.on('error', () => {}).on('exit', () => resolve());
  });
}
