/** In the sandbox: runs the command, and reports its tests from JUnit XML, else from TAP, else by its exit status. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { delimiter } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { decode } from '../../../project/decode.js';
import { errorMessage } from '../../../project/error.js';
import { execute, killGroup } from '../../driver/execute.js';
import { type DriverReport, drive } from '../../driver/job.js';
import type { RunnerError } from '../../process/runner-message.js';
import type { OwnCommand } from '../detect.js';
import { parseFrames, type ReportedTest } from './case.js';
import { readJUnit } from './junit.js';
import { isCutShort, readTap } from './tap.js';

export interface CommandDetails extends OwnCommand {
  /** Goes before the sandbox's own PATH. */
  searchPath: string;
  /** It counts as hung after printing nothing for this long. */
  silenceMs: number;
}

/** What a shell answers for a program that it cannot find or start. */
const notStarted = [126, 127];
/** make ends with 2 whatever went wrong, and prints `make: *** [Makefile:2: test] Error 127`. */
const notStartedByMake = /^g?make\S*: \*\*\* .* Error 12[67]$/;

interface Ended {
  code: number;
  hung: boolean;
  stdout: string;
  /** The end of both streams. */
  output: string;
}

const tickMs = 250;
const keptOutput = 100_000;
const maxStdout = 50_000_000;
/** A process that left the group may hold the pipes open. */
const drainMs = 1000;

await drive<CommandDetails>(async ({ details }, [file = ''], report) => {
  report.send({ type: 'start', file });
  await report.building(() => runCommand(details, file, report));
  report.send({ type: 'done', file });
});

async function runCommand(details: CommandDetails, file: string, report: DriverReport): Promise<void> {
  process.env.PATH = [details.searchPath, process.env.PATH].filter(Boolean).join(delimiter);
  // One that the person's last run left would speak for a command that wrote none.
  for (const path of await listReportFiles(details)) rmSync(path, { force: true });
  const ended = await runScript(details.script, details.silenceMs);
  let cases: ReportedTest[];
  try {
    cases = await readTests(details, ended);
  } catch (error) {
    report.send({ type: 'broken', message: errorMessage(error) });
    return;
  }
  for (const one of cases) report.send({ type: 'result', file, ...one });
  // A test that has always failed must not speak for a crash that came after it.
  const isWhole = !ended.hung && (Boolean(details.report) || !isCutShort(ended.stdout));
  const isExplained = isWhole && cases.some(({ status }) => status === 'failed');
  if (ended.code !== 0 && !isExplained) report.failFile(file, describeExit(details, ended));
  else if (cases.length === 0)
    report.send({ type: 'result', file, suite: [], name: details.title, status: 'passed' });
}

async function readTests(details: CommandDetails, { code, stdout }: Ended): Promise<ReportedTest[]> {
  if (!details.report) return readTap(stdout);
  const paths = await listReportFiles(details);
  if (paths.length === 0 && code === 0)
    throw new Error(
      `It wrote no ${details.report}.\nCorrect \`report\` under [tests] in ghost.toml, or remove it.`,
    );
  return paths.flatMap((path) => readJUnit(decode(readFileSync(path))?.text ?? '', path));
}

/** The shell expands the pattern. It gets it as an argument, so nothing else in it takes effect. */
async function listReportFiles({ report }: CommandDetails): Promise<string[]> {
  if (!report) return [];
  const list = 'IFS=; for path in $1; do if [ -f "$path" ]; then printf "%s\\n" "$path"; fi; done';
  const { output } = await execute('/bin/sh', ['-c', list, 'sh', report]);
  return output.split('\n').filter(Boolean);
}

function describeExit({ title, silenceMs }: CommandDetails, { code, hung, output }: Ended): RunnerError {
  const lines = stripVTControlCharacters(output).split('\n');
  const printed = lines.filter((line) => line.trim() && !/^\s+at /.test(line)).slice(-20);
  if (hung) {
    const message = `\`${title}\` printed nothing for ${silenceMs / 1000} s.`;
    return { assertion: false, timeout: true, message, frames: [] };
  }
  const error = {
    assertion: false,
    message: [...fromFirstComplaint(printed), `\`${title}\` ended with status ${code}.`].join('\n'),
    frames: parseFrames(lines.join('\n')),
  };
  const said = printed.findIndex((line) => notStartedByMake.test(line));
  if (!notStarted.includes(code) && said < 0) return error;
  const reason = printed.at(said > 0 ? said - 1 : -1);
  const remedy = 'Install what it names, or show the sandbox its folder with GHOST_SANDBOX_READ.';
  return { ...error, environment: `\`${title}\` could not start: ${reason}\n${remedy}` };
}

/** A finding has room for only the first few lines. */
function fromFirstComplaint(lines: string[]): string[] {
  const first = lines.findIndex((line) => /error|fail|assert|expected/i.test(line));
  return lines.slice(Math.max(first, 0));
}

/** Runs a shell script, and ends it with its children once it has been silent for too long. */
async function runScript(script: string, silenceMs: number): Promise<Ended> {
  const child = spawn('/bin/sh', ['-c', script], { stdio: ['ignore', 'pipe', 'pipe'], detached: true });
  const ended: Ended = { code: 0, hung: false, stdout: '', output: '' };
  // Counted in ticks, so that a laptop's sleep is no hang.
  let silentMs = 0;
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text: string) => {
      silentMs = 0;
      ended.output = (ended.output + text).slice(-keptOutput);
      if (stream === child.stdout && ended.stdout.length < maxStdout) ended.stdout += text;
    });
  }
  const timer = setInterval(() => {
    silentMs += tickMs;
    if (silentMs < silenceMs) return;
    ended.hung = true;
    killGroup(child);
  }, tickMs);
  child.on('exit', () => {
    clearInterval(timer);
    killGroup(child);
    setTimeout(() => {
      child.stdout.destroy();
      child.stderr.destroy();
    }, drainMs).unref();
  });
  const [code] = await once(child, 'close');
  return { ...ended, code: code ?? 1 };
}
