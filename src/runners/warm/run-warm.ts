import { join } from 'node:path';
import type { RunEnvironment } from '../../contracts/run-environment.js';
import type { Broken, RunJob, Uncalled } from '../../contracts/runner.js';
import type { Box, Exit } from '../../contracts/sandbox.js';
import { followRun } from '../process/attempt.js';
import { type Settled, settle } from '../process/collect-results.js';
import { projectPath } from '../process/failure.js';
import type { RunnerMessage } from '../process/runner-message.js';
import { toSelection } from '../process/selection.js';
import { runnerProgram } from './programs.js';
import type { RunnerJob } from './protocol.js';

export type WarmRun = Exclude<Settled, Broken> & { uncalled: Uncalled };

/** Runs test files in the warm runner. Nothing if there is none, or if the run is not to be believed. */
export async function runWarm(
  runEnvironment: RunEnvironment,
  { files, only, record }: RunJob,
): Promise<WarmRun | undefined> {
  const { warmRunners, signal } = runEnvironment;
  const program = runnerProgram(runEnvironment.toolchain);
  const jobIn = (box: Box): RunnerJob => {
    const inBox = (paths: string[]) => paths.map((path) => join(box.root, path));
    return {
      tests: inBox(files),
      only: only && toSelection(box, only),
      coverage: record && { tests: inBox(record.tests), sources: inBox(record.sources) },
    };
  };
  const lease = program && (await warmRunners?.lend(runEnvironment, program, jobIn, { queues: true }));
  if (!lease) return undefined;
  const { box, channel, report } = lease;
  const exit = lease
    .finish()
    .then(
      (code): Exit =>
        code === undefined ? { status: 'stopped', output: '' } : { status: 'exited', code, output: '' },
    );
  const cancel = () => channel.send({ type: 'cancel' });
  signal?.addEventListener('abort', cancel);
  const attempt = await followRun(runEnvironment, { exit, stop: channel.running.stop }, report).finally(
    () => {
      signal?.removeEventListener('abort', cancel);
      return lease.release();
    },
  );
  // A death may come of the process's age, and is never blamed on a test. A hang is not waited for twice.
  const hasEnded = attempt.exit.status === 'exited' && attempt.messages.some(({ type }) => type === 'end');
  const step =
    hasEnded || attempt.stalledMs !== undefined ? settle(attempt, files, box, runEnvironment) : undefined;
  return step && !('status' in step)
    ? { ...step, uncalled: uncalledIn(attempt.messages, box, runEnvironment) }
    : undefined;
}

function uncalledIn(messages: RunnerMessage[], box: Box, runEnvironment: RunEnvironment): Uncalled {
  const local = (path: string) => projectPath(path, box, runEnvironment) ?? '';
  return new Map(
    messages.flatMap((message) =>
      message.type === 'uncalled'
        ? [
            [
              local(message.file),
              new Map(Object.entries(message.names).map(([source, names]) => [local(source), names])),
            ] as const,
          ]
        : [],
    ),
  );
}
