import type { Box } from '../sandbox/contract.js';
import { attempt } from './attempt.js';
import { openBuildCache } from './build-cache.js';
import type { TestResult } from './outcome.js';
import { type Probed, toProbed } from './probe-log.js';
import { runWithoutRefused } from './refused-tests.js';
import type { RunnerJob } from './resident/protocol.js';
import { runWarm, type Uncalled } from './resident/run-warm.js';
import { openScratchLog, type ScratchLog } from './scratch-log.js';
import { type Broken, settle } from './settle.js';
import type { Workplace } from './workplace.js';

export type TestRun =
  | ({ status: 'ran'; results: TestResult[]; hits: Probed['hits']; uncalled?: Uncalled } & Partial<Probed>)
  | Broken;

export type RunEnvironment = Record<string, string> | ((box: Box) => Record<string, string>);

/** Keeps a command line well under the system's limit. */
const maxFilesAtOnce = 500;

/**
 * Runs test files, which may exist only in the layer. A file that the runner does not collect has no
 * results, and neither have the tests that come after a hang or a crash in their own file.
 */
export async function runTests(
  workplace: Workplace,
  files: string[],
  { env, coverage }: { env?: RunEnvironment; coverage?: RunnerJob['coverage'] } = {},
): Promise<TestRun> {
  await workplace.giveWay?.();
  workplace.signal?.throwIfAborted();
  const unique = [...new Set(files)];
  const warm = unique.length > 0 && !env ? await runWarm(workplace, unique, coverage) : undefined;
  const run = await runWithoutRefused(workplace, warm ? warm.again.flat() : unique, (where, some) =>
    runCold(where, some, env),
  );
  await workplace.giveWay?.();
  if (!warm || run.status === 'broken') return run;
  return { ...run, results: [...warm.results, ...run.results], uncalled: warm.uncalled };
}

async function runCold(workplace: Workplace, files: string[], variables?: RunEnvironment): Promise<TestRun> {
  const { project, sandbox, toolchain, layer } = workplace;
  if (files.length === 0) return { status: 'ran', results: [], hits: new Map() };
  const cache = toolchain.builds ? await openBuildCache(project) : undefined;
  const box = await sandbox.open({ root: project.root, layer, readable: toolchain.readable, cache });
  let probeLog: ScratchLog | undefined;
  try {
    probeLog = await openScratchLog(box);
    const given = typeof variables === 'function' ? variables(box) : variables;
    const env = { ...given, GHOST_PROBE_LOG: probeLog.path };
    const results = await runUntilSettled(workplace, box, [...files], env);
    if (!Array.isArray(results)) return results;
    return { status: 'ran', results, ...toProbed(await probeLog.read(), box) };
  } finally {
    await probeLog?.close();
    await box.close();
  }
}

async function runUntilSettled(
  workplace: Workplace,
  box: Box,
  files: string[],
  env: Record<string, string>,
): Promise<TestResult[] | Broken> {
  const totalMs = Math.max(40 * workplace.project.config.tests.timeout_seconds * 1000, 600_000);
  const deadline = performance.now() + totalMs;
  const results: TestResult[][] = [];
  const batches = [files];
  for (let batch = batches.shift(); batch; batch = batches.shift()) {
    if (batch.length > maxFilesAtOnce) batches.unshift(batch.splice(maxFilesAtOnce));
    const timeMs = Math.ceil(deadline - performance.now());
    if (timeMs <= 0) {
      results.push(batch.map((file) => outOfTime(file, totalMs)));
      continue;
    }
    const step = settle(await attempt(workplace, { box, files: batch, env, timeMs }), batch, box, workplace);
    if ('status' in step) return step;
    results.push(step.results);
    batches.unshift(...step.again.filter((again) => again.length > 0));
  }
  return results.flat();
}

function outOfTime(file: string, totalMs: number): TestResult {
  const message = `The run reached its limit of ${totalMs / 1000} s before this file finished.`;
  const environment = `${message}\nRaise \`timeout_seconds\` under [tests] in ghost.toml.`;
  const failure = { kind: 'timeout' as const, message, frames: [], environment };
  return { file, name: '', suite: [], outcome: { status: 'failed', failure } };
}
