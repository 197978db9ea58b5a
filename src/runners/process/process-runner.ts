// Makes a `Runner` of a program that reports in `RunnerMessage`s: in a warm process if it can, or else in new ones.
import { randomUUID } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Recordings } from '../../contracts/recording.js';
import {
  type Broken,
  fileFailed,
  type LeftOut,
  type Pace,
  type RunResult,
  type TestId,
  type TestResult,
} from '../../contracts/results.js';
import type { RunEnvironment, RunJob, Runner } from '../../contracts/runner.js';
import type { Box, Command, Exit, ScratchLog } from '../../contracts/sandbox.js';
import { groupBy } from '../../project/collections.js';
import { openScratchLog } from '../../sandbox/channel.js';
import { runnerProgram } from '../warm/programs.js';
import { openBuildCache } from './build-cache.js';
import { collectRecordings } from './collect-recordings.js';
import { type Collected, collectResults } from './collect-results.js';
import { type FollowOptions, followRun, type ProcessRun } from './follow-run.js';
import { readLiveRecords } from './live-log.js';
import { toProbed } from './probe-log.js';
import { runWithoutRefused } from './refused-tests.js';
import type { SingleTests, WarmJob } from './runner-message.js';

/** Runs these test files, appending one `RunnerMessage` a line to the file at `report`. */
export type TestCommand = (box: Box, files: string[], report: string) => Command;

export interface RunnerProgram
  extends Pick<Runner, 'name' | 'collects' | 'isTrigger' | 'unindexedTests' | 'warmCommand' | 'singleUse'> {
  command: TestCommand;
  /** It honours a `SingleTests`. */
  singleTests: boolean;
  records?: boolean;
  /** What a warm process must know about these absolute paths that only Ghost can find out. */
  warmDetails?(box: Box, paths: string[]): object;
}

/** What the processes of one cold run share. */
interface ColdRun {
  box: Box;
  command: TestCommand;
  env: Record<string, string>;
  job: RunJob;
  runEnvironment: RunEnvironment;
}

/** Keeps a command line well under the system's limit. */
const maxFilesAtOnce = 500;
/** A test hangs only once it has taken this many times as long as it used to. */
const slowdownOfHang = 4;
const longestTimerMs = 2 ** 31 - 1;

export function processRunner(program: RunnerProgram): Runner {
  const { name, collects, isTrigger, unindexedTests, warmCommand, singleTests, records = false } = program;
  return {
    name,
    capabilities: { singleTests, records, staysWarm: warmCommand !== undefined },
    collects,
    isTrigger,
    unindexedTests,
    run: (job, runEnvironment) => runWarmOrCold(program, job, runEnvironment),
    warmCommand,
    singleUse: program.singleUse,
  };
}

async function runWarmOrCold(
  { command, warmDetails }: RunnerProgram,
  job: RunJob,
  runEnvironment: RunEnvironment,
): Promise<RunResult> {
  const warm = job.env ? undefined : await runWarm(job, runEnvironment, warmDetails);
  if (warm && 'status' in warm) return warm;
  const left = warm ? warm.again.flat() : job.files;
  const cold = await runWithoutRefused(runEnvironment, left, (layered, files) =>
    runCold(command, { ...job, files }, layered),
  );
  if (!warm || cold.status === 'broken') return cold;
  return {
    ...cold,
    results: [...warm.results, ...cold.results],
    leftOut: [...warm.leftOut, ...(cold.leftOut ?? [])],
    recordings: new Map([...warm.recordings, ...(cold.recordings ?? [])]),
    pace: addPaces([warm.pace, ...(cold.pace ? [cold.pace] : [])]),
  };
}

