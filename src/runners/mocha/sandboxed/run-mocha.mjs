// Runs mocha's command line, and reads what plugin.cjs made of the run.
import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describeStatus, suspectFiles } from '../../node/sandboxed/report.cjs';
import { runNode } from '../../node/sandboxed/spare-node.mjs';

/**
 * Gives `reports`, by file its `{ results, errors, leftOut }`, and the files that are `postponed`, since another
 * one ended the run before their turn. `died` is set if mocha did not get to its end. With `limitMs`, the run is a
 * second opinion, of whose progress Ghost hears nothing.
 */
export async function runMocha(command, job, limitMs) {
  const unloadable = new Map();
  let run = await start(command, { ...job, skipped: [] }, limitMs);
  // A file that fails inside a `describe` leaves that open around all later files, so mocha starts anew without it.
  while (run.summary?.unloadable.length > 0) {
    for (const { file, error } of run.summary.unloadable) unloadable.set(file, error);
    run = await start(command, { ...job, skipped: [...unloadable.keys()] }, limitMs);
  }
  const { summary, code, output } = run;
  const reports = new Map(summary?.isFinished ? Object.entries(summary.reports) : []);
  const isRed = [...reports.values()].some(
    ({ results, errors }) => errors.length > 0 || results.some(({ error }) => error),
  );
  if (code !== 0 && !isRed && !summary?.failedElsewhere) {
    const error = summary?.lateError ?? describeStatus('mocha', code, output);
    for (const file of suspectFiles([...reports.keys()], error)) reports.get(file).errors.push(error);
  }
  for (const [file, error] of unloadable)
    if (job.files.includes(file)) reports.set(file, { results: [], errors: [error], leftOut: [] });
  return {
    reports,
    postponed: summary?.postponed ?? [],
    hasOtherFiles: summary?.hasOtherFiles,
    died: !summary?.isFinished,
    code,
    output,
  };
}

async function start(command, job, limitMs) {
  const stem = join(dirname(process.env.GHOST_REPORT), randomUUID());
  const summaryPath = `${stem}.summary.json`;
  writeFileSync(`${stem}.job.json`, JSON.stringify({ ...job, summaryPath }));
  const isQuiet = limitMs !== undefined;
  const variables = {
    GHOST_MOCHA_JOB: `${stem}.job.json`,
    ...(isQuiet && { GHOST_REPORT: `${stem}.log`, GHOST_RECORD: '', GHOST_LIVE: '' }),
  };
  const { code, output } = await runNode(command, variables, limitMs);
  const summary = existsSync(summaryPath) ? JSON.parse(readFileSync(summaryPath, 'utf8')) : undefined;
  for (const ending of ['job.json', 'summary.json', 'log']) rmSync(`${stem}.${ending}`, { force: true });
  return { summary, code, output };
}
