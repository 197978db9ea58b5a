// Real commits: does Ghost notice a fix that is undone, and keep quiet about the fix itself and about a refactoring?
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { copyCheckout } from '../applications/checkout.js';
import { type Launcher, writeLauncher } from '../applications/ghost.js';
import { install } from '../installed.js';
import { median, percent, printRows } from '../table.js';
import { type Commit, nameCommit, readFixes, readRefactorings } from './commits.js';
import { Ledger } from './ledger.js';
import { type Qualification, qualify } from './qualify.js';
import { fixScenarios, type Outcome, refactoring, runScenario, type Scenario } from './scenarios.js';

const scenarioNames = [...Object.keys(fixScenarios), 'refactoring'];

export async function run(args: string[]): Promise<void> {
  const options = readOptions(args);
  const { checkouts, scenario: wanted, only, 'named-tests': namedTests } = options;
  const isChosen = ({ repository, commit }: Commit) =>
    !only || only.some((word) => basename(repository) === word || commit.startsWith(word));
  const isWanted = ([name]: [string, unknown]) => wanted.includes(name);
  const scenarios = Object.entries(fixScenarios).filter(isWanted);
  const fixes = options.data && scenarios.length > 0 ? readFixes(options.data).filter(isChosen) : [];
  const list = wanted.includes('refactoring') && options.refactorings;
  const refactorings = list ? readRefactorings(list).filter(isChosen) : [];
  if (fixes.length + refactorings.length === 0)
    refuse('No commit is left to measure on. Check --only and --scenario.');
  for (const { repository } of [...fixes, ...refactorings]) {
    const path = join(checkouts, basename(repository));
    if (!existsSync(path))
      refuse(`${path} must be a ready checkout of ${repository}. Set it up, or leave it out with --only.`);
  }

  const ghost = options.ghost ?? (await install());
  const build = hashBuild(ghost);
  const open = createOpener(checkouts, ghost);
  const qualifications = new Ledger<Qualification>(join(checkouts, 'qualified.jsonl'));
  const ledger = new Ledger<Outcome>(options.results);
  const outcomes = new Map<string, Outcome[]>();
  async function measure<Subject extends Commit>(
    name: string,
    scenario: Scenario<Subject>,
    subject: Subject,
    rows = [name],
  ) {
    const key = `${name} ${subject.commit} ${build}${namedTests ? ' named tests' : ''}`;
    const work = async () => runScenario(await open(subject), scenario, subject, namedTests);
    const outcome = await ledger.recall(key, work, ({ isComplete }) => isComplete);
    for (const row of rows) outcomes.set(row, [...(outcomes.get(row) ?? []), outcome]);
    printOutcome(`${rows.join(', ')}, ${nameCommit(subject)}`, outcome);
  }

  let qualified = 0;
  for (const fix of fixes) {
    const { qualifies, isPinned } = await qualifications.recall(fix.commit, async () =>
      qualify((await open(fix)).checkout, fix),
    );
    if (!qualifies) {
      console.log(`${nameCommit(fix)}: no test of its own fails before it and passes after it`);
      continue;
    }
    qualified++;
    for (const [name, scenario] of scenarios) {
      const rows = name === 'regression' && isPinned ? [name, 'of those, asked for by a test'] : [name];
      await measure(name, scenario, fix, rows);
    }
  }
  for (const commit of refactorings) await measure('refactoring', refactoring, commit);

  if (fixes.length > 0) console.log(`${qualified} of ${fixes.length} fixes qualify.`);
  printRows(Object.fromEntries([...outcomes].map(([row, all]) => [row, summarise(all)])));
}

function readOptions(args: string[]) {
  const { values } = parseArgs({
    args,
    options: {
      data: { type: 'string' },
      refactorings: { type: 'string' },
      checkouts: { type: 'string' },
      ghost: { type: 'string' },
      results: { type: 'string' },
      only: { type: 'string', multiple: true },
      scenario: { type: 'string', multiple: true, default: scenarioNames },
      'named-tests': { type: 'boolean', default: false },
    },
  });
  const { checkouts, data, refactorings, scenario } = values;
  if (!checkouts || !(data || refactorings))
    refuse('Give --checkouts, a folder of ready checkouts, and --data or --refactorings, a list of commits.');
  if (!scenario.every((name) => scenarioNames.includes(name)))
    refuse(`--scenario takes ${scenarioNames.join(', ')}.`);
  return { ...values, checkouts };
}

function refuse(message: string): never {
  console.error(message);
  process.exit(2);
}

/** A result is recalled only for the same command. Its code is in the bundle beside the entry point. */
function hashBuild(ghost: string): string {
  if (!existsSync(ghost)) refuse(`There is no file ${ghost}. Give --ghost the path of the command.`);
  const bundle = join(dirname(realpathSync(ghost)), 'command.cjs');
  const code = readFileSync(existsSync(bundle) ? bundle : ghost);
  return createHash('sha256').update(code).digest('hex').slice(0, 12);
}

/** Copies each checkout once, when it is first needed. */
function createOpener(folder: string, ghost: string): (commit: Commit) => Promise<Launcher> {
  const launchers = new Map<string, Launcher>();
  return async ({ repository }) => {
    const launcher =
      launchers.get(repository) ??
      writeLauncher(await copyCheckout(join(folder, basename(repository))), ghost);
    launchers.set(repository, launcher);
    return launcher;
  };
}

function printOutcome(title: string, { counted, others, unchecked, isComplete, seconds }: Outcome): void {
  console.log(
    `${title}: ${counted.length} counted, ${seconds.toFixed(0)} s${isComplete ? '' : ', NOT COMPLETE'}`,
  );
  for (const line of counted) console.log(`  ${line}`);
  for (const line of others) console.log(`  not counted: ${line}`);
  for (const line of unchecked) console.log(`  unchecked: ${line.split('\n')[0]}`);
}

function summarise(outcomes: Outcome[]): Record<string, string | number> {
  const count = (field: 'counted' | 'others' | 'unchecked') =>
    outcomes.filter((one) => one[field].length > 0).length;
  return {
    commits: outcomes.length,
    'with a counted finding': `${count('counted')} (${percent(count('counted') / outcomes.length)})`,
    'quiet to the end': outcomes.filter(({ counted, isComplete }) => isComplete && counted.length === 0)
      .length,
    'not complete': outcomes.filter(({ isComplete }) => !isComplete).length,
    'with another': count('others'),
    'with something unchecked': count('unchecked'),
    'median seconds': median(outcomes.map(({ seconds }) => seconds)).toFixed(1),
  };
}
