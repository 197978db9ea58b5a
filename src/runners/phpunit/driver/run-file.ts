import { readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import type { RunnerError } from '../../../run/runner-message.js';
import { type Executed, execute } from '../../driver/execute.js';
import type { Job, Report } from '../../driver/job.js';
import { compileError } from './compile-errors.js';
import type { Details } from './main.js';
import { remedyFor } from './remedies.js';
import { type Case, Log, rejection } from './teamcity.js';

/** False if the source does not compile. */
export async function runFile(job: Job<Details>, file: string, report: Report): Promise<boolean> {
  const { root, details } = job;
  const suite = [basename(file, '.php')];
  const ran = new Set<string>();
  const send = ({ name, status, error }: Case) =>
    report.send({
      type: 'result',
      file,
      name,
      suite: name ? suite : [],
      status,
      error: error && explained(placed(error, file, name), details),
    });
  report.send({ type: 'start', file });
  // After a fatal error, or under `stopOnFailure`, the other tests get another process.
  for (let more = !isAbstract(file); more; ) {
    let sent = 0;
    const log = new Log((name) => {
      // What has ended is not lost if the next test hangs.
      for (; sent < log.finished.length; sent++) send(log.finished[sent] as Case);
      report.send({ type: 'start', file, name, suite });
    }, details.strict);
    const run = await execute(details.php, argumentsFor(job, file, ran), {
      onLine: (line) => log.read(line),
    });
    const death = deathOf(log, run);
    const cases = [...log.finished, ...(death ? [death] : [])];
    const said = cases.flatMap(({ error }) =>
      error ? [error.type, error.message, ...error.frames.map((one) => one.file)] : [],
    );
    const refusal = await compileError(details.php, root, said.join('\n'), file);
    const faulty = refusal?.frames[0]?.file;
    if (refusal && faulty === file)
      send({
        name: '',
        title: '',
        status: 'failed',
        error: { ...refusal, type: 'CompileError', assertion: false },
      });
    else if (refusal && !/\/tests?\//i.test(faulty?.slice(root.length) ?? '')) {
      report.send({ type: 'uncompiled', ...refusal });
      return false;
    } else cases.slice(sent).forEach(send);
    const fresh = cases.filter(({ name }) => name && !ran.has(name));
    for (const { name } of fresh) ran.add(name);
    more = fresh.length > 0 && cases.length < (log.expected ?? 0) && cases.some(({ error }) => error);
  }
  report.send({ type: 'done', file });
  return true;
}

function argumentsFor({ root, details }: Job<Details>, file: string, ran: Set<string>): string[] {
  const { phpunit, vendor, hasBootstrap } = details;
  return [
    ...['display_errors=stderr', 'log_errors=0', 'opcache.enable_cli=0'].flatMap((setting) => [
      '-d',
      setting,
    ]),
    resolve(root, phpunit),
    ...['--log-teamcity', 'php://stdout', '--colors=never', '--no-coverage', '--do-not-cache-result'],
    ...(vendor && !hasBootstrap ? ['--bootstrap', join(root, vendor, 'autoload.php')] : []),
    ...(ran.size > 0 ? ['--filter', `/^(?![^:]*::(?:${[...ran].join('|')})(?: |$))/`] : []),
    file,
  ];
}

/** The test, or else the file, that the process did not get through. */
function deathOf({ current, finished, expected }: Log, { ok, output }: Executed): Case | undefined {
  const printed = output
    .replace(/##teamcity\[.*/g, '')
    .replace(/^(PHPUnit \d|Runtime:|Configuration:).*/gm, '');
  const isUnexplained =
    !finished.some(({ error }) => error) && /^There (was|were) \d+ PHPUnit errors?:/m.test(printed);
  const neverBegan = !ok && expected === undefined && !/^No tests executed/m.test(printed);
  const diedBetween = finished.length < (expected ?? 0) && /Fatal error: /.test(printed);
  if (!current && !isUnexplained && !neverBegan && !diedBetween) return undefined;
  const from = Math.max(0, printed.search(/(Fatal|Parse) error: |^Message: |^There (was|were) /m));
  const message = printed.slice(from).trim().slice(0, 3000) || 'The test ended the process.';
  const frames = Array.from(
    message.matchAll(/(?:^|in |: +|#\d+ )(\/.*?\.php)(?::|\(| on line )(\d+)/gm),
    ([, file = '', line]) => ({
      file,
      line: Number(line),
    }),
  );
  return {
    name: '',
    title: '',
    ...current,
    status: 'failed',
    error: current?.error ?? { assertion: false, message, frames },
  };
}

/** PHPUnit names no line for these, and they are the test's own doing. */
function placed(error: RunnerError, file: string, name: string): RunnerError {
  if (error.type !== rejection) return error;
  const at = readFileSync(file, 'utf8')
    .split('\n')
    .findIndex((line) => line.includes(`function ${name}(`));
  return { ...error, frames: [{ file, line: Math.max(at, 0) + 1 }] };
}

function explained(error: RunnerError, details: Details): RunnerError {
  const frames = error.frames.filter(({ file }) => !file.includes('/vendor/'));
  return { ...error, frames, environment: remedyFor(error, details) };
}

/** PHPUnit passes over such a file in a folder, and refuses it by name. */
function isAbstract(file: string): boolean {
  const text = readFileSync(file, 'latin1');
  return /^\s*(abstract class|trait) /m.test(text) && !/^\s*(final )?class /m.test(text);
}