/** Nothing if there is no warm process, or if its run is not to be believed. */
async function runWarm(
  job: RunJob,
  runEnvironment: RunEnvironment,
  warmDetails: RunnerProgram['warmDetails'],
): Promise<(Collected & { recordings: Recordings; pace: Pace }) | Broken | undefined> {
  const { warmRunners, toolchain, project, signal } = runEnvironment;
  const program = runnerProgram(toolchain);
  if (!program || !warmRunners) return undefined;
  const lease = await warmRunners.lend(runEnvironment, program, (box) => toWarmJob(job, box, warmDetails), {
    queues: !program.singleUse,
  });
  if (!lease) return undefined;

  const { box, channel, report } = lease;
  const running = {
    exit: lease.finish().then(toExit),
    stop: channel.running.stop,
    measureTimeHad: channel.running.measureTimeHad,
  };
  const cancel = () => channel.send({ type: 'cancel' });
  signal?.addEventListener('abort', cancel);
  // A build that never ends goes on telling of progress.
  const totalMs = findTotalLimitMs(runEnvironment);
  let isOutOfTime = false;
  const timer = setTimeout(() => {
    isOutOfTime = true;
    running.stop();
  }, totalMs);
  const run = await followRun(running, report, toFollowOptions(job, runEnvironment)).finally(() => {
    clearTimeout(timer);
    signal?.removeEventListener('abort', cancel);
    return lease.release();
  });

  // A death may come of the process's age, and is never blamed on a test. A hang is not waited for twice.
  const hasEnded = run.exit.status === 'exited' && run.messages.some(({ type }) => type === 'end');
  if (isOutOfTime) run.exit = { status: 'timed-out', output: '' };
  else if (!hasEnded && run.stalledMs === undefined) return undefined;
  const collected = collectResults(run, job.files, box, runEnvironment);
  // Any other problem is explained by what a cold run prints.
  if ('status' in collected) return collected.code === 'does-not-compile' ? collected : undefined;
  const unfinished = isOutOfTime ? collected.again.flat() : [];
  return {
    ...collected,
    results: [...collected.results, ...unfinished.map((file) => outOfTime(file, totalMs))],
    again: isOutOfTime ? [] : collected.again,
    pace: run.pace,
    recordings: collectFinalRecordings(run, job.files, collected, box, project.root),
  };
}

function toFollowOptions(
  { files, onProgress }: RunJob,
  { project, findSlowestMs, signal }: RunEnvironment,
): FollowOptions {
  const slowestMs = findSlowestMs?.(files) ?? 0;
  const limitMs = Math.max(
    project.config.tests.timeout_seconds * 1000,
    Math.ceil((slowdownOfHang * slowestMs) / 1000) * 1000,
  );
  return { limitMs, onProgress, signal };
}

function findTotalLimitMs({ project }: RunEnvironment): number {
  return Math.min(Math.max(40 * project.config.tests.timeout_seconds * 1000, 600_000), longestTimerMs);
}

function addPaces(paces: Pace[]): Pace {
  const sum: Pace = { passedMs: 0, hadMs: 0, longestSilence: { passedMs: 0, hadMs: 0 } };
  for (const { passedMs, hadMs, longestSilence } of paces) {
    sum.passedMs += passedMs;
    sum.hadMs += hadMs;
    if (longestSilence.passedMs > sum.longestSilence.passedMs) sum.longestSilence = longestSilence;
  }
  return sum;
}

function toWarmJob(
  { files, only, record }: RunJob,
  box: Box,
  warmDetails: RunnerProgram['warmDetails'],
): WarmJob {
  const { root } = box;
  const tests = files.map((file) => join(root, file));
  return {
    tests,
    details: warmDetails?.(box, tests),
    only: only && toSelection(only, root),
    record: record ? root : undefined,
  };
}

/** Without those of the files that run again. */
function collectFinalRecordings(
  run: ProcessRun,
  files: string[],
  { again }: Collected,
  box: Box,
  root: string,
): Recordings {
  const repeated = new Set(again.flat());
  const final = files.filter((file) => !repeated.has(file));
  return collectRecordings(run.messages, final, box, root);
}

