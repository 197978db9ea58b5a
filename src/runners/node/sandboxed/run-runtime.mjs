// Usage: run-runtime.mjs SETTINGS FILE...
// Neither Bun nor Deno takes a reporter of ours. What they print tells how far a file has got, and their JUnit
// report has the last word. Each file gets a process, since one that does not load ends Deno's whole run.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describeStatus, failFile, send } from './report.cjs';
import { exitAsCrashed, runEachFile, runProcess, withHeartbeat } from './run-process.mjs';
import { findMissing, isSelected, readSelection } from './selection.cjs';

const [settings, ...files] = process.argv.slice(2);
const { name, program, args, checkArguments, ghostFiles } = JSON.parse(settings);
const runtime = await import(`../../${name}/sandboxed/output.mjs`);
const selection = readSelection();
const checkLimitMs = 120_000;

if (name === 'bun' && process.env.GHOST_AS_COMMAND) await runTogether();
await runEachFile(files, runSelected);

/** `bun test` runs all files in one process, where a mock or a changed module outlasts its file. */
async function runTogether() {
  const report = join(dirname(process.env.GHOST_REPORT), `${crypto.randomUUID()}.xml`);
  const [first, ...others] = files.filter(existsSync);
  if (!first) return;
  const words = [...args, ...runtime.fileArguments(first, report), ...others];
  const { code, output } = await withHeartbeat(runProcess(program, words, { limitMs: checkLimitMs }));
  if (code === 0 || runtime.excuses?.(output)) return;
  const message = `bun ends with status ${code} when the files run together.`;
  for (const file of files.filter((one) => !ghostFiles.includes(one)))
    failFile(file, { assertion: false, message, frames: [] });
}

async function runSelected(file) {
  const wanted = selection[file];
  let verdict = await runFile(file, wanted ? runtime.filterArguments(wanted) : []);
  // A test may be gone, or the runtime may spell its title in another way.
  if (findMissing(wanted, verdict.results).length > 0) verdict = await runFile(file, []);
  for (const result of verdict.results) {
    const wasAsked =
      result.status !== 'skipped' || isSelected(selection, file, [...result.suite, result.name]);
    if (wasAsked) send('result', { file, ...result });
  }
  const isRed = verdict.results.some(({ status }) => status === 'failed');
  const error = verdict.error ?? (isRed ? undefined : await findOtherFailure(file, verdict));
  if (error) failFile(file, error);
  send('done', { file });
}

async function runFile(file, filter) {
  send('start', { file });
  const report = join(dirname(process.env.GHOST_REPORT), `${process.pid}-${crypto.randomUUID()}.xml`);
  let began = false;
  // Deno names a test before it runs, and ends the line afterwards.
  const onLine = runtime.follower((type, fields) => {
    began = true;
    send(type, { file, ...fields });
  });
  const run = await runProcess(program, [...args, ...filter, ...runtime.fileArguments(file, report)], {
    onLine,
  });
  const verdict = runtime.conclude({
    ...run,
    began,
    xml: existsSync(report) ? readFileSync(report, 'utf8') : '',
  });
  if (verdict?.broken) send('broken', { message: verdict.broken });
  if (!verdict?.results) await exitAsCrashed(run.code, runtime.lastWords(run.output));
  return { ...verdict, ...run };
}

/** What fails the project's own command although every test passed. */
async function findOtherFailure(file, { code, output }) {
  if (code !== 0 && !runtime.excuses?.(output)) return describeStatus(name, code, output);
  // Ghost's own files hold probes while they are tried, and are checked before they are written.
  if (!checkArguments || ghostFiles.includes(file) || process.env.GHOST_MUTANT) return undefined;
  const check = await withHeartbeat(
    runProcess(program, [...checkArguments, file], { limitMs: checkLimitMs }),
  );
  return runtime.readTypeError(check.output);
}
