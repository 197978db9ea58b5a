// In the sandbox: runs PHPUnit on each file.

import { drive } from '../../driver/job.js';
import { type PhpunitDetails, phpunitArguments } from './arguments.js';
import { runFile } from './run-file.js';

// PHPUnit 9 takes one file at a time, and a fatal error ends a process.
await drive<PhpunitDetails>(async (job, files, report) => {
  const args = await phpunitArguments(job);
  for (const file of files) if (!(await runFile(job, args, file, report))) return;
});
