// One session of editing: takes steps in a copy of the project, and checks the invariant whenever Ghost is idle.
import { errorMessage } from '../../../../src/project/error.js';
import { readFindings } from '../../../../src/state/findings.js';
import { actions, type World } from './actions.js';
import { sentinel, WatchingGhost } from './ghost.js';
import { findViolations, listBroken, type Violation } from './invariant.js';
import { Model } from './model.js';
import type { EditedProject } from './project.js';
import { formatSteps, givenSteps, type Step, type StepSource } from './steps.js';

export interface SessionResult {
  /** Whether the write lane was on. */
  writesTests: boolean;
  /** Up to the first violation. */
  steps: (Step & { ms: number })[];
  violations: Violation[];
  /** How often the invariant was checked, and how often it asked for a finding. */
  checks: number;
  checksWithBug: number;
  /** Ghost's events, with each step where it was taken. */
  log: object[];
}

export async function runSession(
  original: EditedProject,
  nextStep: StepSource,
  writesTests: boolean,
): Promise<SessionResult> {
  const project = original.copy();
  project.configure({ writesTests });
  const ghost = new WatchingGhost(project.command, project.root, project.language.sourcePath(sentinel));
  const model = new Model(project.readCommittedTests());
  const world = { model, project, ghost };
  const result: SessionResult = {
    writesTests,
    steps: [],
    violations: [],
    checks: 0,
    checksWithBug: 0,
    log: ghost.events,
  };
  try {
    await ghost.start();
    await check(world, result);
    while (result.violations.length === 0) {
      const step = nextStep(model);
      if (!step) break;
      const taken = { ...step, ms: 0 };
      const began = performance.now();
      result.steps.push(taken);
      ghost.events.push({ step: formatSteps([step]), at: began });
      await actions[step.action]?.run(world, step.name);
      if (model.isWatching && !step.isHurried) await check(world, result);
      taken.ms = performance.now() - began;
    }
    if (result.violations.length === 0 && model.isWatching && result.steps.at(-1)?.isHurried)
      await check(world, result);
  } catch (error) {
    result.violations.push({ rule: 'fault', message: errorMessage(error) });
  } finally {
    await ghost.stop();
    project.remove();
  }
  return result;
}

async function check({ model, project, ghost }: World, result: SessionResult): Promise<void> {
  await ghost.waitUntilIdle();
  model.noteIdle();
  const tests = project.readTests();
  const findings = await readFindings(project.root);
  const alteredFiles = project.listAlteredFiles(model.tree.functions);
  result.violations.push(...findViolations(model, { findings, tests, alteredFiles }));
  for (const message of ghost.errors) result.violations.push({ rule: 'fault', message });
  result.checks++;
  if (listBroken(model, tests).length > 0) result.checksWithBug++;
}

/** Leaves out ever shorter runs of steps, as long as the same rule is broken. Each try is a whole session. */
export async function shrinkSession(
  original: EditedProject,
  failed: SessionResult,
  mostTries: number,
): Promise<SessionResult> {
  const rule = failed.violations[0]?.rule;
  let smallest = failed;
  let tries = 0;
  for (let size = Math.floor(failed.steps.length / 2); size >= 1; size = Math.floor(size / 2)) {
    // The last step stays, since it brought the violation.
    for (let from = 0; from + size < smallest.steps.length && tries < mostTries; tries++) {
      const result = await runSession(
        original,
        givenSteps(smallest.steps.toSpliced(from, size)),
        failed.writesTests,
      );
      if (result.violations[0]?.rule === rule) smallest = result;
      else from += size;
    }
  }
  return smallest;
}

export function describeFailure(
  { language }: EditedProject,
  { steps, violations, writesTests }: SessionResult,
): string {
  return [
    ...violations.map(({ rule, message }) => `  ${rule}: ${message}`),
    `  npm run bench -- soak --only editing --language ${language.name} --writing ${writesTests ? 'on' : 'off'} --replay '${formatSteps(steps)}'`,
  ].join('\n');
}
