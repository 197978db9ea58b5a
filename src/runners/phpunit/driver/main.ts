// In the sandbox: runs files of tests under PHPUnit.
import { isTrial } from '../../../project/ghost-files.js';
import { type DriverJob, type DriverReport, prepareAndDrive, selectedTests } from '../../driver/job.js';
import { type Sharing, shareProcess } from '../../driver/shared-process.js';
import { type PhpunitDetails, phpunitArguments } from './arguments.js';
import { isAbstract, runFile } from './run-file.js';
import { runTogether } from './run-together.js';

await prepareAndDrive<PhpunitDetails>(async (ahead) => {
  const args = await phpunitArguments(ahead);
  return (job, files, report) => runFiles(job, args, files, report);
});

async function runFiles(
  job: DriverJob<PhpunitDetails>,
  args: string[],
  files: string[],
  report: DriverReport,
): Promise<void> {
  let compiles = true;
  const sharing: Sharing = {
    limitSeconds: job.details.limitSeconds,
    runTogether: (some, progress) => runTogether(job, args, some, progress),
    async runAlone(file) {
      if (compiles) compiles = await runFile({ job, file, report }, args);
    },
  };
  const together = files.filter(canShare);
  await shareProcess(together, sharing, report);
  for (const file of files) if (!together.includes(file)) await sharing.runAlone(file);
}

/** A filter goes by the names of classes, which two files can share. */
function canShare(file: string): boolean {
  return !isTrial(file) && !selectedTests(file) && !isAbstract(file);
}
