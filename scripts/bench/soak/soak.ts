// What takes too long for a test. It exits with 1 if anything was lost, left behind or too slow.
import { parseArgs } from 'node:util';
import { install } from '../installed.js';
import { printRows } from '../table.js';

const parts = ['parsers', 'editing', 'kills', 'saves'];

export async function run(args: string[]): Promise<void> {
  const text = { type: 'string' } as const;
  const { values } = parseArgs({
    args,
    options: {
      ghost: text,
      only: text,
      count: text,
      seed: text,
      parser: text,
      steps: text,
      jobs: text,
      shrink: text,
      language: text,
      replay: text,
      writing: text,
      journal: text,
    },
  });
  const readNumber = (flag: keyof typeof values, usual: number) => {
    if (values[flag] === undefined) return usual;
    if (/^\d+$/.test(values[flag])) return Number(values[flag]);
    throw new Error(`--${flag} takes a whole number, not "${values[flag]}".`);
  };
  if (values.only && !parts.includes(values.only))
    throw new Error(`--only takes one of ${parts.join(', ')}.`);
  const wants = (part: string) => !values.only || values.only === part;
  const seed = readNumber('seed', 1);

  if (wants('parsers')) {
    const { fuzzParsers } = await import('./growth.js');
    printRows(fuzzParsers({ count: readNumber('count', 60), seed, name: values.parser ?? '' }));
  }
  if (values.only === 'parsers') return;
  const ghost = values.ghost ?? (await install());
  if (wants('editing')) {
    // Every Node process would parse these at its start, and no session leaves the machine.
    delete process.env.NODE_EXTRA_CA_CERTS;
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(2));
    const { editAllDay } = await import('./editing/editing.js');
    const sizes = {
      steps: readNumber('steps', 10_000),
      jobs: readNumber('jobs', 2),
      shrink: readNumber('shrink', 0),
    };
    const { language, writing, replay, journal } = values;
    printRows(await editAllDay(ghost, { ...sizes, seed, language, writing, replay, journal }));
  }
  if (wants('kills')) {
    const { killAtRandom } = await import('./kills.js');
    printRows({ Kills: await killAtRandom(ghost, readNumber('count', 200)) });
  }
  if (wants('saves')) {
    const { saveAllDay } = await import('./saves.js');
    printRows(await saveAllDay(ghost, readNumber('count', 2000)));
  }
}
