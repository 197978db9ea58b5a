// Opens a runner that brings a runtime of its own, as Bun and Deno do.

import { join } from 'node:path';
import type { Box } from '../../contracts/sandbox.js';
import { isInside, relativePath } from '../../languages/paths.js';
import { shipped } from '../../project/shipped.js';
import { processRunner } from '../process/process-runner.js';
import { showPath } from '../programs.js';
import { collects } from './collection.js';
import type { NodePackage, OpenedRunner } from './contract.js';
import { isGhostFile } from './existing-tests.js';
import { findRuntime, type RuntimeInstaller } from './find-runtime.js';

/** How to start Bun or Deno for one package. Each list of arguments is for a start in `home`. */
export interface Runtime {
  name: string;
  installer: RuntimeInstaller;
  /** Starts the worker, where the runtime cannot read and write bare descriptors. */
  workerLauncher?: string[];
  home: string;
  /** Outside the project, and beside the program. */
  readable: string[];
  environment: Record<string, string>;
  /** The report's path and the test file come after these. */
  testArguments(box: Box): string[];
  /** Runs a module of Ghost's, for which imports resolve as they do for the project's tests. */
  scriptArguments(script: string): string[];
  /** Checks the types of the files that follow, where the test command does. */
  checkArguments?: string[];
}

export interface OpenedRuntime extends OpenedRunner {
  runtime: Runtime;
  /** The interpreter, as a box sees it. */
  locateProgram(box: Box): string;
}

export function hasRuntime(opened: OpenedRunner): opened is OpenedRuntime {
  return 'runtime' in opened;
}

/** `bun test` and `deno test` also take flags ahead of the subcommand. */
export function testSubcommand(args: string[]): { args: string[] } | undefined {
  const at = args.findIndex((word) => !word.startsWith('-'));
  return args[at] === 'test' ? { args: args.toSpliced(at, 1) } : undefined;
}

export function onRuntime(found: NodePackage, runtime: Runtime): OpenedRuntime {
  const { name } = runtime;
  const { project, setup, dir } = found;
  const program = findRuntime(project, dir, runtime);
  const isOwn = isInside(project.root, program);
  const locateProgram = (box: Box) => (isOwn ? join(box.root, relativePath(project.root, program)) : program);
  const environment = () => ({ ...runtime.environment, ...setup.invocation?.env, NO_COLOR: '1' });
  return {
    runtime,
    locateProgram,
    interpreter: program,
    description: `${name} test, with ${showPath(project.root, program)}`,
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
          program: locateProgram(box),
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
