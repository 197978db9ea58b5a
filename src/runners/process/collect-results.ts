// Turns a runner's messages into results, and decides which test a hang or a crash belongs to.

import {
  type Broken,
  type Failure,
  fileFailed,
  type LeftOut,
  type TestId,
  type TestResult,
} from '../../contracts/results.js';
import type { RunEnvironment } from '../../contracts/runner.js';
import type { Box } from '../../contracts/sandbox.js';
import { groupBy } from '../../project/collections.js';
import { cleanText, cleanTitle, rememberProjectPaths, toFailure, toFrames } from './failure.js';
import type { ProcessRun } from './follow-run.js';
import type { RunnerError, RunnerMessage } from './runner-message.js';

/** The results that are final, and the batches of files to run again. */
export interface Collected {
  results: TestResult[];
  leftOut: LeftOut[];
  again: string[][];
}

type Explain = (error: RunnerError) => Failure;
type ResultMessage = Extract<RunnerMessage, { type: 'result' | 'file-failed' }>;
type TestName = Omit<TestId, 'file'>;

/** How far the runner got with one file. */
interface FileProgress {
  file: string;
  state: 'waiting' | 'running' | 'done';
  /** The test that began and has no result yet. */
  current?: TestName;
  results: TestResult[];
  leftOut: LeftOut[];
}

/** Each answer finishes a file or splits the batch, unless the time is up, so that repeating comes to an end. */
export function collectResults(
  run: ProcessRun,
  files: string[],
  box: Box,
  runEnvironment: RunEnvironment,
): Collected | Broken {
  const { messages, exit, stalledMs } = run;
  const runnerBroke = (what: string, detail: string) =>
    explainBrokenRunner(what, detail, files, box, runEnvironment);
  const explain = (error: RunnerError) => toFailure(error, box, runEnvironment);
  const blame = (progress: FileProgress) => blameLastStarted(progress, run, explain);

  const complaint = messages.find((message) => message.type === 'broken');
  if (complaint) return runnerBroke('could not start', complaint.message);
  const errors = messages.find((message) => message.type === 'uncompiled');
  if (errors) {
    const first = cleanText(errors.message, box).split('\n').slice(0, 8).join('\n');
    const message = `The code does not compile, so no test ran.\n${first}`;
    const frames = toFrames(errors.frames, box, runEnvironment.project.root);
    return { status: 'broken', code: 'does-not-compile', message, frames };
  }

  const progress = readProgress(messages, files, box, runEnvironment);
  const done = progress.filter(({ state }) => state === 'done');
  const running = progress.filter(({ state }) => state === 'running');
  const waiting = progress.filter(({ state }) => state === 'waiting');
  if (messages.some(({ type }) => type === 'end') && running.length === 0) {
    const all = collect(progress, []);
    return isExitExplained(run, all.results) ? all : runnerBroke(describeEnd(run), exit.output);
  }
  if (exit.status === 'timed-out') return collect(done, [[...running, ...waiting]]);
  // A stall means that none of the running files got anywhere; a crash may be the work of any one.
  if (running.length === 1 || (running.length > 1 && stalledMs !== undefined))
    return collect([...done, ...running.map(blame)], [waiting]);
  if (running.length > 1) return collect(done, [...oneByOne(running), waiting]);
  if (done.length > 0 && waiting.length > 0) return collect(done, [waiting]);
  // It got through every file and then died, as from a timer that a test left behind.
  if (done.length > 1) return collect([], oneByOne(done));
  if (done.length === 1) return collect(done.map(blame), []);
  return runnerBroke(describeEnd(run), exit.output);
}

function collect(final: FileProgress[], again: FileProgress[][]): Collected {
  return {
    results: final.flatMap(({ results }) => results),
    leftOut: final.flatMap(({ leftOut }) => leftOut),
    again: again.map((batch) => batch.map(({ file }) => file)),
  };
}

function oneByOne(files: FileProgress[]): FileProgress[][] {
  return files.map((file) => [file]);
}

/** A report with nothing wrong in it is not believed when the runner itself says that something was. */
function isExitExplained({ messages, exit }: ProcessRun, results: TestResult[]): boolean {
  return (
    (exit.status === 'exited' && exit.code === 0) ||
    results.some(({ outcome }) => outcome.status === 'failed') ||
    messages.some((message) => message.type === 'done' && message.excused)
  );
}

