// Makes a `Runner` of a driver: a program of Ghost's that, in the sandbox, builds and runs test files with their own tools.
import { join } from 'node:path';
import type { Runner } from '../../contracts/runner.js';
import type { Box } from '../../contracts/sandbox.js';
import { ghostRoot, shipped } from '../../project/shipped.js';
import { processRunner, type RunnerProgram } from '../process/process-runner.js';
import type { DriverJob } from './job.js';

interface Driver<Details> extends Pick<RunnerProgram, 'name' | 'collects' | 'singleTests'> {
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

export function driverRunner<Details>({
  script,
  dir,
  details,
  environment,
  ...program
}: Driver<Details>): Runner {
  return processRunner({
    ...program,
    command(box, files, report) {
      const job: DriverJob<Details> = {
        root: box.root,
        cache: box.cache ?? box.scratch,
        report,
        details: details(box),
      };
      const args = [shipped(script), JSON.stringify(job), ...files.map((file) => join(box.root, file))];
      return { file: process.execPath, args, cwd: join(box.root, dir), env: environment(box) };
    },
  });
}
