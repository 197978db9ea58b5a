// Runs several files of tests in one PHPUnit process.
import { mkdtempSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestId } from '../../../contracts/results.js';
import { execute } from '../../driver/execute.js';
import type { DriverJob } from '../../driver/job.js';
import type { ResultMessage, SharedOutcome, SharedProgress } from '../../driver/shared-process.js';
import type { PhpunitDetails } from './arguments.js';
import { findCompileError } from './errors.js';
import { findUnloggedFailure, joinErrors, toResult, toSuite } from './run-file.js';
import { Log } from './teamcity.js';

export async function runTogether(
  { root, details }: DriverJob<PhpunitDetails>,
  args: string[],
  files: string[],
  progress: SharedProgress,
): Promise<SharedOutcome> {
  const results: ResultMessage[] = [];
  let running: TestId | undefined;
  const log: Log = new Log(
    (name) => {
      const file = log.classFile;
      running = name && files.includes(file) ? { file, suite: toSuite(file), name } : undefined;
      if (running) progress.start(running);
    },
    details.strict,
    (logged) => {
      if (!running) return;
      const result = toResult(running.file, logged, details);
      results.push(result);
      progress.stop(running, result);
    },
  );
  const executed = await execute(details.php, [...args, linkFiles(files)], {
    onLine: (line) => log.read(line),
    signal: progress.signal,
  });

  if (!running && results.length === 0) return { status: 'unclear' };
  const file = running?.file ?? files[0] ?? '';
  const error = findUnloggedFailure(log, executed)?.error;
  if (error) return { status: 'failed', file, error };
  // As after `stopOnFailure`, or where a class failed or was skipped as a whole.
  if (results.length !== log.expected) return { status: 'unclear' };
  if (await findCompileError(details.php, root, joinErrors(log.finished), file)) return { status: 'unclear' };
  // PHPUnit's own are 1 for a failure and 2 for an error.
  const hasOtherStatus = ![0, 1, 2].includes(executed.code ?? -1);
  const isStrict = Boolean(details.strict.risky) || details.failsOn.length > 0;
  return { status: 'complete', results, mayHideFailure: isStrict || hasOtherStatus };
}

/** PHPUnit 9 takes one file or one folder. It follows links, and then knows each file by its real path. */
function linkFiles(files: string[]): string {
  const folder = mkdtempSync(join(tmpdir(), 'phpunit-'));
  for (const [index, file] of files.entries()) symlinkSync(file, join(folder, `${index}Test.php`));
  return folder;
}
