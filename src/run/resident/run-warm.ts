import { join } from 'node:path';
import type { RunJob } from '../../contracts/runner.js';
import type { Box, Exit } from '../../sandbox/contract.js';
import { followRun } from '../attempt.js';
import { projectPath } from '../failure.js';
import type { RunnerMessage } from '../runner-message.js';
import { toSelection } from '../selection.js';
import { type Broken, type Settled, settle } from '../settle.js';
import type { Workplace } from '../workplace.js';
import { runnerProgram } from './programs.js';
import type { RunnerJob } from './protocol.js';

/** By test file, then by source file: the names of the functions there that the test file did not call. */
export type Uncalled = Map<string, Map<string, string[]>>;

export type WarmRun = Exclude<Settled, Broken> & { uncalled: Uncalled };

/** Runs test files in the warm runner. Nothing if there is none, or if the run is not to be believed. */
export async function runWarm(
  workplace: Workplace,
  { files, only, record }: RunJob,
): Promise<WarmRun | undefined> {
  const { residents, signal } = workplace;
  const program = runnerProgram(workplace.toolchain);
  const jobIn = (box: Box): RunnerJob => {
    const inBox = (paths: string[]) => paths.map((path) => join(box.root, path));
    return {
      tests: inBox(files),
      only: only && toSelection(box, only),
      coverage: record && { tests: inBox(record.tests), sources: inBox(record.sources) },
    };
  };
  const lease = program && (await residents?.lend(workplace, program, jobIn, { queues: true }));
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
  const attempt = await followRun(workplace, { exit, stop: channel.running.stop }, report).finally(() => {
    signal?.removeEventListener('abort', cancel);
    return lease.release();
  });
  // A death may come of the process's age, and is never blamed on a test. A hang is not waited for twice.
  const hasEnded = attempt.exit.status === 'exited' && attempt.messages.some(({ type }) => type === 'end');
  const step =
    hasEnded || attempt.stalledMs !== undefined ? settle(attempt, files, box, workplace) : undefined;
  return step && !('status' in step)
    ? { ...step, uncalled: uncalledIn(attempt.messages, box, workplace) }
    : undefined;
}

function uncalledIn(messages: RunnerMessage[], box: Box, workplace: Workplace): Uncalled {
  const local = (path: string) => projectPath(path, box, workplace) ?? '';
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
