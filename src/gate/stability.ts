// Runs tests under varied conditions, to refuse those that are flaky or have an effect.

import type { SourceContext } from '../analyse/source-context.js';
import type { Attempt } from '../contracts/attempts.js';
import type { Conditions, Probes } from '../contracts/probes.js';
import type { Read } from '../contracts/reads.js';
import type { TestResult } from '../contracts/results.js';
import type { Box, Layer } from '../contracts/sandbox.js';
import type { TestCode } from '../contracts/test-syntax.js';
import { shortHash } from '../project/hash.js';
import { groupByFile, listPassedNames, runInTrialFiles, type SeparateRun } from '../runners/try-out.js';
import { evaluateOnce, startWorker } from '../runners/worker/worker.js';
import { readCases, type TestFileSyntax } from '../suite/identity.js';
import { copyTest } from './instrumented-source.js';

const day = 86_400_000;

/** Far enough apart to change the hour, the weekday, the month, the year and daylight saving. */
const rounds: Omit<Conditions, 'label'>[] = [
  { clockShiftMs: 0, timeZone: 'UTC' },
  { clockShiftMs: 1.3 * day, timeZone: 'Asia/Kathmandu' },
  { clockShiftMs: 45.6 * day, timeZone: 'America/Los_Angeles' },
  { clockShiftMs: 190.2 * day, timeZone: 'Pacific/Kiritimati' },
  { clockShiftMs: 3653.9 * day, timeZone: 'Europe/Berlin' },
];
/** For a runner whose tests cannot change the zone. Wherever the machine is, one of these is far from it. */
const farZones = { west: 'Pacific/Marquesas', east: 'Pacific/Chatham' };
const maxPasses = 4;

export const unsteady = 'it does not pass every time, in any order and under any clock, time zone and locale';
const suspect = 'tests beside it kept reaching outside the temporary folder, and it could not be cleared';

/** What the watchers saw over all rounds, for others to judge. */
export interface Seen<Item> {
  byTest: Item[][];
  /** In no test, as on import. */
  outside: Item[];
}

export interface Rounds {
  refusals: (string | undefined)[];
  beside: TestResult[];
  attempts: Seen<Attempt>;
  reads: Seen<Read>;
}

/**
 * Why each test may not be kept, if it may not. It must pass five times under the real runner, shuffled, under
 * other clocks, time zones, hash seeds and another locale, and have no effect: the user will run it without a sandbox. `files` run
 * once beside the tests, which saves starting the runner again.
 */
export async function runRounds(
  context: SourceContext,
  tests: TestCode[],
  files: Layer,
  refused: (string | undefined)[] = [],
): Promise<Rounds> {
  const refusals = tests.map((_, at) => refused[at]);
  const all: SeparateRun[] = [];
  const conclude = (refusals: Rounds['refusals']): Rounds => ({
    refusals,
    beside: all.flatMap((run) => run.beside),
    attempts: gather(
      all.map((run) => run.attempts),
      tests.length,
    ),
    reads: gather(
      all.map((run) => run.reads),
      tests.length,
    ),
  });
  for (let pass = 0; pass < maxPasses; pass++) {
    const left = [...tests.entries()].filter(([at]) => !refusals[at]);
    const setting = pass === 0 ? { zone: farZones.west, files } : { zone: farZones.east };
    const runs = await runPass(context, left, setting);
    all.push(...runs);
    const effects = new Map(runs.flatMap((run) => [...run.effects]));
    const passed = new Set(runs.flatMap((run) => run.passed));
    for (const [at] of left) {
      const labels = rounds.map((_, round) => labelCopy(round, at));
      const effect = labels.map((label) => effects.get(label)).find(Boolean);
      refusals[at] = effect ?? (labels.every((label) => passed.has(label)) ? undefined : unsteady);
    }
    // One effect can hide the next, as when a folder is made only if it is missing. So the rest run again, alone.
    if (pass > 0 || files.size === 0) effects.delete('');
    const again = effects.size > 0 || (pass === 0 && runs.some((run) => run.zoneIsFixed));
    if (!again || refusals.every(Boolean)) return conclude(refusals);
  }
  return conclude(refusals.map((refusal) => refusal ?? suspect));
}

