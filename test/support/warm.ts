import { statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { WarmProcessPool } from '../../src/runners/warm/process-pool.js';
import { runnerProgram } from '../../src/runners/warm/programs.js';
import { writeFiles } from './folder.js';
import { runEnvironmentOf } from './runners.js';

/** A run environment with one warm process, and a count of the processes that were started. */
export async function keepWarm(project, testFile, programOf = runnerProgram) {
  // What was written in the same tick of the clock as the first look would count as changed since.
  const touch = () => {
    writeFiles(project.root, { '.ghost/version': '1' });
    return statSync(join(project.root, '.ghost/version')).ctimeMs;
  };
  await expect.poll(touch, { interval: 5, timeout: 60_000 }).toBeGreaterThan(touch());
  const cold = await runEnvironmentOf(project, testFile);
  const warmRunners = new WarmProcessPool({
    project,
    sandbox: cold.sandbox,
    isNoise: () => false,
    listenerFor: () => ({ onDeath() {}, onSpent: (reason) => starts.spent.push(reason) }),
  });
  onTestFinished(() => warmRunners.close());
  const starts = { warm: 0, cold: 0, spent: [] };
  const program = await programOf(cold.toolchain);
  const counted = { ...program, count: 1, command: (...given) => ++starts.warm && program.command(...given) };
  const sandbox = { ...cold.sandbox, open: (request) => ++starts.cold && cold.sandbox.open(request) };
  async function ready() {
    warmRunners.keep([counted]);
    await expect.poll(() => warmRunners.has(counted), { timeout: 60_000 }).toBe(true);
  }
  await ready();
  return { starts, ready, runEnvironment: { ...cold, sandbox, warmRunners } };
}
