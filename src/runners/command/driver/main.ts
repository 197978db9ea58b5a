/** In the sandbox: runs the command, and reports its tests from JUnit XML, else from TAP, else by its exit status. */
import { readFileSync, rmSync } from 'node:fs';
import { delimiter } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { decode } from '../../../project/decode.js';
import { errorMessage } from '../../../project/error.js';
import { execute } from '../../driver/execute.js';
import { type DriverReport, drive } from '../../driver/job.js';
import type { RunnerError } from '../../process/runner-message.js';
import type { OwnCommand } from '../detect.js';
import { parseFrames, type ReportedTest } from './case.js';
import { readJUnit } from './junit.js';
import { type Ended, runScript } from './run-script.js';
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

await drive<CommandDetails>(async ({ details }, [file = ''], report) => {
  report.send({ type: 'start', file });
  await report.building(() => runCommand(details, file, report));
  report.send({ type: 'done', file });
});

async function runCommand(details: CommandDetails, file: string, report: DriverReport): Promise<void> {
  process.env.PATH = [details.searchPath, process.env.PATH].filter(Boolean).join(delimiter);
  // One that the person's last run left would speak for a command that wrote none.
  for (const path of await reportFiles(details)) rmSync(path, { force: true });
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
  if (ended.code !== 0 && !isExplained)
    report.send({ type: 'file-failed', file, error: describeExit(details, ended) });
  else if (cases.length === 0)
    report.send({ type: 'result', file, suite: [], name: details.title, status: 'passed' });
}

async function readTests(details: CommandDetails, { code, stdout }: Ended): Promise<ReportedTest[]> {
  if (!details.report) return readTap(stdout);
  const paths = await reportFiles(details);
  if (paths.length === 0 && code === 0)
    throw new Error(
      `It wrote no ${details.report}.\nCorrect \`report\` under [tests] in ghost.toml, or remove it.`,
    );
  return paths.flatMap((path) => readJUnit(decode(readFileSync(path))?.text ?? '', path));
}

/** The shell expands the pattern. It gets it as an argument, so nothing else in it takes effect. */
async function reportFiles({ report }: CommandDetails): Promise<string[]> {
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
