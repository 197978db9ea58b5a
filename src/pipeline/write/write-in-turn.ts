// Runs the write lane on many files, overlapping what can be.
import { availableParallelism } from 'node:os';
import type { Session } from '../session.js';
import { runWriteLane } from './write-lane.js';
import type { WriteRequest } from './write-tests.js';

const mostAtOnce = Math.min(availableParallelism() + 1, 6);

export interface Pacing {
  atOnce?: number;
  /** Asked before each file. */
  stops?(): boolean;
  onDone?(request: WriteRequest): Promise<void>;
}

/**
 * The write lane for many files. One is searched at a time, in order, since a bug found in one keeps its callers
 * from being recorded. Meanwhile the next one's worker starts, and the earlier ones go through the gate.
 */
export async function writeInTurn(
  session: Session,
  requests: WriteRequest[],
  onError: (error: unknown) => void,
  { atOnce = mostAtOnce, stops, onDone }: Pacing = {},
): Promise<void> {
  const running = new Set<Promise<void>>();
  const faults: unknown[] = [];
  let turn = Promise.resolve();
  for (const request of requests) {
    if (running.size >= atOnce) await Promise.race(running);
    if (faults.length > 0 || stops?.()) break;
    let onSearched = () => {};
    const searched = new Promise<void>((resolve) => {
      onSearched = resolve;
    });
    const job: Promise<void> = runWriteLane(session, { ...request, turn, onSearched })
      .catch(onError)
      .then(() => onDone?.(request))
      .catch((fault) => void faults.push(fault))
      .finally(() => {
        onSearched();
        running.delete(job);
      });
    running.add(job);
    turn = turn.then(() => searched);
  }
  await Promise.all(running);
  if (faults.length > 0) throw faults[0];
}
