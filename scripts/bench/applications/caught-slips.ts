// Tries slips in seeded order until the project's own command has caught enough, and keeps them in a file.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { execa } from 'execa';
import writeFileAtomic from 'write-file-atomic';
import { listReachedSlips, type ReachedSlip } from './candidates.js';
import { runCommand, type Suite } from './own-command.js';
import { readSummary } from './runners.js';
import { describeSlip, fitsSource, type Slip, saveSlip } from './slip.js';

interface Search {
  commit: string;
  seed: string;
  /** How many candidates were tried. A later run goes on from there. */
  tried: number;
  exhausted: boolean;
  caught: Slip[];
}

interface Options {
  count: number;
  seed: string;
  file?: string;
}

export async function findCaughtSlips(suite: Suite, options: Options): Promise<Slip[]> {
  const search = await loadSearch(suite, options);
  if (search.caught.length >= options.count || search.exhausted) return search.caught.slice(0, options.count);

  const candidates = orderBySeed(await listReachedSlips(suite), options.seed);
  console.error(`The suite runs the statements of ${candidates.length} possible slips.`);
  const passedUntouched = new Map<string, number>([['', suite.counts.passed]]);
  for (const candidate of candidates.slice(search.tried)) {
    if (search.caught.length >= options.count) break;
    const caught = await isCaught(suite, candidate, passedUntouched);
    console.error(`The suite ${caught ? 'catches' : 'misses'} ${describeSlip(candidate.slip)}`);
    if (caught) search.caught.push(candidate.slip);
    search.tried++;
    search.exhausted = search.tried === candidates.length;
    if (options.file) await writeFileAtomic(options.file, `${JSON.stringify(search, null, 2)}\n`);
  }
  return search.caught;
}

async function loadSearch({ checkout }: Suite, { file, seed }: Options): Promise<Search> {
  const { stdout: commit } = await execa('git', ['rev-parse', 'HEAD'], { cwd: checkout.project });
  if (!file || !existsSync(file)) return { commit, seed, tried: 0, exhausted: false, caught: [] };
  const search: Search = JSON.parse(readFileSync(file, 'utf8'));
  const fits = search.commit === commit && search.caught.every((slip) => fitsSource(checkout, slip));
  if (fits && search.seed === seed) return search;
  throw new Error(`${file} holds the slips of other code or another seed. Give --slips another file.`);
}

/** The kinds take turns, or the commonest would fill the sample. */
export function orderBySeed(candidates: ReachedSlip[], seed: string): ReachedSlip[] {
  const hashed = candidates.map((candidate) => {
    const { file, offset, kind } = candidate.slip;
    return {
      candidate,
      hash: createHash('sha256').update(`${seed} ${file} ${offset} ${kind}`).digest('hex'),
    };
  });
  hashed.sort((one, other) => one.hash.localeCompare(other.hash, 'en'));
  const turns = new Map<string, number>();
  const ranked = hashed.map(({ candidate }) => {
    const turn = turns.get(candidate.slip.kind) ?? 0;
    turns.set(candidate.slip.kind, turn + 1);
    return { candidate, turn };
  });
  return ranked.sort((one, other) => one.turn - other.turn).map(({ candidate }) => candidate);
}

/** Whether a test that passes untouched fails with the slip. A run that hangs does not count. */
async function isCaught(
  suite: Suite,
  { slip, tests }: ReachedSlip,
  passedUntouched: Map<string, number>,
): Promise<boolean> {
  const timeout = Math.round(60_000 + 3000 * suite.seconds);
  const run = (args: string[]) => runCommand(suite.checkout, suite.command, { args, timeout });
  const countPassed = (output: string) => readSummary(output)?.counts.passed ?? 0;

  const restore = saveSlip(suite.checkout, slip);
  const slipped = await run(suite.passed ? [...tests, suite.runner.failFast] : tests);
  restore();
  if (slipped.passed || slipped.timedOut) return false;

  const key = tests.join('\n');
  if (!passedUntouched.has(key)) {
    const untouched = await run(tests);
    // Tests that fail when they run apart from the rest would pass for a catch of any slip.
    const dependsOnOthers = suite.passed && !untouched.passed;
    passedUntouched.set(key, dependsOnOthers ? 0 : countPassed(untouched.output));
  }
  return countPassed(slipped.output) < (passedUntouched.get(key) ?? 0);
}
