// Reads a failed test's panic.
import { resolve } from 'node:path';
import type { RunnerError } from '../../process/runner-message.js';

type Frame = RunnerError['frames'][number];

const panic =
  /^thread .*? panicked at (.+):(\d+):\d+:\n([\s\S]*?)(?=^stack backtrace:|^note: run with|^thread '|$(?![\s\S]))/m;

export interface Origin {
  /** Where the paths of panics start. Those of a backtrace start at the working folder. */
  workspace: string;
  isTestCode(frame: Frame): boolean;
}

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
