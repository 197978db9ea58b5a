// Follows a runner's report while it runs, and ends the runner if the report stops growing.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Exit, Running, ScratchLog } from '../../contracts/sandbox.js';
import { maxLogBytes } from '../../sandbox/channel.js';
import { type RunnerMessage, toRunnerMessages } from './runner-message.js';

const tickMs = 200;

/** What came of one start of the runner, or of one job of a warm one. */
export interface ProcessRun {
  messages: RunnerMessage[];
  exit: Exit;
  /** Set when Ghost ended it: how long it had made no progress. */
  stalledMs?: number;
}

/** Waits for a run to end, and ends it if it stalls. */
export async function followRun(
  running: Pick<Running, 'exit' | 'stop'>,
  report: ScratchLog,
  timeoutSeconds: number,
  signal: AbortSignal | undefined,
): Promise<ProcessRun> {
  const ended = new AbortController();
  void running.exit.then(() => ended.abort());
  const stalledMs = await waitForStall(report, timeoutSeconds * 1000, ended.signal).finally(() => {
    if (!ended.signal.aborted) running.stop();
  });
  const exit = await running.exit;
  signal?.throwIfAborted();
  const flooded = (await report.size()) > maxLogBytes;
  return {
    messages: toRunnerMessages(await report.read()),
    exit: flooded ? { status: 'too-much-output', output: exit.output } : exit,
    stalledMs,
  };
}

/** Counts ticks instead of reading the clock, so that a laptop's sleep is not taken for a hang. */
async function waitForStall(
  report: ScratchLog,
  limitMs: number,
  ended: AbortSignal,
): Promise<number | undefined> {
  let size = 0;
  let idleMs = 0;
  let allowedMs: number | undefined;
  while (await sleep(tickMs, true, { signal: ended }).catch(() => false)) {
    const now = await report.size();
    if (now > maxLogBytes) return undefined;
    idleMs += tickMs;
    if (now !== size) {
      size = now;
      idleMs = 0;
      allowedMs = undefined;
    }
    if (idleMs < limitMs) continue;
    allowedMs ??= allowedSilenceMs(toRunnerMessages(await report.read()), limitMs);
    if (idleMs >= allowedMs) return allowedMs;
  }
  return undefined;
}

/** Starting the runner and loading a file compile code, which a busy machine can make very slow. */
function allowedSilenceMs(messages: RunnerMessage[], limitMs: number): number {
  if (messages.length === 0) return Math.max(4 * limitMs, 60_000);
  const inTest = new Map<string, boolean>();
  for (const message of messages) {
    if (message.type === 'start') inTest.set(message.file, message.name !== undefined);
    else if (message.type === 'done' || message.type === 'pause') inTest.delete(message.file);
    else if (message.type === 'result' && inTest.has(message.file)) inTest.set(message.file, false);
  }
  const onlyTests = inTest.size > 0 && [...inTest.values()].every(Boolean);
  return onlyTests ? limitMs : Math.max(2 * limitMs, 8000);
}
