/** Opens a runner that brings a runtime of its own, as Bun and Deno do. */

import { join } from 'node:path';
import type { Box } from '../../contracts/sandbox.js';
import { isInside, pathFrom } from '../../languages/paths.js';
import { shipped } from '../../project/shipped.js';
import { processRunner } from '../process/process-runner.js';
import { collects } from './collects.js';
import type { Opened } from './contract.js';
import { isGhostFile } from './existing-tests.js';
import { findRuntime } from './find-runtime.js';
import type { NodePackage } from './package.js';
import type { Runtime, RuntimeToolchain } from './runtime.js';

/** `bun test` and `deno test` also take flags ahead of the subcommand. */
export function testSubcommand(args: string[]): { args: string[] } | undefined {
  const at = args.findIndex((word) => !word.startsWith('-'));
  return args[at] === 'test' ? { args: args.toSpliced(at, 1) } : undefined;
}

export function onRuntime(
  found: NodePackage,
  runtime: Runtime,
): Opened & Pick<RuntimeToolchain, 'runtime' | 'programIn'> {
  const { name } = runtime;
  const { project, setup, dir } = found;
  const program = findRuntime(project, dir, name);
  const isOwn = isInside(project.root, program);
  const programIn = (box: Box) => (isOwn ? join(box.root, pathFrom(project.root, program)) : program);
  const environment = () => ({ ...runtime.environment, ...setup.invocation?.env, NO_COLOR: '1' });
  return {
    runtime,
    programIn,
    interpreter: program,
    description: `${name} test, with ${isOwn ? pathFrom(project.root, program) : program}`,
    readable: [...(isOwn ? [] : [program]), ...runtime.readable],
    startsCold: true,
    environment,
    runner: processRunner({
      name,
      singleTests: true,
      collects: (file) => collects(found, file),
      command(box, files, report) {
        const paths = files.map((file) => join(box.root, file));
        const settings = {
          name,
          program: programIn(box),
          args: runtime.testArguments(box),
          checkArguments: runtime.checkArguments,
          ghostFiles: paths.filter(isGhostFile),
        };
        return {
          file: process.execPath,
          args: [shipped('runners/node/sandboxed/run-runtime.mjs'), JSON.stringify(settings), ...paths],
          cwd: join(box.root, setup.home),
          env: { ...environment(), GHOST_REPORT: report },
        };
      },
    }),
  };
}
