// What it costs to watch tests: the processor time of a plain run, of a recorded one, and of one with probes.
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { execa } from 'execa';
import { copyCheckout } from '../applications/checkout.js';
import { viewCopy } from '../applications/ghost.js';
import { median, percent, printRows } from '../table.js';
import type { Round } from './time-runs.js';

const options = {
  project: { type: 'string' },
  tests: { type: 'string', default: '' },
  rounds: { type: 'string', default: '5' },
} as const;

export async function run(args: string[]): Promise<void> {
  const { values } = parseArgs({ args, options });
  if (!values.project) throw new Error('Name a ready checkout with --project <path>.');
  if (!/^[1-9]\d*$/.test(values.rounds)) throw new Error('--rounds takes a whole number above 0.');
  const checkout = await copyCheckout(values.project);
  const program = fileURLToPath(new URL('time-runs.ts', import.meta.url));
  const node = [process.execPath, '--import', import.meta.resolve('tsx')];
  const { stdout, failed } = await execa(
    'bwrap',
    [...viewCopy(checkout), ...node, program, values.rounds, values.tests],
    { stdin: 'ignore', stderr: 'inherit', reject: false },
  );
  if (failed) process.exit(1);

  const rounds: Round[] = JSON.parse(stdout);
  const findCost = (way: keyof Round) =>
    percent(median(rounds.map((round) => round[way].seconds / round.plain.seconds)) - 1);
  printRows({
    [basename(checkout.project)]: {
      Tests: median(rounds.map(({ plain }) => plain.passed)),
      'Plain, s': median(rounds.map(({ plain }) => plain.seconds)).toFixed(1),
      'Recording adds': findCost('recorded'),
      'Probes add': findCost('probed'),
    },
  });
}
