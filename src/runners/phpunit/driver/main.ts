import { drive } from '../../driver/job.js';
import { runFile } from './run-file.js';
import type { Strictness } from './teamcity.js';

export interface Details {
  php: string;
  /** A project path, or an absolute one. */
  phpunit: string;
  /** A project path. */
  vendor?: string;
  hasBootstrap: boolean;
  hasDotenv: boolean;
  ownNamespaces: string[];
  strict: Strictness;
}

// PHPUnit 9 takes one file at a time, and a fatal error ends a process.
await drive<Details>(async (job, files, report) => {
  for (const file of files) if (!(await runFile(job, file, report))) return;
});
