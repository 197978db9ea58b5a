import { type Failure, fileFailed, type LeftOut, type TestResult } from '../../contracts/results.js';
import type { RunEnvironment } from '../../contracts/run-environment.js';
import type { Broken } from '../../contracts/runner.js';
import type { Box } from '../../contracts/sandbox.js';
import type { Attempt } from './attempt.js';
import { cleanText, toFailure, toFrames } from './failure.js';
import { type FileProgress, progressOf } from './file-progress.js';

/** The results that are final, and the batches of files to run again. */
export type Settled = { results: TestResult[]; leftOut: LeftOut[]; again: string[][] } | Broken;

/** Each answer settles a file or splits the batch, unless the time is up, so that repeating comes to an end. */
export function settle(attempt: Attempt, files: string[], box: Box, runEnvironment: RunEnvironment): Settled {
  const { messages, exit, stalledMs } = attempt;
  const complaint = messages.find((message) => message.type === 'broken');
  if (complaint) return broken('could not start', complaint.message, files, box, runEnvironment);
  const errors = messages.find((message) => message.type === 'uncompiled');
  if (errors) {
    const first = cleanText(errors.message, box).split('\n').slice(0, 8).join('\n');
    const message = `The code does not compile, so no test ran.\n${first}`;
    return {
      status: 'broken',
      code: 'does-not-compile',
      message,
      frames: toFrames(errors.frames, box, runEnvironment),
    };
  }

  const progress = progressOf(messages, files, box, runEnvironment);
  const having = (state: FileProgress['state']) => progress.filter((entry) => entry.state === state);
  const [done, running, waiting] = [having('done'), having('running'), having('waiting')];
  if (messages.some(({ type }) => type === 'end') && running.length === 0) {
    const all = progress.flatMap((entry) => entry.results);
    return isExplained(attempt, all)
      ? settled(progress, [])
      : broken(ending(attempt), exit.output, files, box, runEnvironment);
  }
  if (exit.status === 'timed-out') return settled(done, [[...running, ...waiting]]);
  // A stall means that none of the running files got anywhere; a crash may be the work of any one.
  if (running.length === 1 || (running.length > 1 && stalledMs !== undefined)) {
    const cutShort = running.map((entry) => blame(entry, attempt, box, runEnvironment));
    return settled([...done, ...cutShort], [waiting]);
  }
  if (running.length > 1) return settled(done, [...running.map((entry) => [entry]), waiting]);
  if (done.length > 0 && waiting.length > 0) return settled(done, [waiting]);
  // It got through every file and then died, as from a timer that a test left behind.
  if (done.length > 1)
    return settled(
      [],
      done.map((entry) => [entry]),
    );
  if (done[0]) return settled([blame(done[0], attempt, box, runEnvironment)], []);
  return broken(ending(attempt), exit.output, files, box, runEnvironment);
}

function settled(final: FileProgress[], again: FileProgress[][]): Settled {
  return {
    results: final.flatMap(({ results }) => results),
    leftOut: final.flatMap(({ leftOut }) => leftOut),
    again: again.map((batch) => batch.map(({ file }) => file)),
  };
}

/** A report with nothing wrong in it is not believed when the runner itself says that something was. */
function isExplained({ messages, exit }: Attempt, results: TestResult[]): boolean {
  return (
    (exit.status === 'exited' && exit.code === 0) ||
    results.some(({ outcome }) => outcome.status === 'failed') ||
    messages.some((message) => message.type === 'done' && message.excused)
  );
}

function blame(
  progress: FileProgress,
  attempt: Attempt,
  box: Box,
  runEnvironment: RunEnvironment,
): FileProgress {
  const { file, current, results, leftOut } = progress;
  const message = `The ${current ? 'test' : 'file'} ${ending(attempt)}.`;
  let failure: Failure = { kind: 'timeout', message, frames: [] };
  if (attempt.stalledMs === undefined) {
    const error = { assertion: false, message: `${message}\n${lastLines(attempt.exit.output)}`, frames: [] };
    failure = { ...toFailure(error, box, runEnvironment), kind: 'crash' };
  }
  if (!current) return { ...progress, results: [...results, fileFailed(file, failure)] };
  const reason = `any tests after "${current.name}" did not run, since it ${ending(attempt)}.\nMend or skip that test.`;
  return {
    ...progress,
    results: [...results, { kind: 'test', file, ...current, outcome: { status: 'failed', failure } }],
    leftOut: [...leftOut, { file, reason, excused: false }],
  };
}

function broken(
  what: string,
  detail: string,
  files: string[],
  box: Box,
  runEnvironment: RunEnvironment,
): Settled {
  const { framework, packageDir } = runEnvironment.toolchain;
  const cause = cleanText(lastLines(detail), box);
  const failure = toFailure({ assertion: false, message: cause, frames: [] }, box, runEnvironment);
  // The runner is in order, and only lacks a setting or a service, as when Django makes its database.
  if (failure.remedy)
    return { results: files.map((file) => fileFailed(file, failure)), leftOut: [], again: [] };
  const remedy =
    failure.environment ??
    `Run the tests yourself in ${packageDir || "the project's folder"}, and fix what ${framework} reports.`;
  const message = [`${framework} ${what}.`, cause, remedy].filter(Boolean).join('\n');
  return { status: 'broken', code: 'broken-runner', message };
}

function ending({ exit, stalledMs }: Attempt): string {
  if (stalledMs !== undefined) return `made no progress for ${stalledMs / 1000} s`;
  if (exit.status === 'exited') return `ended the process with status ${exit.code}`;
  if (exit.status === 'out-of-memory') return 'ran out of memory';
  return exit.status === 'too-much-output' ? 'printed too much' : 'was stopped';
}

/** Without stack frames, which push the cause out of sight. */
function lastLines(output: string): string {
  const lines = output.slice(-20_000).split('\n');
  return lines
    .filter((line) => line.trim() && !/^ {4,8}at /.test(line))
    .slice(-15)
    .map((line) => line.slice(0, 500))
    .join('\n');
}
