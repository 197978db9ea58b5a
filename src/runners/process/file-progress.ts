import { fileFailed, type LeftOut, type TestId, type TestResult } from '../../contracts/results.js';
import type { RunEnvironment } from '../../contracts/run-environment.js';
import type { Box } from '../../contracts/sandbox.js';
import { groupBy } from '../../project/group-by.js';
import { cleanText, toFailure, toProjectPath } from './failure.js';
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
  const { root } = runEnvironment.project;
  const byFile = groupBy(messages, (message) => 'file' in message && toProjectPath(message.file, box, root));
  return files.map((file) => readFileProgress(file, byFile.get(file) ?? [], box, runEnvironment));
}

function readFileProgress(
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
      leftOut.push({ file, reason: cleanText(message.reason, box), excused: message.excused });
    } else if (message.type !== 'uncalled') {
      state = message.type === 'done' ? 'done' : 'waiting';
    }
  }
  const hasFinalWord = state === 'done' || final.some((message) => message.type === 'result');
  const counted = hasFinalWord ? final : [...provisional.values(), ...final];
  const results = counted.map((message) => toResult(file, message, box, runEnvironment));
  return { file, state, leftOut, current: current && cleanName(current, box), results };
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
  return { kind: 'test', file, ...cleanName(message, box), outcome };
}

/** A name is matched against the test's source, so it is bounded, cleared of secrets and otherwise left as it is. */
function cleanName({ name, suite }: TestName, box: Box): TestName {
  const clean = (title: string) => box.env.mask(title).slice(0, 2000);
  return { name: clean(name), suite: suite.slice(0, 50).map(clean) };
}
