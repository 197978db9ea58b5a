// Runs a test runner as a child process, whose exit status has the last word.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { send } from './report.cjs';

const keptOutput = 200_000;
const longestLine = 10_000;
/** A process that a test left behind may hold the pipes open. */
const drainMs = 500;

/** Runs the files that exist, on half of the cores, and then ends the report. */
export async function runEachFile(files, runFile) {
  const waiting = files.filter(existsSync);
  async function work() {
    for (let file = waiting.shift(); file; file = waiting.shift()) await runFile(file);
  }
  await Promise.all(Array.from({ length: Math.ceil(availableParallelism() / 2) }, work));
  send('end');
}

/** Gives its `code` and the end of its `output`. `onLine` also hears of a line that has not ended yet. */
export function runProcess(program, args, { env, limitMs, onLine } = {}) {
  // In a group of its own, so that the limit also ends the processes that it starts.
  const child = spawn(program, args, {
    env,
    detached: limitMs !== undefined,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  return followProcess(child, { limitMs, onLine });
}

export async function followProcess(child, { limitMs, onLine } = {}) {
  const limit =
    limitMs === undefined ? undefined : setTimeout(() => process.kill(-child.pid, 'SIGKILL'), limitMs);
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    let open = '';
    stream.setEncoding('utf8').on('data', (text) => {
      output = (output + text).slice(-keptOutput);
      if (!onLine) return;
      const lines = (open + text).split('\n').map((line) => line.slice(-longestLine));
      open = lines.pop();
      for (const line of [...lines, open]) onLine(line);
    });
  }
  child.on('exit', () => {
    clearTimeout(limit);
    setTimeout(() => {
      child.stdout.destroy();
      child.stderr.destroy();
    }, drainMs).unref();
  });
  const [code] = await once(child, 'close');
  return { code, output };
}

/** For work that has a limit of its own, and whose silence is no hang. */
export function withHeartbeat(work) {
  const heartbeat = setInterval(() => send('building'), 500);
  return work.finally(() => clearInterval(heartbeat));
}

/** Leaves without `end`, which tells Ghost that the running file died. */
export async function exitAsCrashed(code, lastWords) {
  await new Promise((written) => process.stderr.write(lastWords, written));
  process.exit(code ?? 1);
}
