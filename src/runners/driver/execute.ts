import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';

export interface Execution {
  cwd?: string;
  /** Added to the driver's own. */
  env?: Record<string, string>;
  limitMs?: number;
  onLine?(line: string): void;
}

export interface Executed {
  ok: boolean;
  timedOut: boolean;
  /** The start of what it printed, on both streams. */
  output: string;
}

const mostOutput = 1_000_000;

export function execute(
  program: string,
  args: string[],
  { cwd, env, limitMs, onLine }: Execution = {},
): Promise<Executed> {
  const child = spawn(...withOneStream(program, args), {
    cwd,
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: limitMs,
    killSignal: 'SIGKILL',
  });
  let output = '';
  createInterface(child.stdout).on('line', (line) => {
    if (output.length < mostOutput) output += `${line}\n`;
    onLine?.(line);
  });
  return new Promise((resolve, reject) => {
    child
      .on('error', reject)
      .on('close', (code) => resolve({ ok: code === 0, timedOut: child.killed, output }));
  });
}

/** One pipe for both streams keeps their lines in order. */
export function withOneStream(program: string, args: string[]): [string, string[]] {
  return ['/bin/sh', ['-c', 'exec "$@" 2>&1', 'sh', program, ...args]];
}
