// Starts mocha and has the last word on each file, since only a parent sees the status with which mocha ends.
import { existsSync } from 'node:fs';
import { failFile, send } from '../../node/sandboxed/report.cjs';
import { exitAsCrashed, withHeartbeat } from '../../node/sandboxed/run-process.mjs';
import { runMocha } from './run-mocha.mjs';

/** How much longer than the first run a second opinion may take. */
const graceMs = 10_000;

export async function runFiles({ installed, commands, ghostFiles, forced }, given) {
  const files = given.filter(existsSync);
  const reports = new Map();
  const postponed = new Set();
  for (const [index, command] of commands.entries()) {
    // Ghost's trials and its earlier files run even where mocha would not collect them.
    const extra =
      index === commands.length - 1
        ? forced.filter((file) => files.includes(file) && !reports.has(file))
        : [];
    const run = await runCommand(command, { installed, files, extra }, ghostFiles);
    for (const [file, report] of run.reports) {
      addReport(reports, file, report);
      send('pause', { file });
    }
    for (const file of run.postponed) postponed.add(file);
  }
  for (const [file, report] of reports) if (!postponed.has(file)) sendReport(file, report);
  // Ghost starts the runner again for the files that have no report.
  if (postponed.size === 0) send('end');
}

async function runCommand(command, job, ghostFiles) {
  const began = performance.now();
  const first = await runMocha(command, { ...job, scope: 'narrow' });
  if (first.died) {
    for (const [file, report] of first.reports) sendReport(file, report);
    await exitAsCrashed(first.code, first.output);
  }
  const suspects = [...first.reports].filter(
    ([file, report]) => countFailures(report) > 0 && !ghostFiles.includes(file),
  );
  if (suspects.length === 0 || !first.hasOtherFiles) return first;

  const limitMs = 2 * (performance.now() - began) + graceMs;
  const second = await runAmongOthers(command, job, limitMs);
  for (const [file, report] of suspects) {
    const other = second?.reports.get(file);
    if (
      other &&
      other.leftOut.length <= report.leftOut.length &&
      countFailures(other) < countFailures(report)
    )
      first.reports.set(file, other);
  }
  return first;
}

/** A file may lean on what another one loads or does, so its failure counts only if it fails among them too. */
async function runAmongOthers(command, job, limitMs) {
  for (const scope of ['run-earlier', 'load-all']) {
    const run = await withHeartbeat(runMocha(command, { ...job, scope }, limitMs));
    if (!run.died) return run;
  }
  return undefined;
}

function countFailures({ results, errors }) {
  return errors.length + results.filter(({ status }) => status === 'failed').length;
}

function countPasses({ results }) {
  return results.filter(({ status }) => status === 'passed').length;
}

/** Of two commands that run one file, the one with more failures is heard, or else the one that ran more. */
function addReport(reports, file, report) {
  const earlier = reports.get(file) ?? report;
  const lead = countFailures(report) - countFailures(earlier) || countPasses(report) - countPasses(earlier);
  if (lead >= 0) reports.set(file, report);
}

function sendReport(file, { results, errors, leftOut }) {
  for (const result of results) send('result', { file, ...result });
  for (const error of errors) failFile(file, error);
  for (const part of leftOut) send('left-out', { file, ...part });
  send('done', { file });
}