function gather<Item>(logs: Map<string, Item[]>[], count: number): Seen<Item> {
  const listUnder = (label: string) => logs.flatMap((log) => log.get(label) ?? []);
  const byTest = Array.from({ length: count }, (_, at) =>
    rounds.flatMap((_, round) => listUnder(labelCopy(round, at))),
  );
  return { byTest, outside: listUnder('') };
}

/** All five rounds. `passed` has labels. */
async function runPass(
  context: SourceContext,
  tests: [number, TestCode][],
  { zone, files }: { zone: string; files?: Layer },
): Promise<(SeparateRun & { passed: string[] })[]> {
  const { toolchain } = context.runEnvironment;
  const probes = await context.language.probes();
  const copies = rounds.map((conditions, round) =>
    tests
      .map(([at, test]) => {
        const label = labelCopy(round, at);
        return { at, label, plain: test, test: copyTest(context, probes, test, { label, ...conditions }) };
      })
      .sort((a, b) => shortHash(`${round} ${a.at}`).localeCompare(shortHash(`${round} ${b.at}`))),
  );
  // A hash seed is fixed when a process starts. Where there is none, or workers have tried the others, a single
  // process holds all five rounds.
  const seed = toolchain.hashSeedVariable;
  const seeded = (round: number) => (seed ? { [seed]: String(round + 1) } : {});
  const orders = copies.map((trial, round) => ({
    tests: trial.map(({ plain }) => plain),
    env: seeded(round),
  }));
  const needsFive = seed && !(await passInWorkers(context, orders.slice(1)));
  return Promise.all(
    (needsFive ? copies : [copies.flat()]).map(async (trial, round) => {
      const tests = trial.map(({ test }) => test);
      const groups = groupByFile(context.syntax, tests).map((group) => [
        ...group,
        ...lastTest(context, probes),
      ]);
      const env = (box: Box) => ({
        ...toolchain.watchEnvironment?.(box),
        ...seeded(round),
        // A token that a fixture makes before the test starts must not have expired under the test's clock.
        ...(needsFive && { GHOST_CLOCK_SHIFT_MS: String(rounds[round]?.clockShiftMs) }),
        TZ: zone,
        // Node takes its number and date formats from here, whether or not the system has the locale.
        LC_ALL: 'de_DE.UTF-8',
      });
      const run = await runInTrialFiles(context, groups, { env, beside: round === 0 ? files : undefined });
      const names = listPassedNames(run.results.flat());
      return { ...run, passed: trial.filter(({ test }) => names.has(test.name)).map(({ label }) => label) };
    }),
  );
}

function labelCopy(round: number, at: number): string {
  return `r${round}t${at}`;
}

/** Its name puts it last where a runner sorts the tests. */
export function lastTest({ syntax, placement }: TestFileSyntax, probes: Probes): TestCode[] {
  if (!probes.leave) return [];
  const expected = { kind: 'equals' as const, value: '0' };
  const found = { imports: [], setup: [probes.leave()], expression: '0', expected };
  return [syntax.fromCase('zzz leave', found, placement.dialect)];
}

/**
 * Whether all tests are plain cases, and each list passes in a new worker with its variables. A worker starts in a
 * fraction of a runner's time, but lacks its plugins and fixtures, so a no is nothing against a test.
 */
async function passInWorkers(
  context: SourceContext,
  lists: { tests: TestCode[]; env: Record<string, string> }[],
): Promise<boolean> {
  const distinct = new Set(lists.flatMap(({ tests }) => tests));
  const cases = new Map([...distinct].map((test) => [test, readCases(context, test)]));
  if (![...cases.values()].every(Boolean)) return false;
  const results = await Promise.all(
    lists.map(({ tests, env }) => {
      const all = tests.flatMap((test) => cases.get(test) ?? []);
      return evaluateOnce(startWorker(context.runEnvironment, context.placement, env), all);
    }),
  );
  return results.flat().every(({ meets }) => meets);
}
