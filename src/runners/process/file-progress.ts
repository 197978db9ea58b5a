import { fileFailed, type LeftOut, type TestId, type TestResult } from '../../contracts/results.js';
import type { RunEnvironment } from '../../contracts/run-environment.js';
import type { Box } from '../../contracts/sandbox.js';
import { cleanText, projectPath, toFailure } from './failure.js';
import type { RunnerMessage } from './runner-message.js';

type ResultMessage = Extract<RunnerMessage, { type: 'result' | 'file-failed' }>;
type TestName = Omit<TestId, 'file'>;

/** How far the runner got with one file. */
export interface FileProgress {
  file: string;
  state: 'waiting' | 'running' | 'done';
  /** The test that began and has no result yet. */
  current?: TestName;
  results: TestResult[];
  leftOut: LeftOut[];
}

/** One entry for each of `files`. What the runner says of any other file is dropped. */
export function progressOf(
  messages: RunnerMessage[],
  files: string[],
  box: Box,
  runEnvironment: RunEnvironment,
): FileProgress[] {
  const byFile = new Map<string | undefined, RunnerMessage[]>(files.map((file) => [file, []]));
  for (const message of messages) {
    if ('file' in message) byFile.get(projectPath(message.file, box, runEnvironment))?.push(message);
  }
  return files.map((file) => follow(file, byFile.get(file) ?? [], box, runEnvironment));
}

function follow(
  file: string,
  messages: RunnerMessage[],
  box: Box,
  runEnvironment: RunEnvironment,
): FileProgress {
  let state: FileProgress['state'] = 'waiting';
  let current: TestName | undefined;
  const final: ResultMessage[] = [];
  const leftOut: LeftOut[] = [];
  // By name, since a runner that retries reports a test once for each try.
  const provisional = new Map<string, ResultMessage>();
  for (const message of messages) {
    if (message.type === 'start') {
      state = 'running';
      current = message.name === undefined ? undefined : { name: message.name, suite: message.suite ?? [] };
      if (current) provisional.delete(keyOf(current));
    } else if (message.type === 'result') {
      if (message.provisional) provisional.set(keyOf(message), message);
      else final.push(message);
      if (current?.name === message.name) current = undefined;
    } else if (message.type === 'file-failed') {
      final.push(message);
    } else if (message.type === 'left-out') {
      leftOut.push({ file, reason: cleanText(message.reason, box), excused: message.excused });
    } else if (message.type !== 'uncalled') {
      state = message.type === 'done' ? 'done' : 'waiting';
    }
  }
  const isSettled = state === 'done' || final.some((message) => message.type === 'result');
  const counted = isSettled ? final : [...provisional.values(), ...final];
  return {
    file,
    state,
    leftOut,
    current: current && bounded(current, box),
    results: counted.map((message) => toResult(file, message, box, runEnvironment)),
  };
}

function toResult(
  file: string,
  message: ResultMessage,
  box: Box,
  runEnvironment: RunEnvironment,
): TestResult {
  const { error = { assertion: false, message: 'The test failed.', frames: [] } } = message;
  if (message.type === 'file-failed') return fileFailed(file, toFailure(error, box, runEnvironment));
  const { status } = message;
  const outcome =
    status === 'failed' ? { status, failure: toFailure(error, box, runEnvironment) } : { status };
  return { kind: 'test', file, ...bounded(message, box), outcome };
}

/** A name is matched against the test's source, so it is bounded, cleared of secrets and otherwise left as it is. */
function bounded({ name, suite }: TestName, box: Box): TestName {
  const bound = (title: string) => box.env.mask(title).slice(0, 2000);
  return { name: bound(name), suite: suite.slice(0, 50).map(bound) };
}

function keyOf({ name, suite }: TestName): string {
  return [...suite, name].join('\0');
}
