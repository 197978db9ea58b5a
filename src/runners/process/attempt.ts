import { setTimeout as sleep } from 'node:timers/promises';
import type { RunEnvironment } from '../../contracts/run-environment.js';
import type { Box, Command, Exit, Running } from '../../contracts/sandbox.js';
import { type RunnerMessage, toRunnerMessages } from './runner-message.js';
import { maxLogBytes, openScratchLog, type ScratchLog } from './scratch-log.js';

const tickMs = 200;

/** One start of the runner. */
export interface Attempt {
  messages: RunnerMessage[];
  exit: Exit;
  /** Set when Ghost ended it: how long it had made no progress. */
  stalledMs?: number;
}

/** Runs these test files, appending one `RunnerMessage` a line to the file at `report`. */
export type TestCommand = (box: Box, files: string[], report: string) => Command;

export interface AttemptRequest {
  box: Box;
  command: TestCommand;
  files: string[];
  env: Record<string, string>;
  timeMs: number;
}

export async function attempt(
  runEnvironment: RunEnvironment,
  { box, command: commandFor, files, env, timeMs }: AttemptRequest,
): Promise<Attempt> {
  const { background, signal } = runEnvironment;
  const report = await openScratchLog(box);
  try {
    const command = commandFor(box, files, report.path);
    signal?.throwIfAborted();
    const running = box.start(
      { ...command, env: { ...command.env, ...env } },
      { timeMs, background, signal },
    );
    // Code that reads standard input must see its end, not wait for it.
    running.input.on('error', () => {}).end();
    running.replies.resume();
    return await followRun(runEnvironment, running, report);
  } finally {
    await report.close();
  }
}

/** Waits for a run to end, and ends it if it stalls. */
export async function followRun(
  { project, signal }: RunEnvironment,
  running: Pick<Running, 'exit' | 'stop'>,
  report: ScratchLog,
): Promise<Attempt> {
  const ended = new AbortController();
  void running.exit.then(() => ended.abort());
  const limitMs = project.config.tests.timeout_seconds * 1000;
  const stalledMs = await waitForStall(report, limitMs, ended.signal).finally(() => {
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
    if (now !== size) [size, idleMs, allowedMs] = [now, 0, undefined];
    else idleMs += tickMs;
    if (idleMs < limitMs) continue;
    allowedMs ??= allowance(toRunnerMessages(await report.read()), limitMs);
    if (idleMs >= allowedMs) return allowedMs;
  }
  return undefined;
}

/** Starting the runner and loading a file compile code, which a busy machine can make very slow. */
function allowance(messages: RunnerMessage[], limitMs: number): number {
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
