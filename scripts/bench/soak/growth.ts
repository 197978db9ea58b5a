// Looks for text on which one of Ghost's parsers throws, hangs, or takes more than linear time.
import { runInNewContext } from 'node:vm';
import { hasErrorCode } from '../../../src/project/error.js';
import { seededRandom } from '../../../src/project/random.js';
import { type Parser, parsers } from './parsers.js';

const [short, long] = [4000, 32_000];
/** Several parsers pass over a longer line, so they only see a pattern at these lengths. */
const withinLimits = [990, 1990];
/** Three times what proportion would give, and well below the 64 of a square. */
const steepest = 24;
/** Below this, a time is mostly noise. */
const noticeableMs = 50;
/** By the clock, so it allows for a busy machine. */
const hangMs = 120_000;

type Row = Record<'Inputs' | 'Crashes' | 'Hangs' | 'Super-linear' | 'Slowest, ms' | 'CPU, s', number>;

/** A text that begins with `start`, and goes on with `repeated` to any length. */
interface Pattern {
  start: string;
  repeated: string;
}

export interface FuzzOptions {
  /** How many random patterns each parser gets, after one for each of its pieces. */
  count: number;
  seed: number;
  /** Only the parsers with this in their name. */
  name: string;
}

export function fuzzParsers(options: FuzzOptions): Record<string, Row> {
  const chosen = parsers.filter(({ name }) => name.includes(options.name));
  console.error(`Parsers: ${chosen.length}, each with its pieces and ${options.count} random patterns.`);
  const rows: Record<string, Row> = {};
  for (const [at, parser] of chosen.entries()) {
    const row = fuzzParser(parser, listPatterns(parser, options));
    console.error(`${at + 1}/${chosen.length} ${parser.name}: ${JSON.stringify(row)}`);
    if (row.Crashes + row.Hangs + row['Super-linear'] > 0) process.exitCode = 1;
    rows[parser.name] = row;
  }
  return rows;
}

function listPatterns({ pieces }: Parser, { count, seed }: FuzzOptions): Pattern[] {
  const random = seededRandom(seed);
  const pick = () => pieces[Math.floor(random() * pieces.length)] as string;
  const mixed = Array.from({ length: count }, (_, at) => ({
    start: at % 2 ? pick() : '',
    repeated: pick() + pick() + (at % 3 ? '' : pick()),
  }));
  return [...pieces.map((repeated) => ({ start: '', repeated })), ...mixed];
}

function fuzzParser(parser: Parser, patterns: Pattern[]): Row {
  const began = cpuMs();
  const row: Row = { Inputs: 0, Crashes: 0, Hangs: 0, 'Super-linear': 0, 'Slowest, ms': 0, 'CPU, s': 0 };
  for (const pattern of patterns) {
    const report = (fault: string) => console.error(`${parser.name}: ${JSON.stringify(pattern)} ${fault}`);
    row.Inputs++;
    try {
      for (const length of withinLimits) timeRead(parser, pattern, length);
      const shortMs = timeRead(parser, pattern, short);
      const isSteep = (ms: number) => ms > noticeableMs && ms > steepest * shortMs;
      let longMs = timeRead(parser, pattern, long);
      // A pause of the garbage collector does not come twice.
      if (isSteep(longMs)) longMs = Math.min(longMs, timeRead(parser, pattern, long));
      row['Slowest, ms'] = Math.max(row['Slowest, ms'], Math.round(shortMs), Math.round(longMs));
      if (!isSteep(longMs)) continue;
      row['Super-linear']++;
      report(`takes ${shortMs.toFixed(1)} ms, and then ${longMs.toFixed(0)}`);
    } catch (error) {
      if (hasErrorCode(error, 'ERR_SCRIPT_EXECUTION_TIMEOUT')) {
        row.Hangs++;
        report(`did not end in ${hangMs / 1000} s`);
        // A parser that was stopped halfway is in no state to go on.
        break;
      }
      row.Crashes++;
      report(`throws ${error}`);
    }
  }
  return { ...row, 'CPU, s': Math.round((cpuMs() - began) / 1000) };
}

/** In processor time, so that a busy machine gives the same answer. Only `vm` can stop code that never yields. */
function timeRead({ read }: Parser, { start, repeated }: Pattern, length: number): number {
  const text = start + repeated.repeat(length / repeated.length);
  const timed = () => {
    const began = cpuMs();
    read(text);
    return cpuMs() - began;
  };
  return runInNewContext('timed()', { timed }, { timeout: hangMs });
}

function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}