/** A hang or a crash fails the test that began last, or else its file. */
function blameLastStarted(progress: FileProgress, run: ProcessRun, explain: Explain): FileProgress {
  const { file, current, results, leftOut } = progress;
  const message = `The ${current ? 'test' : 'file'} ${describeEnd(run)}.`;
  let failure: Failure = { kind: 'timeout', message, frames: [], isStall: true };
  if (run.stalledMs === undefined) {
    const error = { assertion: false, message: `${message}\n${lastLines(run.exit.output)}`, frames: [] };
    failure = { ...explain(error), kind: 'crash' };
  }
  if (!current) return { ...progress, results: [...results, fileFailed(file, failure)] };
  const reason = `any tests after "${current.name}" did not run, since it ${describeEnd(run)}.\nMend or skip that test.`;
  return {
    ...progress,
    results: [...results, { kind: 'test', file, ...current, outcome: { status: 'failed', failure } }],
    leftOut: [...leftOut, { file, reason, excused: false }],
  };
}

function explainBrokenRunner(
  what: string,
  detail: string,
  files: string[],
  box: Box,
  runEnvironment: RunEnvironment,
): Collected | Broken {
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

function describeEnd({ exit, stalledMs }: ProcessRun): string {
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

/** One entry for each of `files`. What the runner says of any other file is dropped. */
export function readProgress(
  messages: RunnerMessage[],
  files: string[],
  box: Box,
  runEnvironment: RunEnvironment,
): FileProgress[] {
  const { root } = runEnvironment.project;
  const explain = (error: RunnerError) => toFailure(error, box, runEnvironment);
  const toPath = rememberProjectPaths(box, root);
  const byFile = groupBy(messages, (message) => 'file' in message && message.file && toPath(message.file));
  return files.map((file) => readFileProgress(file, byFile.get(file) ?? [], box, explain));
}

function readFileProgress(file: string, messages: RunnerMessage[], box: Box, explain: Explain): FileProgress {
  let state: FileProgress['state'] = 'waiting';
  let current: TestName | undefined;
  const final: ResultMessage[] = [];
  const leftOut: LeftOut[] = [];
  // By name, since a runner that retries reports a test once for each try.
  const provisional = new Map<string, ResultMessage>();
  const toKey = ({ name, suite }: TestName) => [...suite, name].join('\0');
  for (const message of messages) {
    if (message.type === 'start') {
      state = 'running';
      current = message.name === undefined ? undefined : { name: message.name, suite: message.suite ?? [] };
      if (current) provisional.delete(toKey(current));
    } else if (message.type === 'result') {
      if (message.provisional) provisional.set(toKey(message), message);
      else final.push(message);
      if (current?.name === message.name) current = undefined;
    } else if (message.type === 'file-failed') {
      final.push(message);
    } else if (message.type === 'left-out') {
      const { reason, excused, isFurtherRun } = message;
      leftOut.push({ file, reason: cleanText(reason, box), excused, isFurtherRun });
    } else if (message.type === 'done' || message.type === 'pause') {
      state = message.type === 'done' ? 'done' : 'waiting';
    }
  }
  const hasFinalWord = state === 'done' || final.some((message) => message.type === 'result');
  const counted = hasFinalWord ? final : [...provisional.values(), ...final];
  const results = counted.map((message) => toResult(file, message, box, explain));
  return { file, state, leftOut, current: current && cleanName(current, box), results };
}

function toResult(file: string, message: ResultMessage, box: Box, explain: Explain): TestResult {
  const { error = { assertion: false, message: 'The test failed.', frames: [] } } = message;
  if (message.type === 'file-failed') return fileFailed(file, explain(error));
  const { status } = message;
  const outcome = status === 'failed' ? { status, failure: explain(error) } : { status };
  return { kind: 'test', file, ...cleanName(message, box), outcome };
}

function cleanName({ name, suite }: TestName, box: Box): TestName {
  return { name: cleanTitle(name, box), suite: suite.slice(0, 50).map((title) => cleanTitle(title, box)) };
}
