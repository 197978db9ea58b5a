// Runs a shell script, and ends it if it falls silent.
import { spawn } from 'node:child_process';
import { once } from 'node:events';

export interface Ended {
  code: number;
  hung: boolean;
  stdout: string;
  /** The end of both streams. */
  output: string;
}

const tickMs = 250;
const keptOutput = 100_000;
const maxStdout = 50_000_000;
/** A process that left the group may hold the pipes open. */
const drainMs = 1000;

/** Runs a shell script, and ends it with its children once it has been silent for too long. */
export async function runScript(script: string, silenceMs: number): Promise<Ended> {
  const child = spawn('/bin/sh', ['-c', script], { stdio: ['ignore', 'pipe', 'pipe'], detached: true });
  const ended: Ended = { code: 0, hung: false, stdout: '', output: '' };
  // Counted in ticks, so that a laptop's sleep is no hang.
  let silentMs = 0;
  const endGroup = () => {
    try {
      process.kill(-Number(child.pid), 'SIGKILL');
    } catch {
      // It has ended by itself.
    }
  };
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text: string) => {
      silentMs = 0;
      ended.output = (ended.output + text).slice(-keptOutput);
      if (stream === child.stdout && ended.stdout.length < maxStdout) ended.stdout += text;
    });
  }
  const timer = setInterval(() => {
    silentMs += tickMs;
    if (silentMs < silenceMs) return;
    ended.hung = true;
    endGroup();
  }, tickMs);
  child.on('exit', () => {
    clearInterval(timer);
    endGroup();
    setTimeout(() => {
      child.stdout.destroy();
      child.stderr.destroy();
    }, drainMs).unref();
  });
  const [code] = await once(child, 'close');
  return { ...ended, code: code ?? 1 };
}
