import { dirname } from 'node:path';
import { isTrial } from '../../../project/ghost-files.js';
import { groupBy } from '../../../project/group-by.js';
import { drive, type Report } from '../../driver/job.js';
import { build } from './build.js';
import { runFile } from './run-file.js';

export interface Details {
  go: string;
}

await drive<Details>(async ({ details }, files, report) => {
  for (const group of groupBy(files, (file) => `${dirname(file)}\0${isTrial(file)}`).values())
    if (!(await runTogether(details.go, group, report))) return;
});

/** False if the source does not compile. */
async function runTogether(go: string, files: string[], report: Report): Promise<boolean> {
  const built = await report.building(() => build(go, files));
  if (built.status === 'uncompiled') {
    report.send({ type: 'uncompiled', ...built.errors });
    return false;
  }
  for (const file of files) {
    const error = built.refused.get(file);
    // Trials are never in the package together, so a name that two of them declare is no fault of either.
    if (error?.message.includes('redeclared') && isTrial(file) && files.length > 1)
      await runTogether(go, [file], report);
    else if (error) report.refuse(file, error);
    else await runFile(built.binary, file, report);
  }
  return true;
}
