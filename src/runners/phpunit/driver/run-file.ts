// Runs one file of tests by itself, in as many PHPUnit processes as it takes.

import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { Executed } from '../../driver/execute.js';
import { execute } from '../../driver/execute.js';
import type { DriverJob, DriverReport } from '../../driver/job.js';
import { isSelected } from '../../driver/job.js';
import type { ResultMessage } from '../../driver/shared-process.js';
import type { RunnerError } from '../../process/runner-message.js';
import { filterArguments, type PhpunitDetails } from './arguments.js';
import { findCompileError, findRemedy } from './errors.js';
import { Log, type LoggedTest, rejection } from './teamcity.js';

/** As in `thrown in /shop/Cart.php on line 4` and `1) /shop/Cart.php:4`. */
const place = /(?:^|in |: +|#\d+ |^\d+\) )(\/.*?\.php)(?::|\(| on line )(\d+)/gm;
/** As in `There was 1 risky test:` and `2 tests triggered 1 PHP warning:`. */
const startOfCause = /(Fatal|Parse) error: |^Message: |^There (was|were) |^\d+ tests? triggered /m;

export const toSuite = (file: string): string[] => [basename(file, '.php')];

interface FileRun {
  job: DriverJob<PhpunitDetails>;
  file: string;
  report: DriverReport;
}

/** What one process got through, of the tests that it meant to run. */
interface Progress {
  cases: LoggedTest[];
  expected: number;
}

/** False if the source does not compile. */
export async function runFile(run: FileRun, args: string[]): Promise<boolean> {
  const { file, report } = run;
  const ran = new Set<string>();
  let left: number | undefined;
  report.send({ type: 'start', file });
  // After a fatal error, or under `stopOnFailure`, the other tests get another process.
  for (let more = !isAbstract(file); more; ) {
    const progress = await runProcess(run, [...args, ...filterArguments(file, ran), file]);
    if (!progress) return false;
    const { cases, expected } = progress;
    const tests = cases.filter(({ name }) => name);
    const fresh = tests.filter(({ name }) => !ran.has(name));
    for (const { name } of fresh) ran.add(name);
    left = (left ?? expected) - tests.length;
    // What became of the class itself, as in `setUpBeforeClass`, accounts for its tests.
    if (tests.length < cases.length) left = 0;
    more = fresh.length > 0 && cases.length < expected;
  }
  if (left !== undefined && left > 0) {
    const reason = `PHPUnit stopped before ${left} of this file's tests or data sets.\nMend the test that it stopped at.`;
    report.send({ type: 'left-out', file, reason, excused: false });
  }
  report.send({ type: 'done', file });
  return true;
}

/** Nothing if the source does not compile. */
async function runProcess(run: FileRun, args: string[]): Promise<Progress | undefined> {
  const { job, file, report } = run;
  const { root, details } = job;
  let sent = 0;
  const log = new Log((name) => {
    // What has ended is not lost if the next test hangs.
    for (; sent < log.finished.length; sent++) sendCase(run, log.finished[sent] as LoggedTest);
    report.send(name ? { type: 'start', file, name, suite: toSuite(file) } : { type: 'start', file });
  }, details.strict);
  const executed = await execute(details.php, args, { onLine: (line) => log.read(line) });
  const unlogged = findUnloggedFailure(log, executed);
  const cases = unlogged ? [...log.finished, unlogged] : log.finished;
  const refusal = await findCompileError(details.php, root, joinErrors(cases), file);
  const faulty = refusal?.frames[0]?.file;
  if (refusal && faulty === file)
    report.failFile(file, addRemedy({ ...refusal, type: 'CompileError', assertion: false }, details));
  else if (refusal && !/\/tests?\//i.test(faulty?.slice(root.length) ?? '')) {
    report.send({ type: 'uncompiled', ...refusal });
    return undefined;
  } else for (const one of cases.slice(sent)) sendCase(run, one);
  return { cases, expected: (log.expected ?? 0) - log.warnings };
}

function sendCase({ job, file, report }: FileRun, logged: LoggedTest): void {
  const result = toResult(file, logged, job.details);
  if (result.name && isSelected(result)) report.send(result);
  else if (!result.name && result.error) report.failFile(file, result.error);
}

export function toResult(
  file: string,
  { name, status, error: raised }: LoggedTest,
  details: PhpunitDetails,
): ResultMessage {
  const error = raised && addRemedy(addTestFrame(raised, file, name), details);
  return { type: 'result', file, suite: toSuite(file), name, status, error };
}

/** All the words and paths of their errors. */
export function joinErrors(cases: LoggedTest[]): string {
  return cases
    .flatMap(({ error }) =>
      error ? [error.type, error.message, ...error.frames.map((one) => one.file)] : [],
    )
    .join('\n');
}

/** PHPUnit names no line for these, and they are the test's own doing. */
function addTestFrame(error: RunnerError, file: string, name: string): RunnerError {
  if (error.type !== rejection) return error;
  const at = readFileSync(file, 'utf8')
    .split('\n')
    .findIndex((line) => line.includes(`function ${name}(`));
  return { ...error, frames: [{ file, line: Math.max(at, 0) + 1 }] };
}

function addRemedy(error: RunnerError, details: PhpunitDetails): RunnerError {
  const frames = error.frames.filter(({ file }) => !file.includes('/vendor/'));
  return { ...error, frames, environment: findRemedy(error, details) };
}

/** PHPUnit passes over such a file in a folder, and refuses it by name. */
export function isAbstract(file: string): boolean {
  const text = readFileSync(file, 'latin1');
  return /^\s*(abstract class|trait) /m.test(text) && !/^\s*(final )?class /m.test(text);
}

/** The test that the process died in, or else a failure of the file, as under `failOnWarning`. */
export function findUnloggedFailure(log: Log, { ok, output }: Executed): LoggedTest | undefined {
  const printed = output
    .replace(/##teamcity\[.*/g, '')
    .replace(/^(PHPUnit \d|Runtime:|Configuration:).*/gm, '');
  const { current } = log;
  if (current) {
    const error = current.error ?? parseError(printed, 'The test ended the process.');
    return { ...current, status: 'failed', error };
  }
  if (!failedOutsideTests(log, ok, printed)) return undefined;
  return { name: '', title: '', status: 'failed', error: parseError(printed, 'PHPUnit failed the run.') };
}

function failedOutsideTests({ finished, expected }: Log, ok: boolean, printed: string): boolean {
  if (finished.length < (expected ?? 0) && printed.includes('Fatal error: ')) return true;
  if (ok || finished.some(({ error }) => error)) return false;
  // A file whose tests are all in an excluded group fails only because it is run by itself.
  const isOnlyEmpty = /^No tests executed/m.test(printed) && !/^There (was|were) /m.test(printed);
  return !isOnlyEmpty;
}

function parseError(printed: string, summary: string): RunnerError {
  const from = printed.search(startOfCause);
  const said = from < 0 ? `${summary}\n${printed.trim()}` : printed.slice(from);
  const message = said
    .trim()
    .replace(/\n{3,}/g, '\n\n')
    .slice(0, 3000);
  const frames = Array.from(message.matchAll(place), ([, file = '', line]) => ({ file, line: Number(line) }));
  return { assertion: false, message, frames };
}
