// Follows a runner's report while it runs, and ends the runner if the report stops growing.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Pace } from '../../contracts/results.js';
import type { Exit, Running, ScratchLog } from '../../contracts/sandbox.js';
import { maxLogBytes } from '../../sandbox/channel.js';
import { RunProgress } from './run-progress.js';
import { type RunnerMessage, toRunnerMessages } from './runner-message.js';

const tickMs = 200;
/** Most runs are over before their time is measured, or their progress told. */
const unmeasuredTicks = 3;
const ticksBetweenCounts = 10;
/** However little time it gets, a run is ended after so many times its limit. */
const mostStretch = 20;

/** What came of one start of the runner, or of one job of a warm one. */
export interface ProcessRun {
  messages: RunnerMessage[];
  exit: Exit;
  /** Set when Ghost ended it: how long it had made no progress. */
  stalledMs?: number;
  pace: Pace;
}

export interface FollowOptions {
  /** How long a test may be silent, in time that it really had. */
  limitMs: number;
  signal?: AbortSignal;
  /** Hears, every few seconds, how many tests have ended. */
  onProgress?(tests: number): void;
}

type Followed = Pick<Running, 'exit' | 'stop' | 'measureTimeHad'>;

/** Waits for a run to end, and ends it if it stalls. */
export async function followRun(
  running: Followed,
  report: ScratchLog,
  options: FollowOptions,
): Promise<ProcessRun> {
  const ended = new AbortController();
  void running.exit.then(() => ended.abort());
  const pace: Pace = { passedMs: 0, hadMs: 0, longestSilence: { passedMs: 0, hadMs: 0 } };
  const stalledMs = await waitForStall(running, report, pace, { ...options, signal: ended.signal }).finally(
    () => {
      if (!ended.signal.aborted) running.stop();
    },
  );
  const exit = await running.exit;
  options.signal?.throwIfAborted();
  const flooded = (await report.size()) > maxLogBytes;
  return {
    messages: toRunnerMessages(await report.read()),
    exit: flooded ? { status: 'too-much-output', output: exit.output } : exit,
    stalledMs,
    pace,
  };
}

/** Counts ticks instead of reading the clock, so that a laptop's sleep is not taken for a hang. Keeps `pace` up to date. */
async function waitForStall(
  running: Followed,
  report: ScratchLog,
  pace: Pace,
  { limitMs, signal, onProgress }: FollowOptions,
): Promise<number | undefined> {
  const findTimeHad = running.measureTimeHad();
  const progress = new RunProgress(report);
  let size = 0;
  let silence = { passedMs: 0, hadMs: 0 };
  for (let ticks = 1; await sleep(tickMs, true, { signal }).catch(() => false); ticks++) {
    const now = await report.size();
    if (now > maxLogBytes) return undefined;
    const hadMs = ticks < unmeasuredTicks ? tickMs : await findTimeHad(tickMs);
    pace.passedMs += tickMs;
    pace.hadMs += hadMs;
    silence =
      now === size
        ? { passedMs: silence.passedMs + tickMs, hadMs: silence.hadMs + hadMs }
        : { passedMs: 0, hadMs: 0 };
    size = now;

    const isCountDue = onProgress !== undefined && ticks % ticksBetweenCounts === 0;
    if (isCountDue || silence.passedMs === tickMs) await progress.catchUp();
    if (isCountDue) onProgress(progress.ended);
    if (progress.isInTests && silence.passedMs > pace.longestSilence.passedMs) pace.longestSilence = silence;
    const allowedMs = findAllowedSilenceMs(progress, limitMs);
    if (Math.max(silence.hadMs, silence.passedMs / mostStretch) >= allowedMs) return allowedMs;
  }
  return undefined;
}

/** Starting the runner and loading a file compile code, which can take far longer than a test. */
function findAllowedSilenceMs({ hasBegun, isInTests }: RunProgress, limitMs: number): number {
  if (!hasBegun) return Math.max(4 * limitMs, 60_000);
  return isInTests ? limitMs : Math.max(2 * limitMs, 8000);
}
