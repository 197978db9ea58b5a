/** Makes a `Runner` of a program that reports in `RunnerMessage`s. Time limits, crashes and reruns are handled here, once. */

import { fileFailed, type LeftOut, type TestResult } from '../../contracts/results.js';
import type { RunEnvironment } from '../../contracts/run-environment.js';
import type { Broken, RunJob, Runner, RunResult } from '../../contracts/runner.js';
import type { Box, Command } from '../../contracts/sandbox.js';
import { runWarm } from '../warm/run-warm.js';
import { attempt, type TestCommand } from './attempt.js';
import { openBuildCache } from './build-cache.js';
import { settle } from './collect-results.js';
import { toProbed } from './probe-log.js';
import { runWithoutRefused } from './refused-tests.js';
import { openScratchLog, type ScratchLog } from './scratch-log.js';
import { writeSelection } from './selection.js';

export interface RunnerProgram extends Pick<Runner, 'name' | 'collects' | 'unindexedTests'> {
  command: TestCommand;
  warmCommand?: (box: Box, report: string) => Command;
  /** It honours `GHOST_ONLY` and, while warm, a job's `only`. See selection.ts. */
  singleTests: boolean;
  records?: boolean;
}

/** Keeps a command line well under the system's limit. */
const maxFilesAtOnce = 500;

export function processRunner(program: RunnerProgram): Runner {
  const { name, collects, unindexedTests, command, warmCommand, singleTests, records = false } = program;
  return {
    name,
    capabilities: { singleTests, records, staysWarm: warmCommand !== undefined },
    collects,
    unindexedTests,
    run: (job, runEnvironment) => runWarmOrCold(command, job, runEnvironment),
    warmCommand,
  };
}

/** The most that one whole run may take. */
export function runLimitMs({ project }: RunEnvironment): number {
  return Math.max(40 * project.config.tests.timeout_seconds * 1000, 600_000);
}

async function runWarmOrCold(
  command: TestCommand,
  job: RunJob,
  runEnvironment: RunEnvironment,
): Promise<RunResult> {
  const warm = job.env ? undefined : await runWarm(runEnvironment, job);
  const cold = await runWithoutRefused(runEnvironment, warm ? warm.again.flat() : job.files, (where, files) =>
    runCold(command, { ...job, files }, where),
  );
  if (!warm || cold.status === 'broken') return cold;
  return {
    ...cold,
    results: [...warm.results, ...cold.results],
    leftOut: [...warm.leftOut, ...(cold.leftOut ?? [])],
    uncalled: warm.uncalled,
  };
}

async function runCold(
  command: TestCommand,
  job: RunJob,
  runEnvironment: RunEnvironment,
): Promise<RunResult> {
  const { project, sandbox, toolchain, layer } = runEnvironment;
  if (job.files.length === 0) return { status: 'ran', results: [], hits: new Map() };
  const cache = toolchain.builds ? await openBuildCache(project) : undefined;
  const box = await sandbox.open({ root: project.root, layer, readable: toolchain.readable, cache });
  let probeLog: ScratchLog | undefined;
  try {
    probeLog = await openScratchLog(box);
    const env = {
      ...(typeof job.env === 'function' ? job.env(box) : job.env),
      ...(job.only && { GHOST_ONLY: await writeSelection(box, job.only) }),
      GHOST_PROBE_LOG: probeLog.path,
    };
    const run = await runUntilSettled(runEnvironment, { box, command, files: [...job.files], env });
    if ('status' in run) return run;
    return { status: 'ran', ...run, ...toProbed(await probeLog.read(), box) };
  } finally {
    await probeLog?.close();
    await box.close();
  }
}

async function runUntilSettled(
  runEnvironment: RunEnvironment,
  request: { box: Box; command: TestCommand; files: string[]; env: Record<string, string> },
): Promise<{ results: TestResult[]; leftOut: LeftOut[] } | Broken> {
  const totalMs = runLimitMs(runEnvironment);
  const deadline = performance.now() + totalMs;
  const results: TestResult[][] = [];
  const leftOut: LeftOut[] = [];
  const batches = [request.files];
  for (let batch = batches.shift(); batch; batch = batches.shift()) {
    if (batch.length > maxFilesAtOnce) batches.unshift(batch.splice(maxFilesAtOnce));
    const timeMs = Math.ceil(deadline - performance.now());
    if (timeMs <= 0) {
      results.push(batch.map((file) => outOfTime(file, totalMs)));
      continue;
    }
    const made = await attempt(runEnvironment, { ...request, files: batch, timeMs });
    const step = settle(made, batch, request.box, runEnvironment);
    if ('status' in step) return step;
    results.push(step.results);
    leftOut.push(...step.leftOut);
    batches.unshift(...step.again.filter((again) => again.length > 0));
  }
  return { results: results.flat(), leftOut };
}

export function outOfTime(file: string, totalMs: number): TestResult {
  const message = `The run reached its limit of ${totalMs / 1000} s before this file finished.`;
  const environment = `${message}\nRaise \`timeout_seconds\` under [tests] in ghost.toml.`;
  return fileFailed(file, { kind: 'timeout', message, frames: [], environment });
}
