// Runs one program of tests, and reads the harness's events and panics.
import { resolve } from 'node:path';
import { follow } from '../../driver/execute.js';
import type { RunnerError } from '../../process/runner-message.js';
import { parseJsonTail, type TestProgram } from './cargo.js';

export interface HarnessOutcome {
  status: 'passed' | 'failed' | 'skipped';
  error?: RunnerError;
}

export interface Run extends TestProgram, Origin {
  limitMs: number;
  onStart(name: string): void;
  onEnd(name: string, outcome: HarnessOutcome): void;
  /** The program failed, and none of its tests did. */
  onFailure(error: RunnerError): void;
}

interface Event {
  name: string;
  event: 'started' | 'ok' | 'failed' | 'ignored' | 'timeout';
  stdout?: string;
  message?: string;
}

const opening = '{ "type": "test"';
/** Only as JSON does the harness tell of each test as it starts and ends. rust-analyzer unlocks it in the same way. */
const asJson = ['-Zunstable-options', '--format=json'];
const maxNames = 500;
const failedTestsCode = 101;

/** `thread 'adds' panicked at src/lib.rs:4:5:`, and the message below it. */
const panic =
  /^thread .*? panicked at (.+):(\d+):\d+:\n([\s\S]*?)(?=^stack backtrace:|^note: run with|^thread '|$(?![\s\S]))/m;

interface Origin {
  /** Where the paths of panics start. Those of a backtrace start at the working folder. */
  workspace: string;
  isTestCode(frame: RunnerError['frames'][number]): boolean;
}

/** Their full names, or why the program does not start. */
export async function listTests(
  { executable, env }: TestProgram,
  idleMs: number,
): Promise<string[] | RunnerError> {
  const lines: string[] = [];
  const onLine = (line: string) => lines.push(line);
  const { ok } = await follow(executable, ['--list', '--format=terse'], { env, idleMs, onLine });
  if (!ok) return { assertion: false, type: 'crash', message: lines.slice(-20).join('\n'), frames: [] };
  return lines.flatMap((line) => /^(.+): (test|benchmark)$/.exec(line)?.[1] ?? []);
}

/** A test that ends the process, or hangs, costs no other its turn. After a second hang it gives up, and returns the rest. */
export async function runTests(run: Run, names: string[]): Promise<string[]> {
  let waiting = names;
  let hangs = 0;
  let isCareful = false;
  while (waiting.length > 0 && hangs < 2) {
    const batch = waiting.slice(0, maxNames);
    const { ended, running, timedOut, printed, isExplained } = await runOnce(run, batch, isCareful);
    if (!isExplained && batch.every((name) => ended.has(name)))
      run.onFailure(failureAtExit(timedOut, printed));
    const isClear = timedOut || running.length === 1 || isCareful;
    const blamed = running.length > 0 ? running : batch.filter((name) => !ended.has(name)).slice(0, 1);
    for (const name of isClear ? blamed : []) {
      run.onEnd(name, { status: 'failed', error: describeDeath(run, timedOut, printed) });
      ended.add(name);
    }
    if (timedOut) hangs += running.length || 1;
    isCareful ||= batch.some((name) => !ended.has(name));
    waiting = waiting.filter((name) => !ended.has(name));
  }
  return waiting;
}

/** For a target with `harness = false`, which is one test. */
export async function runWhole(run: Run, name: string): Promise<void> {
  const lines: string[] = [];
  const onLine = (line: string) => lines.push(line);
  run.onStart(name);
  const { ok, timedOut } = await follow(run.executable, [], { env: run.env, idleMs: run.limitMs, onLine });
  const error = timedOut ? hangError(run.limitMs) : parsePanic(lines.join('\n'), run);
  run.onEnd(name, ok ? { status: 'passed' } : { status: 'failed', error });
}

async function runOnce(run: Run, names: string[], oneByOne: boolean) {
  const ended = new Set<string>();
  const running = new Set<string>();
  const printed: string[] = [];
  let hasFailure = false;
  const onLine = (line: string) => {
    const { name = '', event, stdout = '', message } = parseJsonTail<Event>(line, opening) ?? {};
    if (!event && !line.startsWith('{ "type"')) printed.push(line);
    if (!event || event === 'timeout') return;
    if (event === 'started') running.add(name);
    else {
      running.delete(name);
      ended.add(name);
      hasFailure ||= event === 'failed';
      if (event === 'failed')
        run.onEnd(name, { status: 'failed', error: parsePanic(message ?? stdout, run) });
      else run.onEnd(name, { status: event === 'ok' ? 'passed' : 'skipped' });
    }
    const [oldest] = running;
    if (oldest !== undefined) run.onStart(oldest);
  };
  const flags = [...asJson, ...(oneByOne ? ['--test-threads=1'] : []), '--exact', ...names];
  const { code, timedOut } = await follow(run.executable, flags, {
    env: { ...run.env, RUSTC_BOOTSTRAP: '1' },
    idleMs: run.limitMs,
    progress: /\{ "type": "(suite|test", "name)"/,
    onLine,
  });
  return {
    ended,
    running: [...running],
    timedOut,
    printed,
    isExplained: code === 0 || (hasFailure && code === failedTestsCode),
  };
}

function describeDeath({ limitMs }: Run, timedOut: boolean, printed: string[]): RunnerError {
  if (timedOut) return hangError(limitMs);
  const message = ['The test ended the process.', ...printed.filter(Boolean).slice(-10)].join(' ');
  return { assertion: false, type: 'abort', message, frames: [] };
}

/** As from a destructor, an exit handler or a sanitizer. */
function failureAtExit(timedOut: boolean, printed: string[]): RunnerError {
  const what = timedOut ? 'did not end' : 'failed';
  const message = [
    `The test program ${what} after its last test.`,
    ...printed.filter(Boolean).slice(-10),
  ].join('\n');
  return { assertion: false, type: 'abort', timeout: timedOut, message, frames: [] };
}

export const hangError = (limitMs: number): RunnerError => ({
  assertion: false,
  timeout: true,
  message: `The test made no progress for ${limitMs / 1000} s.`,
  frames: [],
});

/** Every check is a panic. One that the test raises itself, an `unwrap` included, is a failed check. */
export function parsePanic(printed: string, { workspace, isTestCode }: Origin): RunnerError {
  // A test can catch panics, so the last is the one that ended it, unless that only passes on a thread's.
  const starts = [...printed.matchAll(/^thread .*? panicked at /gm)].map(({ index }) => index);
  const isEcho = (at: number) => /^.*\n.*(Any \{ \.\. \}|scoped thread panicked)/.test(printed.slice(at));
  const last = printed.slice(starts.findLast((at) => !isEcho(at)) ?? starts[0] ?? 0);
  const [, file, line, message = ''] = panic.exec(last) ?? [];
  if (!file)
    return { assertion: true, message: printed.trim().slice(-3000) || 'The test failed.', frames: [] };
  const place = { file: resolve(workspace, file), line: Number(line) };
  const stack = [...last.matchAll(/^ +at (.+\.rs):(\d+)(?::\d+)?$/gm)]
    .map(([, path = '', number]) => ({ file: resolve(path), line: Number(number) }))
    .filter((frame) => frame.file !== place.file || frame.line !== place.line);
  const frames = [place, ...stack];
  const said = message.trim().replace(/\n +left: (.*)\n +right: (.*)$/, ' (left: $1, right: $2)');
  return isTestCode(place)
    ? { assertion: true, message: said, frames }
    : { assertion: false, type: 'panic', message: said, frames };
}
