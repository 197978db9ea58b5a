// Runs one sample in the sandbox, under the project's settings or under ones that are being tried.
import type { CodeIndex } from '../../../analyse/code-index.js';
import { type Config, serviceSchema } from '../../../contracts/config.js';
import type { Project } from '../../../contracts/project.js';
import { hasPassed, type Remedy, type TestResult } from '../../../contracts/results.js';
import type { Sandbox } from '../../../contracts/sandbox.js';
import { openServices } from '../../../pipeline/session.js';
import { GhostError } from '../../../project/error.js';
import { runTests } from '../../../runners/run-tests.js';
import type { Sample } from './choose.js';

export interface Sampling {
  project: Project;
  index: CodeIndex;
  sandbox: Sandbox;
  /** The user wants an end. */
  signal: AbortSignal;
  onProgress(message: string): void;
}

export type FailedResult = TestResult & { outcome: { status: 'failed' } };

export type SampleRun =
  | { status: 'ran'; passed: number; failed: FailedResult[] }
  | { status: 'broken'; code: string; message: string }
  | { status: 'timed-out'; limitSeconds: number };

/** In units of `[tests] timeout_seconds`. */
const limitInTimeouts = 6;

export async function runSample(
  sampling: Sampling,
  { toolchain, files }: Sample,
  tried: Remedy = {},
): Promise<SampleRun> {
  const { index, sandbox } = sampling;
  const project = { ...sampling.project, config: withRemedy(sampling.project.config, tried) };
  const limitSeconds = Math.max(60, limitInTimeouts * project.config.tests.timeout_seconds);
  const limit = AbortSignal.timeout(limitSeconds * 1000);
  const signal = AbortSignal.any([sampling.signal, limit]);
  const services = openServices({ project, index, sandbox, emit() {}, emitOnce() {} });
  try {
    const runEnvironment = { project, sandbox, toolchain, services, layer: index.transcoded(), signal };
    const run = await runTests(runEnvironment, files, { asWritten: true });
    if (run.status === 'broken') return run;
    const failed = run.results.filter((result): result is FailedResult => result.outcome.status === 'failed');
    return { status: 'ran', passed: run.results.filter(hasPassed).length, failed };
  } catch (error) {
    if (sampling.signal.aborted) throw new GhostError('interrupted', 'Interrupted.');
    if (limit.aborted) return { status: 'timed-out', limitSeconds };
    if (error instanceof GhostError) return { status: 'broken', code: error.code, message: error.message };
    throw error;
  } finally {
    await services.close();
  }
}

export function isGreen(run: SampleRun): boolean {
  return run.status === 'ran' && run.failed.length === 0;
}

export function countPassed(run: SampleRun): number {
  return run.status === 'ran' ? run.passed : 0;
}

/** Those that the failures name, the sure ones first. */
export function listRemedies(run: SampleRun): Remedy[] {
  const failures = run.status === 'ran' ? run.failed.map(({ outcome }) => outcome.failure) : [];
  return failures
    .sort((a, b) => Number(a.isClaim ?? 0) - Number(b.isClaim ?? 0))
    .flatMap(({ remedy }) => remedy ?? []);
}

function withRemedy(config: Config, { services = [], setup }: Remedy): Config {
  return {
    ...config,
    services: [...config.services, ...services.map((service) => serviceSchema.parse(service))],
    tests: { ...config.tests, setup: setup ?? config.tests.setup },
  };
}
