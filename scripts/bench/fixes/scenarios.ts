// What is done to a checkout for each scenario, and which of Ghost's findings count in it.
import { type Launcher, runGhost } from '../applications/ghost.js';
import { timed } from '../table.js';
import {
  type Commit,
  commitAll,
  dropOtherTests,
  type Fix,
  listChangedFiles,
  saveFrom,
  switchTo,
} from './commits.js';

export interface Outcome {
  /** The findings that count, and the others, each on a line. */
  counted: string[];
  others: string[];
  /** Why symbols were left unchecked. */
  unchecked: string[];
  /** Ghost gave status 0 or 1. Otherwise its silence says nothing. */
  isComplete: boolean;
  seconds: number;
}

export interface Scenario<Subject extends Commit> {
  /** Gives Ghost's arguments. `settle` commits the files as they are, as the state that the work starts from. */
  prepare(launcher: Launcher, subject: Subject, settle: () => Promise<void>): Promise<string[]>;
  counts(finding: { verdict?: string; file?: string }, subject: Subject): boolean;
}

const showsChange = ({ verdict }: { verdict?: string }) => verdict === 'bug' || verdict === 'changed';

/** The fixed source with the parent's tests, and then the parent's source is saved. */
const regression: Scenario<Fix> = {
  async prepare({ checkout }, { commit, source }, settle) {
    await switchTo(checkout, `${commit}^`);
    await saveFrom(checkout, commit, [source]);
    await settle();
    await saveFrom(checkout, `${commit}^`, [source]);
    return ['check', source];
  },
  counts: (finding, { source }) => showsChange(finding) && finding.file === source,
};

const fix: Scenario<Fix> = { prepare: applyCommit, counts: ({ verdict }) => verdict === 'bug' };

export const fixScenarios = { regression, fix };

export const refactoring: Scenario<Commit> = { prepare: applyCommit, counts: () => true };

async function applyCommit(
  { checkout }: Launcher,
  { commit }: Commit,
  settle: () => Promise<void>,
): Promise<string[]> {
  await switchTo(checkout, `${commit}^`);
  await settle();
  await saveFrom(checkout, commit, await listChangedFiles(checkout, commit));
  await commitAll(checkout);
  return ['check', '--since', 'HEAD^'];
}

/** With `namedTests`, the project has no tests but those of the files that the list names. */
export async function runScenario<Subject extends Commit>(
  launcher: Launcher,
  scenario: Scenario<Subject>,
  subject: Subject,
  namedTests: boolean,
): Promise<Outcome> {
  const args = await scenario.prepare(launcher, subject, async () => {
    if (namedTests) await dropOtherTests(launcher.checkout, subject.tests);
    await commitAll(launcher.checkout);
  });
  const [{ events, status }, seconds] = await timed(() => runGhost(launcher, ...args));
  const isComplete = status === 0 || status === 1;
  const outcome: Outcome = { counted: [], others: [], unchecked: [], isComplete, seconds };
  for (const event of events) {
    const { type, verdict, file, symbol, summary, reason, message } = event;
    if (type === 'unchecked' || type === 'error')
      outcome.unchecked.push(`${symbol ?? type}: ${reason ?? message}`);
    if (type !== 'finding') continue;
    outcome[scenario.counts(event, subject) ? 'counted' : 'others'].push(
      `${verdict} ${file} ${symbol}: ${summary}`,
    );
  }
  return outcome;
}
