import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { projectLanguages } from '../../scripts/bench/soak/editing/languages.js';
import { EditedProject } from '../../scripts/bench/soak/editing/project.js';
import { describeFailure, runSession } from '../../scripts/bench/soak/editing/session.js';
import { givenSteps, parseSteps, randomSteps } from '../../scripts/bench/soak/editing/steps.js';
import { ghostMain } from '../support/ghost.js';

const replay = (steps) => givenSteps(parseSteps(steps));

/** A short form of `npm run bench -- soak --only editing`. */
describe.each(projectLanguages)('editing in $name', (language) => {
  let project: EditedProject;
  beforeAll(async () => {
    project = await EditedProject.create(ghostMain, language);
  });
  afterAll(() => project?.remove());

  async function expectNoViolation(steps, { writesTests }) {
    const result = await runSession(project, steps, writesTests);
    expect(result.violations, describeFailure(project, result)).toEqual([]);
    return result;
  }

  test('random steps lose no bug and raise no false alarm', async () => {
    const { checksWithBug } = await expectNoViolation(randomSteps(2, 25), { writesTests: false });
    expect(checksWithBug).toBeGreaterThan(0);
  });

  // What the soak has found. It is the same in both languages, and costs least in Python.
  if (language.name !== 'python') return;

  test('a committed slip is found again when a stash takes back its accepted test', () =>
    expectNoViolation(replay('slip:total commit accept rewrite:bonus stash'), { writesTests: false }));

  test('a function is not compared with its own draft once it is committed', () =>
    expectNoViolation(replay('add:tax slip:postage slip:tax commit rewrite:fee rewrite:tax'), {
      writesTests: false,
    }));

  test('a first draft that a stash brings back is still one', () =>
    expectNoViolation(replay('add:tax stash rewrite:postage reset pop slip:tax'), { writesTests: true }));

  test('an edit that follows a stash unseen may be asked about, and loses no bug', () =>
    expectNoViolation(replay('slip:postage accept stop stash rewrite:postage start slip:postage'), {
      writesTests: false,
    }));

  test('a function that comes back with a slip, and is committed at once, is compared with what it was', () =>
    expectNoViolation(replay('comment:total restore-slipped:total! commit undo restore:total'), {
      writesTests: false,
    }));

  test('a test that was once set aside does not come back to contradict an accepted one', () =>
    expectNoViolation(replay('comment:postage stash slip:postage accept undo'), { writesTests: true }));

  test('an edit that was accepted on one branch is a change on another', async () => {
    const steps = replay('switch edit:fee commit accept switch edit:fee');
    const { log } = await expectNoViolation(steps, { writesTests: false });
    expect(log.filter(({ type }) => type === 'finding').map(({ symbol }) => symbol)).toEqual(['fee', 'fee']);
  });
});
