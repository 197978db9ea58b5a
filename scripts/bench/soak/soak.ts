import { parseArgs } from 'node:util';
import { install } from '../installed.js';
import { printRows } from '../table.js';

/** What takes too long for a test. It exits with 1 if anything was lost, left behind or too slow. */
export async function run(args: string[]): Promise<void> {
  const text = { type: 'string' } as const;
  const { values } = parseArgs({ args, options: { ghost: text, only: text, count: text } });
  const count = values.count === undefined ? undefined : Number(values.count);
  const wants = (part: string) => !values.only || values.only === part;
  if (wants('parsers')) printRows((await import('./growth.js')).timeParsers());
  if (values.only === 'parsers') return;
  const ghost = values.ghost ?? (await install());
  if (wants('kills'))
    printRows({ Kills: await (await import('./kills.js')).killAtRandom(ghost, count ?? 200) });
  if (wants('saves')) printRows(await (await import('./saves.js')).saveAllDay(ghost, count ?? 2000));
}
