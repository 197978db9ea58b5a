// Whether the tests that Ghost selects fail wherever the whole suite does, for one slip after another.
import { basename, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { listReachedSlips } from './applications/candidates.js';
import { copyCheckout } from './applications/checkout.js';
import { runGhost, startMapped, writeLauncher } from './applications/ghost.js';
import { guessCommand, runCommand, runUntouched, type Suite } from './applications/own-command.js';
import { readSummary } from './applications/runners.js';
import { orderBySeed } from './applications/search-slips.js';
import { describeSlip, type Slip, saveSlip } from './applications/slip.js';
import { install } from './installed.js';
import { median, printRows } from './table.js';

const options = {
  project: { type: 'string' },
  command: { type: 'string' },
  slips: { type: 'string', default: '100' },
  seed: { type: 'string', default: '0' },
  ghost: { type: 'string' },
} as const;

interface Tried {
  slip: Slip;
  /** How many tests newly fail in the whole suite. */
  failures: number;
}

export async function run(args: string[]): Promise<void> {
  const { values } = parseArgs({ args, options });
  if (!values.project) throw new Error('Name a ready checkout with --project <path>.');
  const checkout = await copyCheckout(values.project);
  const suite = await runUntouched(checkout, values.command ?? guessCommand(checkout));
  const tried = await tryOnWholeSuite(suite, Number(values.slips), values.seed);

  const launcher = writeLauncher(checkout, values.ghost ? resolve(values.ghost) : await install());
  const daemon = await startMapped(launcher);
  const counts = { Slips: tried.length, 'Fail the suite': 0, Missed: 0, 'Fewer failures': 0 };
  const testsRun: number[] = [];
  try {
    for (const { slip, failures } of tried) {
      const [checked, idle] = [daemon.next('checked', 'idle'), daemon.next('idle')];
      const restore = saveSlip(checkout, slip);
      const { passed = 0, failed = 0 } = await checked;
      await idle;
      restore();
      await daemon.next('idle');
      console.error(
        `${failed} of ${passed + failed} fail, and ${failures} in the suite: ${describeSlip(slip)}`,
      );
      testsRun.push(passed + failed);
      counts['Fail the suite'] += Number(failures > 0);
      counts.Missed += Number(failures > 0 && failed === 0);
      counts['Fewer failures'] += Number(failed > 0 && failed < failures);
    }
  } finally {
    // A signal would reach only the launcher.
    await runGhost(launcher, 'stop');
    await daemon.stop();
  }
  const tests = { Tests: suite.counts.passed, 'Median run': median(testsRun) };
  printRows({ [basename(checkout.project)]: { ...counts, ...tests } });
}

/** A slip under which the suite hangs is passed over. */
async function tryOnWholeSuite(suite: Suite, count: number, seed: string): Promise<Tried[]> {
  const tried: Tried[] = [];
  for (const { slip } of orderBySeed(await listReachedSlips(suite), seed)) {
    if (tried.length === count) break;
    const restore = saveSlip(suite.checkout, slip);
    const timeout = Math.round(10_000 + 3000 * suite.seconds);
    const { output } = await runCommand(suite.checkout, suite.command, { timeout });
    restore();
    const failed = readSummary(output)?.counts.failed;
    if (failed !== undefined) tried.push({ slip, failures: failed - suite.counts.failed });
  }
  return tried;
}
