/** Builds and runs Go test files, package by package. */

import { dirname } from 'node:path';
import { groupBy } from '../../../project/collections.js';
import { isTrial, mayBeGhosts } from '../../../project/ghost-files.js';
import type { CompileError } from '../../driver/job.js';
import { type DriverReport, drive, selectedTests } from '../../driver/job.js';
import { build, type Go, toVetFailure, vetUntestedImports } from './build.js';
import { runFile } from './run-file.js';
import { type GoDetails, groupByTags } from './tags.js';

await drive<GoDetails>(async ({ details }, files, report) => {
  for (const inPackage of groupBy(files, (file) => `${dirname(file)}\0${isTrial(file)}`).values()) {
    const groups = await report.building(() => groupByTags(details, inPackage, report));
    for (const [tags, group] of groups)
      if (!(await runTogether({ program: details.go, tags, vet: details.vet }, group, report))) return;
  }
});

/** False if the source does not compile. */
async function runTogether(go: Go, files: string[], report: DriverReport): Promise<boolean> {
  // Vet speaks of whole files, and a trial answers only for itself.
  const whole = files.filter((file) => !isTrial(file) && !selectedTests(file));
  const [built, inImports] = await report.building(() =>
    Promise.all([build(go, files), whole[0] ? vetUntestedImports(go, dirname(whole[0])) : []]),
  );
  if (built.status === 'uncompiled') {
    report.send({ type: 'uncompiled', ...built.errors });
    return false;
  }
  if (built.binary) reportVet([...built.vetComplaints, ...inImports], whole, report);
  for (const file of files) {
    const error = built.refused.get(file);
    // Trials are never in the package together, so a name that two of them declare is no fault of either.
    if (error?.message.includes('redeclared') && isTrial(file) && files.length > 1)
      await runTogether(go, [file], report);
    else if (error) report.refuse(file, error);
    else {
      report.send({ type: 'start', file });
      if (built.binary) await runFile(built.binary, file, report);
      report.send({ type: 'done', file });
    }
  }
  return true;
}

/** Once for the package: in the file that is at fault, or else in one of the person's. */
function reportVet(complaints: CompileError[], files: string[], report: DriverReport): void {
  const error = toVetFailure(complaints);
  const atFault = files.find((one) => complaints.some(({ file }) => file === one));
  const file = atFault ?? files.find((one) => !mayBeGhosts(one)) ?? files[0];
  if (error && file) report.failFile(file, error);
}
