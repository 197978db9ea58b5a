// Makes a `Runner` of a driver: a program of Ghost's that, in the sandbox, builds and runs test files with their own tools.
import { join } from 'node:path';
import type { Runner } from '../../contracts/runner.js';
import type { Box, Command } from '../../contracts/sandbox.js';
import { ghostRoot, shipped } from '../../project/shipped.js';
import { processRunner, type RunnerProgram } from '../process/process-runner.js';
import { type DriverJob, waitFlag } from './job.js';

interface Driver<Details extends object>
  extends Pick<RunnerProgram, 'name' | 'collects' | 'singleTests' | 'singleUse'> {
  /** Under src/. It calls `drive`, and may import only Node's and Ghost's own modules. */
  script: string;
  /** The project path where it starts. */
  dir: string;
  /** What it must know that only Ghost can find out. */
  details(box: Box): Details;
  environment(box: Box): Record<string, string>;
}

/** What the sandbox must show for a driver to load. */
export const driverFiles: string[] = [shipped(''), join(ghostRoot, 'package.json')];

export function driverRunner<Details extends object>({
  script,
  dir,
  details,
  environment,
  ...program
}: Driver<Details>): Runner {
  const start = (box: Box, report: string, args: string[]): Command => {
    const job: DriverJob<Details> = {
      root: box.root,
      folder: join(box.root, dir),
      cache: box.cache ?? box.scratch,
      report,
      details: details(box),
    };
    return {
      file: process.execPath,
      args: [shipped(script), JSON.stringify(job), ...args],
      cwd: job.folder,
      env: environment(box),
    };
  };
  const startAhead = (box: Box, report: string): Command => {
    const command = start(box, report, [waitFlag]);
    // The package's folder may be replaced while it waits.
    return program.singleUse?.readsAhead ? command : { ...command, cwd: box.root };
  };
  return processRunner({
    ...program,
    command(box, files, report) {
      const paths = files.map((file) => join(box.root, file));
      return start(box, report, paths);
    },
    warmCommand: program.singleUse && startAhead,
    warmDetails: details,
  });
}
