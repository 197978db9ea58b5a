// The worker as a test of a runner on Node: the test file, and the command that runs it.
import { readFileSync } from 'node:fs';
import type { WorkerInRunner } from '../../../contracts/runner.js';
import type { Box, Command } from '../../../contracts/sandbox.js';
import type { Placement } from '../../../contracts/test-syntax.js';
import { trialTestFile } from '../../../project/ghost-files.js';
import { shipped } from '../../../project/shipped.js';
import { workerSettings } from '../../worker/protocol.js';

/** What a runner puts into worker-test.js.txt. */
export interface WorkerTest {
  /** The expression that declares a test, unless the dialect names one. */
  declare: string;
  /** A line that brings it into scope. */
  imported?: string;
  /** Its `require` passes over the runner's aliases and transforms. */
  onlyImports?: boolean;
}

/** How Node says that a global or a module is missing, and the bare worker that it lacks a compiler. */
const lacksSetUp =
  /\bis not defined$|^Cannot find (module|package) |^Unknown file extension |framework's compiler/;

/** `runFile` starts the runner on one test file. */
export function buildWorkerInRunner(
  test: WorkerTest,
  placement: Placement,
  isStrict: boolean,
  runFile: (box: Box, file: string) => Command,
): WorkerInRunner {
  const file = trialTestFile(placement.testFile, 0);
  return {
    get layer() {
      return new Map([[file, writeWorkerTest(test, placement)]]);
    },
    command(box) {
      const { file: program, args, cwd, env } = runFile(box, file);
      const settings = JSON.stringify({ ...workerSettings(box, placement), isStrict });
      return {
        // The runner starts the test in a further process, which inherits no descriptors.
        file: '/bin/sh',
        args: [shipped('runners/node/worker/through-pipes.sh'), program, ...args],
        cwd,
        env: { ...env, GHOST_WORKER: settings },
      };
    },
    mayMend: ({ message }) => lacksSetUp.test(message),
  };
}

function writeWorkerTest(
  { declare, imported = '', onlyImports }: WorkerTest,
  { dialect }: Placement,
): string {
  const importName = 'import(/* @vite-ignore */ name)';
  const parts: Record<string, string> = {
    $IMPORT: imported,
    $TEST: imported ? declare : (dialect.testFunction ?? declare),
    $HOST: JSON.stringify(shipped('runners/node/in-runner/host.cjs')),
    $LOAD: onlyImports ? importName : `(typeof require === 'function' ? require(name) : ${importName})`,
  };
  const template = readFileSync(shipped('runners/node/in-runner/worker-test.js.txt'), 'utf8');
  return template.replace(/\$[A-Z]+/g, (name) => parts[name] ?? name);
}
