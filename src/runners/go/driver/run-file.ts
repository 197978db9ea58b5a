// Runs the tests of one Go file, and reads their output.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { readEnterComment } from '../../../languages/common/probes/conditions.js';
import { type Execution, execute } from '../../driver/execute.js';
import type { DriverReport } from '../../driver/job.js';
import { isSelected } from '../../driver/job.js';
import type { RunnerError } from '../../process/runner-message.js';

const declaration = /^func (?=(?:Test|Example|Fuzz)(?!\p{Ll}))/mu;
/** Under `-test.v=test2json`, the lines that the testing package itself prints begin with ^V. */
const framing = /\p{Cc}(?:=== (RUN|NAME|CONT|PAUSE) +(\S*)|\s*--- (PASS|FAIL|SKIP): (\S+))/u;
const unexplained = 'The test failed.';
const maxLines = 400;
const statuses = { PASS: 'passed', FAIL: 'failed', SKIP: 'skipped' } as const;

export async function runFile(binary: string, file: string, report: DriverReport): Promise<void> {
  const tests = readFileSync(file, 'utf8')
    .split(declaration)
    .slice(1)
    .map((code) => ({ name: /^[\p{L}\p{N}_]+/u.exec(code)?.[0] ?? '', conditions: readEnterComment(code) }))
    .filter(({ name }) => isSelected({ file, suite: [], name }));
  let waiting = tests
    .filter(({ name, conditions }) => !conditions && name !== 'TestMain')
    .map(({ name }) => name);
  // With no test beside it, TestMain is all that `go test` runs, as where it starts another framework.
  if (tests[0]?.name === 'TestMain' && !hasTests(dirname(file))) await runTests(binary, file, [], report);
  // A panic ends the process, so the tests after it get another.
  while (waiting.length > 0) waiting = await runTests(binary, file, waiting, report);
  for (const { name, conditions } of tests)
    if (conditions) await runTests(binary, file, [name], report, conditions);
}

function hasTests(folder: string): boolean {
  const texts = readdirSync(folder)
    .filter((name) => name.endsWith('_test.go'))
    .map((name) => readFileSync(join(folder, name), 'utf8'));
  return texts.some((text) => declaration.test(text.replace('func TestMain(', '')));
}

/** Gives the tests that did not get their turn. */
async function runTests(
  binary: string,
  file: string,
  names: string[],
  report: DriverReport,
  execution: Execution = {},
): Promise<string[]> {
  const cwd = dirname(file);
  const printed = new Map<string, string[]>();
  const ended = new Map<string, 'passed' | 'failed' | 'skipped'>();
  let current = '';
  let afterTests: string[] = [];
  const finish = (name: string, { provisional, timeout }: { provisional?: boolean; timeout?: boolean }) => {
    const status = ended.get(name) ?? 'failed';
    const error =
      status === 'failed' ? { ...parseFailure(printed.get(name) ?? [], cwd), timeout } : undefined;
    report.send({ type: 'result', file, name, suite: [], status, error, provisional });
  };
  const onLine = (line: string) => {
    const [, event, started, status, finished] = framing.exec(line) ?? [];
    if (event || status) afterTests = [];
    else if (afterTests.length < maxLines) afterTests.push(line.slice(0, 1000));
    if (event) current = started?.split('/')[0] || current;
    else if (!status) printed.get(current)?.push(line.slice(0, 1000));
    if (event && !printed.has(current)) printed.set(current, []);
    if (event === 'RUN' || event === 'CONT') report.send({ type: 'start', file, name: current, suite: [] });
    if (!status || !finished || !printed.has(finished)) return;
    current = finished;
    ended.set(finished, statuses[status as keyof typeof statuses]);
    // The stack of a panic comes after the verdict, but a later test may hang.
    finish(finished, { provisional: true });
  };
  const flags = ['-test.v=test2json', '-test.paniconexit0', `-test.run=^(${names.join('|')})$`];
  const { ok, timedOut } = await execute(binary, flags, { ...execution, cwd, onLine });
  // As in `init` or in TestMain: before the first test, or after the last has passed.
  const havePassed = [...printed.keys()].every((name) => ended.has(name) && ended.get(name) !== 'failed');
  if (!ok && havePassed) {
    const error = errorOutsideTests(afterTests, cwd);
    // A test with conditions has the process to itself.
    if (execution.env) {
      report.send({ type: 'result', file, name: names[0] ?? '', suite: [], status: 'failed', error });
      return [];
    }
    report.failFile(file, error);
  }
  const isPanic = (name: string) =>
    ended.has(name) && printed.get(name)?.some((line) => line.startsWith('panic: '));
  if (!ok && !havePassed && !ended.has(current) && ![...ended.keys()].some(isPanic))
    ended.set(current, 'failed');
  for (const name of ended.keys()) finish(name, { timeout: timedOut });
  return ok || ended.size === 0 ? [] : names.filter((name) => !ended.has(name));
}

function errorOutsideTests(printed: string[], cwd: string): RunnerError {
  const error = parseFailure(printed, cwd);
  if (error.type) return error;
  const said = error.message === unexplained ? '' : `\n${error.message}`;
  return {
    ...error,
    assertion: false,
    message: `\`go test\` fails outside any test, as in TestMain.${said}`,
  };
}

function parseFailure(printed: string[], cwd: string): RunnerError {
  const lines = printed
    .map((line) => line.replace(/[^\P{Cc}\t]/gu, ''))
    .filter((line) => !/^(FAIL|PASS|)$/.test(line));
  const died = lines.findIndex((line) => /^(panic|fatal error): /.test(line));
  const places = died < 0 ? /^\s+([^\s:]+\.go):(\d+): / : /^\t(\/.*\.go):(\d+)/;
  const frames = lines.slice(Math.max(0, died), died + maxLines).flatMap((line) => {
    const [, file, number] = places.exec(line) ?? [];
    return file ? [{ file: resolve(cwd, file), line: Number(number) }] : [];
  });
  if (died >= 0) {
    const message = lines[died]?.replace(/^panic: | \[recovered.*/g, '') ?? '';
    return { assertion: false, type: 'panic', message, frames };
  }
  const message = lines
    .slice(0, 60)
    .map((line) => line.replace(places, '').trim())
    .join('\n');
  return { assertion: true, message: message || unexplained, frames };
}
