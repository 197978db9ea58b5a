import type { Box } from '../sandbox/contract.js';
import { projectPath, toFailure } from './failure.js';
import type { TestResult } from './outcome.js';
import type { RunnerMessage } from './runner-message.js';
import type { Workplace } from './workplace.js';

type ResultMessage = Extract<RunnerMessage, { type: 'result' }>;
type TestName = Pick<TestResult, 'name' | 'suite'>;

/** How far the runner got with one file. */
export interface FileProgress {
  file: string;
  state: 'waiting' | 'running' | 'done';
  /** The test that began and has no result yet. */
  current?: TestName;
  results: TestResult[];
}

/** One entry for each of `files`. What the runner says of any other file is dropped. */
export function progressOf(
  messages: RunnerMessage[],
  files: string[],
  box: Box,
  workplace: Workplace,
): FileProgress[] {
  const byFile = new Map<string | undefined, RunnerMessage[]>(files.map((file) => [file, []]));
  for (const message of messages) {
    if ('file' in message) byFile.get(projectPath(message.file, box, workplace))?.push(message);
  }
  return files.map((file) => follow(file, byFile.get(file) ?? [], box, workplace));
}

function follow(file: string, messages: RunnerMessage[], box: Box, workplace: Workplace): FileProgress {
  let state: FileProgress['state'] = 'waiting';
  let current: TestName | undefined;
  const final: ResultMessage[] = [];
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
    } else if (message.type !== 'uncalled') {
      state = message.type === 'done' ? 'done' : 'waiting';
    }
  }
  const counted =
    state === 'done' || final.some(({ name }) => name) ? final : [...provisional.values(), ...final];
  return {
    file,
    state,
    current: current && bounded(current),
    results: counted.map((message) => toResult(file, message, box, workplace)),
  };
}

function toResult(file: string, message: ResultMessage, box: Box, workplace: Workplace): TestResult {
  const { status, error = { assertion: false, message: 'The test failed.', frames: [] } } = message;
  const outcome = status === 'failed' ? { status, failure: toFailure(error, box, workplace) } : { status };
  return { file, ...bounded(message), outcome };
}

/** A name is matched against the test's source, so it is bounded and otherwise left as it is. */
function bounded({ name, suite }: TestName): TestName {
  return { name: name.slice(0, 2000), suite: suite.slice(0, 50).map((title) => title.slice(0, 2000)) };
}

function keyOf({ name, suite }: TestName): string {
  return [...suite, name].join('\0');
}