function toExit(code: number | undefined): Exit {
  return code === undefined ? { status: 'stopped', output: '' } : { status: 'exited', code, output: '' };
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
      ...(job.only && { GHOST_ONLY: await writeSelection(job.only, box) }),
      ...(job.record && { GHOST_RECORD: box.root }),
      GHOST_PROBE_LOG: probeLog.path,
    };
    const run = await runBatches(job.files, { box, command, env, job, runEnvironment });
    if ('status' in run) return run;
    const logged = await probeLog.read();
    return {
      status: 'ran',
      ...run,
      ...toProbed(logged, box),
      live: readLiveRecords(logged, box, project.root),
    };
  } finally {
    await probeLog?.close();
    await box.close();
  }
}

/** Starts process after process, until every file has its results or the time is up. */
async function runBatches(
  files: string[],
  cold: ColdRun,
): Promise<{ results: TestResult[]; leftOut: LeftOut[]; recordings: Recordings; pace: Pace } | Broken> {
  const totalMs = findTotalLimitMs(cold.runEnvironment);
  const deadline = performance.now() + totalMs;
  const results: TestResult[][] = [];
  const leftOut: LeftOut[] = [];
  const recordings: Recordings = new Map();
  const paces: Pace[] = [];
  const batches = [[...files]];
  for (let batch = batches.shift(); batch; batch = batches.shift()) {
    if (batch.length > maxFilesAtOnce) batches.unshift(batch.splice(maxFilesAtOnce));
    const timeMs = Math.ceil(deadline - performance.now());
    if (timeMs <= 0) {
      results.push(batch.map((file) => outOfTime(file, totalMs)));
      continue;
    }
    const run = await runProcess(batch, timeMs, cold);
    const collected = collectResults(run, batch, cold.box, cold.runEnvironment);
    if ('status' in collected) return collected;
    results.push(collected.results);
    leftOut.push(...collected.leftOut);
    paces.push(run.pace);
    const { root } = cold.runEnvironment.project;
    for (const [file, recording] of collectFinalRecordings(run, batch, collected, cold.box, root))
      recordings.set(file, recording);
    batches.unshift(...collected.again.filter((again) => again.length > 0));
  }
  return { results: results.flat(), leftOut, recordings, pace: addPaces(paces) };
}

async function runProcess(files: string[], timeMs: number, cold: ColdRun): Promise<ProcessRun> {
  const { box, env } = cold;
  const { background, signal } = cold.runEnvironment;
  const report = await openScratchLog(box);
  try {
    const command = cold.command(box, files, report.path);
    signal?.throwIfAborted();
    const running = box.start(
      { ...command, env: { ...command.env, ...env } },
      { timeMs, background, signal },
    );
    // Code that reads standard input must see its end, not wait for it.
    running.input.on('error', () => {}).end();
    running.replies.resume();
    return await followRun(running, report, toFollowOptions(cold.job, cold.runEnvironment));
  } finally {
    await report.close();
  }
}

function outOfTime(file: string, totalMs: number): TestResult {
  const message = `The run reached its limit of ${totalMs / 1000} s before this file finished.`;
  const environment = `${message}\nRaise \`timeout_seconds\` under [tests] in ghost.toml.`;
  return fileFailed(file, { kind: 'timeout', message, frames: [], environment });
}

function toSelection(only: TestId[], root: string): SingleTests {
  const selection: SingleTests = {};
  for (const [file, tests] of groupBy(only, ({ file }) => file))
    selection[join(root, file)] = tests.map(({ suite, name }) => [...suite, name]);
  return selection;
}

/** Gives the path of a JSON file that holds the selection. */
async function writeSelection(only: TestId[], box: Box): Promise<string> {
  const path = join(box.scratch, `${randomUUID()}.json`);
  await writeFile(path, JSON.stringify(toSelection(only, box.root)), { flag: 'wx' });
  return path;
}
