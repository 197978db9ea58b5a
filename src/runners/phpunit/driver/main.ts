// In the sandbox: runs PHPUnit on each file.
import { drive } from '../../driver/job.js';
import { phpunitArguments } from './arguments.js';
import { runFile } from './run-file.js';
import type { Strictness } from './teamcity.js';

export interface PhpunitDetails {
  php: string;
  /** A project path, or an absolute one. */
  phpunit: string;
  /** A project path. */
  vendor?: string;
  hasBootstrap: boolean;
  hasDotenv: boolean;
  ownNamespaces: string[];
  strict: Strictness;
  /** The kinds of PHP's own complaints that the configuration fails a run for, such as `Notice`. */
  failsOn: string[];
}

// PHPUnit 9 takes one file at a time, and a fatal error ends a process.
await drive<PhpunitDetails>(async (job, files, report) => {
  const args = await phpunitArguments(job);
  for (const file of files) if (!(await runFile(job, args, file, report))) return;
});
