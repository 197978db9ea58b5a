import type { Conditions } from '../languages/contract/probes.js';
import type { TestCode } from '../languages/contract/test-syntax.js';
import { groupBy } from '../project/group-by.js';
import { hashOf } from '../project/hash.js';
import type { TestResult } from '../run/outcome.js';
import type { Site } from '../run/site.js';
import { runApart } from '../run/try-out.js';
import type { Layer } from '../sandbox/contract.js';

const day = 86_400_000;

/** Far enough apart to change the hour, the weekday, the month, the year and daylight saving. */
const rounds: Omit<Conditions, 'label'>[] = [
  { clockShiftMs: 0, timeZone: 'UTC' },
  { clockShiftMs: 1.3 * day, timeZone: 'Asia/Kathmandu' },
  { clockShiftMs: 45.6 * day, timeZone: 'America/Los_Angeles' },
  { clockShiftMs: 190.2 * day, timeZone: 'Pacific/Kiritimati' },
  { clockShiftMs: 3653.9 * day, timeZone: 'Europe/Berlin' },
];

/**
 * Whether each test passes five times under the real runner: shuffled, under other clocks, time zones and hash
 * seeds. `files` run once beside them, which saves starting the runner again.
 */
export async function runRounds(
  site: Site,
  tests: TestCode[],
  files: Layer,
): Promise<{ stable: boolean[]; beside: TestResult[] }> {
  const { syntax, placement } = site;
  const probes = await site.language.probes();
  const copies = rounds.map((conditions, round) =>
    tests
      .map((test, of) => {
        const named = syntax.withSuffix(test, `r${round}t${of}`, placement.dialect);
        return {
          of,
          test: syntax.withPrologue(named, probes.enter({ label: '', ...conditions }), placement.dialect),
        };
      })
      .sort((a, b) => hashOf(`${round} ${a.of}`).localeCompare(hashOf(`${round} ${b.of}`))),
  );
  // A hash seed is fixed when a process starts; without one, a single process holds all five rounds.
  const seed = site.workplace.toolchain.hashSeedVariable;
  const processes = seed ? copies : [copies.flat()];
  const passes = tests.map(() => 0);
  const runs = await Promise.all(
    processes.map(async (trial, round) => {
      const groups = [...groupBy(trial, ({ of, test }) => (syntax.needsOwnFile(test) ? of : -1)).values()];
      const env = seed ? { [seed]: String(round + 1) } : undefined;
      const { results, beside } = await runApart(
        site,
        groups.map((group) => group.map(({ test }) => test)),
        { env, beside: round === 0 ? files : undefined },
      );
      const passed = new Set(
        results.flat().flatMap(({ name, outcome }) => (outcome.status === 'passed' ? [name] : [])),
      );
      for (const { of, test } of trial) if (passed.has(test.name)) passes[of] = (passes[of] ?? 0) + 1;
      return beside;
    }),
  );
  return { stable: passes.map((count) => count === rounds.length), beside: runs.flat() };
}
