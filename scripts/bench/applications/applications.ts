// Ghost on a real application, beside that application's own test command.
import { basename, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { install } from '../installed.js';
import { median, printRows, timed } from '../table.js';
import { copyCheckout } from './checkout.js';
import { applyRemedies, type Launcher, runGhost, writeLauncher } from './ghost.js';
import { measureNewTests } from './new-tests.js';
import { guessCommand, runUntouched, type Suite } from './own-command.js';
import type { Counts } from './runners.js';
import { findCaughtSlips } from './search-slips.js';
import { describeSlip, type Slip } from './slip.js';
import { describeOutcome, isBug, type Outcome, printEvents, watchSlips } from './watch-slips.js';

const options = {
  project: { type: 'string' },
  command: { type: 'string' },
  slips: { type: 'string' },
  count: { type: 'string', default: '10' },
  seed: { type: 'string', default: '0' },
  'only-slips': { type: 'boolean', default: false },
  generate: { type: 'string', multiple: true },
  ghost: { type: 'string' },
} as const;

export async function run(args: string[]): Promise<void> {
  const { values } = parseArgs({ args, options });
  if (!values.project) throw new Error('Name a ready checkout of an application with --project <path>.');
  if (!/^\d+$/.test(values.count)) throw new Error(`--count takes a whole number, not "${values.count}".`);

  const checkout = await copyCheckout(values.project);
  const suite = await runUntouched(checkout, values.command ?? guessCommand(checkout));
  console.error(`${suite.command}: ${describeCounts(suite.counts)} in ${suite.seconds.toFixed(0)} s`);
  const count = Number(values.count);
  const search = { count, seed: values.seed, file: values.slips };
  const launch = async () => writeLauncher(checkout, values.ghost ? resolve(values.ghost) : await install());
  if (values.generate) return measureNewTests(await launch(), suite, values.generate, search);

  const slips = await findCaughtSlips(suite, search);
  if (slips.length < count) console.error(`The suite catches only ${slips.length} slips.`);
  if (values['only-slips']) return;

  await measure(await launch(), suite, slips);
}

async function measure(launcher: Launcher, suite: Suite, slips: Slip[]): Promise<void> {
  const steps = await applyRemedies(launcher);
  for (const step of steps) console.log(`Set-up step:\n${step}`);

  const [{ events, status }, checkSeconds] = await timed(() => runGhost(launcher, 'check'));
  const ran = events.find(({ type }) => type === 'ran');
  const untouchedBugs = events.filter(isBug);
  printEvents(
    'Untouched',
    events.filter(({ type }) => type !== 'checked'),
  );

  const outcomes = slips.length > 0 ? await watchSlips(launcher, slips, untouchedBugs, isBug) : [];
  for (const outcome of outcomes.filter(isMiss)) {
    printEvents(`${describeOutcome(outcome)}: ${describeSlip(outcome.slip)}`, outcome.events);
  }

  const times = outcomes.flatMap(({ seconds }) => seconds ?? []);
  printRows({
    [basename(suite.checkout.project)]: {
      'Own command': describeCounts(suite.counts),
      'Own s': suite.seconds.toFixed(0),
      'Ghost ran': ran ? describeCounts(ran) : 'not told',
      'Check s': checkSeconds.toFixed(0),
      Steps: steps.length,
      'Untouched bugs': untouchedBugs.length,
      Status: status ?? 'killed',
      Slips: slips.length,
      Reported: times.length,
      'On symbol': outcomes.filter(({ onSymbol }) => onSymbol).length,
      'Left open': outcomes.filter(({ closed }) => !closed).length,
      'Median s': times.length > 0 ? median(times).toFixed(1) : '',
    },
  });
}

function isMiss({ onSymbol, closed }: Outcome): boolean {
  return !onSymbol || !closed;
}

function describeCounts({ passed = 0, failed = 0, skipped = 0 }: Partial<Counts>): string {
  return `${passed} passed, ${failed} failed, ${skipped} skipped`;
}
