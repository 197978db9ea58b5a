import { seededRandom } from '../../../src/project/random.js';
import { type Parser, parsers } from './parsers.js';

const [short, long] = [4000, 32_000];
/** Three times what proportion would give, and well below the 64 of a square. */
const steepest = 24;
/** Below this, a time is mostly noise. */
const noticeableMs = 50;
const hopelessMs = 3000;

/** Gives each parser each of its pieces, and seeded runs of them, repeated to two lengths. */
export function timeParsers(): Record<string, Record<string, string | number>> {
  return Object.fromEntries(parsers.map((parser) => [parser.name, measure(parser)]));
}

function measure({ name, pieces, read }: Parser): Record<string, string | number> {
  const random = seededRandom(1);
  const pick = () => pieces[Math.floor(random() * pieces.length)] as string;
  const patterns = [
    ...pieces.map((piece) => ['', piece]),
    ...Array.from({ length: 60 }, (_, at) => [
      at % 2 ? pick() : '',
      pick() + pick() + (at % 3 ? '' : pick()),
    ]),
  ];
  const crashed = new Set<string>();
  const row = { Inputs: patterns.length, 'Super-linear': 0, 'Slowest, ms': 0 };
  for (const [start = '', repeated = ''] of patterns) {
    const time = (length: number) => {
      const [text, began] = [start + repeated.repeat(length / repeated.length), performance.now()];
      try {
        read(text);
      } catch (error) {
        crashed.add(repeated);
        console.error(`${name}: ${JSON.stringify([start, repeated])} throws ${error}`);
      }
      return performance.now() - began;
    };
    const brief = time(short);
    const first = brief > hopelessMs ? Number.POSITIVE_INFINITY : time(long);
    // A pause of the garbage collector does not come twice.
    const isSteep = (ms: number) => ms > noticeableMs && ms > steepest * brief;
    const ms = isSteep(first) && first < hopelessMs ? Math.min(first, time(long)) : first;
    row['Slowest, ms'] = Math.max(row['Slowest, ms'], Math.round(ms));
    if (!isSteep(ms)) continue;
    row['Super-linear']++;
    process.exitCode = 1;
    console.error(
      `${name}: ${JSON.stringify([start, repeated])} takes ${brief.toFixed(1)} ms, and then ${ms.toFixed(0)}`,
    );
  }
  if (crashed.size > 0) process.exitCode = 1;
  return { ...row, Crashes: crashed.size };
}
