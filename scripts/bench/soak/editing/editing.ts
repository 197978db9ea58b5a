// Runs many sessions of editing, each from its own seed, and reports as it goes.
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { mean, sum } from '../../table.js';
import { projectLanguages } from './languages.js';
import { EditedProject } from './project.js';
import { describeFailure, runSession, type SessionResult, shrinkSession } from './session.js';
import { givenSteps, parseSteps, randomSteps, type Step } from './steps.js';

export interface EditingOptions {
  /** In all sessions together. */
  steps: number;
  /** Of the first session. The others count on from it. */
  seed: number;
  jobs: number;
  /** The most sessions to spend on shortening each failure. */
  shrink: number;
  /** Without it, the seeds take the languages in turn. */
  language?: string;
  /** Whether the write lane is `on` or `off`. Without it the seed decides, and a replay has it on. */
  writing?: string;
  /** Steps to take, in place of random ones. */
  replay?: string;
  /** A file with a line for each finished session. A run goes on from what is in it. */
  journal?: string;
}

type Finished = SessionResult & { seed?: number; language: string };
type Rows = Record<string, Record<string, number>>;

const stepsInSession = 100;

export async function editAllDay(command: string, options: EditingOptions): Promise<Rows> {
  const languages = projectLanguages.filter(({ name }) => name === (options.language ?? name));
  if (languages.length === 0) throw new Error('--language takes python or typescript.');
  if (!['on', 'off'].includes(options.writing ?? 'on')) throw new Error('--writing takes on or off.');
  const replayed = options.replay === undefined ? undefined : parseSteps(options.replay);
  const projects = await Promise.all(languages.map((language) => EditedProject.create(command, language)));
  try {
    const finished = await (replayed ? replay(projects, replayed, options) : runSessions(projects, options));
    if (finished.some(hasFailed)) process.exitCode = 1;
    return tabulate(finished);
  } finally {
    for (const project of projects) project.remove();
  }
}

async function replay(
  projects: EditedProject[],
  steps: Step[],
  options: EditingOptions,
): Promise<Finished[]> {
  const finished: Finished[] = [];
  for (const project of projects) {
    const result = await runSession(project, givenSteps(steps), options.writing !== 'off');
    for (const event of result.log) console.error(JSON.stringify(event));
    await reportFailure(project, result, options.shrink);
    finished.push({ ...result, language: project.language.name });
  }
  return finished;
}

async function runSessions(projects: EditedProject[], options: EditingOptions): Promise<Finished[]> {
  const finished = readJournal(options.journal);
  const countSteps = () => sum(finished.map(({ steps }) => steps.length));
  const began = performance.now();
  let nextSeed = options.seed;
  let stepsLeft = options.steps - countSteps();
  const work = async () => {
    while (stepsLeft > 0) {
      const seed = nextSeed++;
      if (finished.some((session) => session.seed === seed)) continue;
      const count = Math.min(stepsInSession, stepsLeft);
      const project = projects[seed % projects.length] as EditedProject;
      const writesTests = options.writing ? options.writing === 'on' : isWritingSeed(seed);
      stepsLeft -= count;
      const result = await runSession(project, randomSteps(seed, count), writesTests);
      const session = { seed, language: project.language.name, ...result };
      finished.push(session);
      if (options.journal) appendFileSync(options.journal, `${JSON.stringify(session)}\n`);
      // A session ends at its first violation, and others take the steps that it left.
      if (result.steps.length > 0) stepsLeft += count - result.steps.length;
      console.error(
        `Seed ${seed}, ${describeSetting(session)}: ${hasFailed(session) ? 'FAILED' : 'passed'} after ${result.steps.length} steps. ` +
          `So far ${countSteps()} of ${options.steps} steps, ${finished.filter(hasFailed).length} of ${finished.length} sessions failed, ` +
          `${Math.round((performance.now() - began) / 1000)} s.`,
      );
      await reportFailure(project, result, options.shrink);
    }
  };
  console.error(
    `Editing: ${options.steps} steps in sessions of ${stepsInSession}, ${options.jobs} at a time.`,
  );
  await Promise.all(Array.from({ length: options.jobs }, work));
  return finished;
}

/** Most of a step's time goes to the write lane, so one session in five has it. Odd and even seeds get their turns. */
function isWritingSeed(seed: number): boolean {
  return seed % 5 === 0;
}

function readJournal(path: string | undefined): Finished[] {
  if (!path || !existsSync(path)) return [];
  return readFileSync(path, 'utf8')
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

function hasFailed({ violations }: SessionResult): boolean {
  return violations.length > 0;
}

function describeSetting({ language, writesTests }: Finished): string {
  return `${language}, writing ${writesTests ? 'on' : 'off'}`;
}

async function reportFailure(project: EditedProject, result: SessionResult, shrink: number): Promise<void> {
  if (!hasFailed(result)) return;
  console.error(describeFailure(project, result));
  const smallest = await shrinkSession(project, result, shrink);
  if (smallest !== result) console.error(`Shortened:\n${describeFailure(project, smallest)}`);
}

function tabulate(finished: Finished[]): Rows {
  const steps = finished.flatMap((session) => session.steps);
  const measure = (some: typeof steps) => ({
    Steps: some.length,
    'Mean, ms': Math.round(mean(some.map(({ ms }) => ms))),
  });
  const measureSessions = (some: Finished[]) => ({
    ...measure(some.flatMap((session) => session.steps)),
    Sessions: some.length,
    Checks: sum(some.map(({ checks }) => checks)),
    'With a bug': sum(some.map(({ checksWithBug }) => checksWithBug)),
    Failures: some.filter(hasFailed).length,
  });
  const rows: Rows = {};
  for (const action of [...new Set(steps.map((step) => step.action))].sort())
    rows[action] = measure(steps.filter((step) => step.action === action));
  for (const setting of [...new Set(finished.map(describeSetting))].sort())
    rows[setting] = measureSessions(finished.filter((session) => describeSetting(session) === setting));
  rows.All = measureSessions(finished);
  return rows;
}
