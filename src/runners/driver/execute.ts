// How a driver runs another program: to its end, or for as long as it makes progress.
import { type ChildProcess, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';

export interface Execution {
  cwd?: string;
  /** Added to the driver's own. */
  env?: Record<string, string>;
  limitMs?: number;
  /** Ends it, as the limit does. */
  signal?: AbortSignal;
  onLine?(line: string): void;
}

interface Ended {
  ok: boolean;
  /** Null after a signal. */
  code: number | null;
  timedOut: boolean;
}

export interface Executed extends Ended {
  /** The start of what it printed, on both streams. */
  output: string;
}

const maxOutput = 1_000_000;
const smallChunkBytes = 4096;
const gatherMs = 2;
const neverSignalled = new Int32Array(new SharedArrayBuffer(4));

export interface Watch {
  /** It is ended, with its children, after this long without progress. */
  idleMs?: number;
  /** Which lines are progress. With this, the time runs only from the first. */
  progress?: RegExp;
}

const tickMs = 250;
const maxCharacters = 20_000_000;

export function execute(
  program: string,
  args: string[],
  { cwd, env, limitMs, signal, onLine }: Execution = {},
): Promise<Executed> {
  const child = spawn(...withOneStream(program, args), {
    cwd,
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: limitMs,
    killSignal: 'SIGKILL',
  });
  signal?.addEventListener('abort', () => {
    child.kill('SIGKILL');
    // A process that it started may hold the pipe open.
    child.stdout.destroy();
  });
  let output = '';
  createInterface(child.stdout).on('line', (line) => {
    if (output.length < maxOutput) output += `${line}\n`;
    onLine?.(line);
  });
  child.stdout.on('data', letOutputGather);
  return new Promise((resolve, reject) => {
    child
      .on('error', reject)
      .on('close', (code) => resolve({ ok: code === 0, code, timedOut: child.killed, output }));
  });
}

/** PHPUnit writes a dozen times for each test, and to wake for each write takes longer than the test. */
function letOutputGather(chunk: Buffer): void {
  // A timer would not do: a paused stream goes on reading.
  if (chunk.length < smallChunkBytes) Atomics.wait(neverSignalled, 0, 0, gatherMs);
}

/** One pipe for both streams keeps their lines in order. */
export function withOneStream(program: string, args: string[]): [string, string[]] {
  return ['/bin/sh', ['-c', 'exec "$@" 2>&1', 'sh', program, ...args]];
}

/** With no shell between, which would drop a variable such as `CARGO_BIN_EXE_my-tool`. */
export function follow(
  program: string,
  args: string[],
  { env, idleMs, progress, onLine }: Watch & { env?: Record<string, string>; onLine(line: string): void },
): Promise<Ended> {
  const child = spawn(program, args, {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
    detached: idleMs !== undefined,
  });
  // Ticks, and not the clock, so that a laptop's sleep is no hang.
  let idle = progress ? Number.NEGATIVE_INFINITY : 0;
  let timedOut = false;
  let printed = 0;
  const stop = () => {
    if (idleMs) killGroup(child);
  };
  const timer = setInterval(() => {
    idle += tickMs;
    timedOut ||= idleMs !== undefined && idle > idleMs;
    if (timedOut) stop();
  }, tickMs);
  for (const stream of [child.stdout, child.stderr])
    createInterface(stream).on('line', (line) => {
      const isProgress = progress?.test(line);
      if (isProgress) idle = 0;
      printed += line.length + 1;
      if (isProgress || printed < maxCharacters) onLine(line);
    });
  // What a test left running would hold the pipes open.
  child.on('exit', stop);
  return new Promise<Ended>((resolve, reject) => {
    child.on('error', reject).on('close', (code) => resolve({ ok: code === 0, code, timedOut }));
  }).finally(() => clearInterval(timer));
}

/** For a child that was started `detached`. */
export function killGroup({ pid }: ChildProcess): void {
  try {
    if (pid) process.kill(-pid, 'SIGKILL');
  } catch {
    // It has ended by itself.
  }
}
