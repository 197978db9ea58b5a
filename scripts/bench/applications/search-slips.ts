// Tries slips in seeded order until the project's own command has caught enough, or missed enough, and keeps them in a file.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { execa } from 'execa';
import writeFileAtomic from 'write-file-atomic';
import { listReachedSlips, type ProbedSlip } from './candidates.js';
import { runCommand, type Suite } from './own-command.js';
import { readSummary } from './runners.js';
import { describeSlip, fitsSource, type Slip, saveSlip } from './slip.js';

interface Search {
  commit: string;
  seed: string;
  /** How many candidates were tried. A later run goes on from there. */
  tried: number;
  exhausted: boolean;
  wanted: 'caught' | 'missed';
  found: Slip[];
}

export interface SearchOptions {
  count: number;
  seed: string;
  file?: string;
}

export function findCaughtSlips(suite: Suite, options: SearchOptions): Promise<Slip[]> {
  return searchSlips(suite, 'caught', () => listReachedSlips(suite), options);
}

export function findMissedSlips(suite: Suite, among: ProbedSlip[], options: SearchOptions): Promise<Slip[]> {
  return searchSlips(suite, 'missed', async () => among, options);
}

async function searchSlips(
  suite: Suite,
  wanted: Search['wanted'],
  listCandidates: () => Promise<ProbedSlip[]>,
  options: SearchOptions,
): Promise<Slip[]> {
  const search = await loadSearch(suite, wanted, options);
  const listFound = () => search.found.filter((slip) => !slip.changesNothing).slice(0, options.count);
  if (listFound().length === options.count || search.exhausted) return listFound();

  const candidates = orderBySeed(await listCandidates(), options.seed);
  console.error(`There are ${candidates.length} possible slips.`);
  const passedUntouched = new Map<string, number>([['', suite.counts.passed]]);
  for (const candidate of candidates.slice(search.tried)) {
    if (listFound().length === options.count) break;
    const fate = candidate.isRun ? await trySlip(suite, candidate, passedUntouched) : 'missed';
    console.error(`${fate}: ${describeSlip(candidate.slip)}`);
    if (fate === wanted) search.found.push(candidate.slip);
    search.tried++;
    search.exhausted = search.tried === candidates.length;
    if (options.file) await writeFileAtomic(options.file, `${JSON.stringify(search, null, 2)}\n`);
  }
  return listFound();
}

async function loadSearch(
  { checkout }: Suite,
  wanted: Search['wanted'],
  { file, seed }: SearchOptions,
): Promise<Search> {
  const { stdout: commit } = await execa('git', ['rev-parse', 'HEAD'], { cwd: checkout.project });
  if (!file || !existsSync(file)) return { commit, seed, tried: 0, exhausted: false, wanted, found: [] };
  const search: Search = JSON.parse(readFileSync(file, 'utf8'));
  const fits = search.commit === commit && search.found.every((slip) => fitsSource(checkout, slip));
  if (fits && search.seed === seed && search.wanted === wanted) return search;
  throw new Error(
    `${file} holds the slips of other code, another seed or another benchmark. Give --slips another file.`,
  );
}

/** The kinds take turns, or the commonest would fill the sample. */
export function orderBySeed(candidates: ProbedSlip[], seed: string): ProbedSlip[] {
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

/** It is caught if a test that passes untouched fails with it. */
async function trySlip(
  suite: Suite,
  { slip, tests }: ProbedSlip,
  passedUntouched: Map<string, number>,
): Promise<Search['wanted'] | 'unclear'> {
  const timeout = Math.round(60_000 + 3000 * suite.seconds);
  const run = (args: string[]) => runCommand(suite.checkout, suite.command, { args, timeout });
  const countPassed = (output: string) => readSummary(output)?.counts.passed ?? 0;

  const restore = saveSlip(suite.checkout, slip);
  const slipped = await run(suite.passed ? [...tests, suite.runner.failFast] : tests);
  restore();
  if (slipped.timedOut) return 'unclear';
  if (slipped.passed) return 'missed';

  const key = tests.join('\n');
  if (!passedUntouched.has(key)) {
    const untouched = await run(tests);
    // Tests that fail when they run apart from the rest would pass for a catch of any slip.
    const dependsOnOthers = suite.passed && !untouched.passed;
    passedUntouched.set(key, dependsOnOthers ? 0 : countPassed(untouched.output));
  }
  const passed = passedUntouched.get(key);
  if (!passed) return 'unclear';
  return countPassed(slipped.output) < passed ? 'caught' : 'missed';
}
