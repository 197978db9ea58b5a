// Picks a few of the person's test files in each package, and runs such a sample in the sandbox.

import type { CodeIndex } from '../../../analyse/code-index.js';
import { holdsTests } from '../../../contracts/code-model.js';
import { type Config, serviceSchema } from '../../../contracts/config.js';
import type { Project } from '../../../contracts/project.js';
import { hasPassed, type Remedy, type TestResult } from '../../../contracts/results.js';
import type { Toolchain } from '../../../contracts/runner.js';
import type { Sandbox } from '../../../contracts/sandbox.js';
import { findLanguage } from '../../../languages/registry.js';
import { openServices } from '../../../pipeline/session.js';
import { GhostError } from '../../../project/error.js';
import { mayBeGhosts } from '../../../project/ghost-files.js';
import { findToolchain } from '../../../runners/registry.js';
import { runTests } from '../../../runners/run-tests.js';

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

export interface Sample {
  toolchain: Toolchain;
  files: string[];
  /** How many test files the package has. */
  total: number;
}

const sampleSize = 3;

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

export async function chooseSamples(project: Project, index: CodeIndex): Promise<Sample[]> {
  const tests = index.graph.files().filter((file) => holdsTests(file) && findLanguage(file.path));
  const byToolchain = new Map<Toolchain, string[]>();
  for (const path of tests.map((test) => test.path).sort()) {
    const toolchain = await findToolchain(project, path).catch(skipIfReported);
    if (!toolchain?.runner.collects(path) || mayBeGhosts(path)) continue;
    byToolchain.set(toolchain, [...(byToolchain.get(toolchain) ?? []), path]);
  }
  return [...byToolchain].map(([toolchain, files]) => ({
    toolchain,
    files: chooseWidest(index, files),
    total: files.length,
  }));
}

/** What is wrong with a toolchain or with the sandbox has a line of its own. */
export function skipIfReported(error: unknown): undefined {
  if (!(error instanceof GhostError)) throw error;
}

/** Each pick is the file that loads the most that the earlier picks do not. */
function chooseWidest({ graph }: CodeIndex, files: string[]): string[] {
  const unseen = new Map(files.map((file) => [file, graph.dependencies(file)]));
  const chosen: string[] = [];
  while (chosen.length < sampleSize && unseen.size > 0) {
    const [file, loaded] = [...unseen].reduce((best, next) =>
      next[1].length > best[1].length ? next : best,
    );
    const seen = new Set(loaded);
    chosen.push(file);
    unseen.delete(file);
    for (const [other, paths] of unseen)
      unseen.set(
        other,
        paths.filter((path) => !seen.has(path)),
      );
  }
  return chosen;
}
