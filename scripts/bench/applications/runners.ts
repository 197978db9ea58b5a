// What the benchmark knows of test runners: how each sums up a run, and how it stops at the first failure.
import { stripVTControlCharacters } from 'node:util';

export interface Counts {
  passed: number;
  failed: number;
  skipped: number;
}

export interface Runner {
  name: string;
  language: 'javascript' | 'python';
  failFast: string;
  /** Matches the runner's summary, and no other runner's. */
  summary: RegExp;
  count(summary: string): Counts;
}

const runners: Record<string, Omit<Runner, 'name'>> = {
  vitest: {
    language: 'javascript',
    failFast: '--bail=1',
    // "  Tests  1 failed | 70 passed (71)"
    summary: /^ +Tests {2}\d+ .*/gm,
    count: countWords,
  },
  jest: {
    language: 'javascript',
    failFast: '--bail=1',
    // "Tests:       1 failed, 5 passed, 6 total"
    summary: /^Tests: +\d+ .*/gm,
    count: countWords,
  },
  mocha: {
    language: 'javascript',
    failFast: '--bail',
    // "  12 passing (3s)", then perhaps "  1 pending" and "  2 failing"
    summary: /^ +\d+ passing \(.*(\n +\d+ (pending|failing))*/gm,
    count: countWords,
  },
  pytest: {
    language: 'python',
    failFast: '--exitfirst',
    // "=== 1 failed, 59 passed in 15.40s ==="
    summary: /^(=+ )?\d+ \w+(, \d+ \w+)* in [\d.]+s/gm,
    count: countWords,
  },
  unittest: {
    language: 'python',
    failFast: '--failfast',
    // "Ran 12 tests in 0.3s", an empty line, and "FAILED (failures=1, skipped=2)"
    summary: /^Ran \d+ tests? in .*\n\n.*/gm,
    count: countUnittest,
  },
};

export function readSummary(output: string): { runner: Runner; counts: Counts } | undefined {
  const text = stripVTControlCharacters(output);
  for (const [name, runner] of Object.entries(runners)) {
    const summary = text.match(runner.summary)?.at(-1);
    if (summary) return { runner: { name, ...runner }, counts: runner.count(summary) };
  }
  return undefined;
}

export const runnerNames = Object.keys(runners);

function countWords(summary: string): Counts {
  const count = (...words: string[]) => addMatches(summary, `(\\d+) (?:${words.join('|')})\\b`);
  return {
    passed: count('passed', 'passing', 'xpassed'),
    failed: count('failed', 'failing', 'error', 'errors'),
    skipped: count('skipped', 'pending', 'todo', 'xfailed'),
  };
}

function countUnittest(summary: string): Counts {
  const count = (...words: string[]) => addMatches(summary, `(?:\\(|, )(?:${words.join('|')})=(\\d+)`);
  const failed = count('failures', 'errors', 'unexpected successes');
  const skipped = count('skipped', 'expected failures');
  return { passed: addMatches(summary, 'Ran (\\d+)') - failed - skipped, failed, skipped };
}

function addMatches(text: string, pattern: string): number {
  let total = 0;
  for (const [, number] of text.matchAll(new RegExp(pattern, 'g'))) total += Number(number);
  return total;
}
