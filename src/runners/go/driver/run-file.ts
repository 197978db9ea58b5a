// Runs the tests of one Go file, in processes of their own.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readEnterComment } from '../../../languages/common/probes/conditions.js';
import { type Execution, execute } from '../../driver/execute.js';
import type { DriverReport } from '../../driver/job.js';
import { isSelected } from '../../driver/job.js';
import { TestLog, testFlags } from './test-log.js';

const declaration = /^func (?=(?:Test|Example|Fuzz)(?!\p{Ll}))/mu;

export async function runFile(binary: string, file: string, report: DriverReport): Promise<void> {
  report.send({ type: 'start', file });
  const tests = listTests(file);
  let waiting = tests
    .filter(({ name, conditions }) => !conditions && name !== 'TestMain')
    .map(({ name }) => name);
  // With no test beside it, TestMain is all that `go test` runs, as where it starts another framework.
  if (tests[0]?.name === 'TestMain' && !readTestFiles(dirname(file)).some(hasTests))
    await runTests(binary, file, [], report);
  // A panic ends the process, so the tests after it get another.
  while (waiting.length > 0) waiting = await runTests(binary, file, waiting, report);
  for (const { name, conditions } of tests)
    if (conditions) await runTests(binary, file, [name], report, conditions);
  report.send({ type: 'done', file });
}

/** Those that are asked for. */
export function listTests(file: string): { name: string; conditions?: Execution }[] {
  return readFileSync(file, 'utf8')
    .split(declaration)
    .slice(1)
    .map((code) => ({ name: /^[\p{L}\p{N}_]+/u.exec(code)?.[0] ?? '', conditions: readEnterComment(code) }))
    .filter(({ name }) => isSelected({ file, suite: [], name }));
}

export function readTestFiles(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => name.endsWith('_test.go'))
    .map((name) => readFileSync(join(folder, name), 'utf8'));
}

const hasTests = (text: string): boolean => declaration.test(text.replace('func TestMain(', ''));

/** Gives the tests that did not get their turn. */
async function runTests(
  binary: string,
  file: string,
  names: string[],
  report: DriverReport,
  execution: Execution = {},
): Promise<string[]> {
  const cwd = dirname(file);
  const log: TestLog = new TestLog(cwd, {
    onStart: (name) => report.send({ type: 'start', file, name, suite: [] }),
    // The stack of a panic comes after the verdict, but a later test may hang.
    onEnd: (name) =>
      report.send({ type: 'result', file, name, suite: [], ...log.describe(name), provisional: true }),
  });
  const onLine = (line: string) => log.read(line);
  const { ok, timedOut } = await execute(binary, testFlags(names), { ...execution, cwd, onLine });
  const { ended, current, havePassed } = log;
  if (!ok && havePassed) {
    const error = log.describeFailureOutsideTests();
    // A test with conditions has the process to itself.
    if (execution.env) {
      report.send({ type: 'result', file, name: names[0] ?? '', suite: [], status: 'failed', error });
      return [];
    }
    report.failFile(file, error);
  }
  if (!ok && !havePassed && !ended.has(current) && !log.hasPanic) ended.set(current, 'failed');
  for (const name of ended.keys()) {
    const { status, error } = log.describe(name);
    report.send({
      type: 'result',
      file,
      name,
      suite: [],
      status,
      error: error && { ...error, timeout: timedOut },
    });
  }
  return ok || ended.size === 0 ? [] : names.filter((name) => !ended.has(name));
}
