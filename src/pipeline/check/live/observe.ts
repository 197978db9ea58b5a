// Runs the chosen tests on both versions, rewritten, until it is clear what differs.
import { setImmediate } from 'node:timers/promises';
import { withLayer } from '../../../analyse/source-context.js';
import type { CallSite, LivePlan } from '../../../contracts/live.js';
import { hasPassed, isTestOutcome, type TestId, testIdKey } from '../../../contracts/results.js';
import type { RunEnvironment } from '../../../contracts/runner.js';
import type { Layer } from '../../../contracts/sandbox.js';
import type { Versions } from '../../../contracts/versions.js';
import { toLayer } from '../../../judge/baseline/versions.js';
import type { LiveDifference } from '../../../judge/live-wording.js';
import { compareCalls } from '../../../oracles/live/compare-calls.js';
import { compareOutgoing } from '../../../oracles/live/compare-outgoing.js';
import { ValueComparer } from '../../../oracles/live/mismatch.js';
import { mergeTraces, type Trace, toTrace } from '../../../oracles/live/trace.js';
import { groupBy } from '../../../project/collections.js';
import { runTests } from '../../../runners/run-tests.js';
import type { Plan } from './plan.js';

/** One test that passed on both versions. */
export interface ObservedTest {
  test: TestId;
  before: Trace;
  now: Trace;
  differences: LiveDifference[];
  /** The ids of the watched functions that got the same input in both. */
  compared: Set<number>;
}

export interface Observation {
  tests: ObservedTest[];
  /** Those that passed only on today's version. */
  vouching: TestId[];
  /** Every test that passes now passed on the earlier version too. */
  didAllPassBefore: boolean;
  /** Some test passed on today's version, rewritten. */
  didAnyPass: boolean;
}

export interface Rewritten {
  layer: Layer;
  sites: CallSite[];
}

/** With two outcomes, chance repeats itself too often for one rerun to show it. */
const drawsByChance = /random|shuffle|\bchoice\b|\bsample\b/i;
const rounds = { usual: 2, forChance: 4 };

export function rewriteVersions(
  plan: Plan,
  versions: Versions,
  classes: string[],
): Record<'before' | 'now', Rewritten> {
  const watched = plan.watched.map(({ file, name, before, now }) => ({
    file,
    name,
    writes: [...new Set([...before, ...now].flatMap(({ writes }) => writes))],
  }));
  const pairs = [...plan.files.values()].flatMap((file) => file.pairs);
  const ownNames = new Set(
    pairs.flatMap(({ before, now }) => [...before, ...now].map(({ ownName }) => ownName)),
  );
  const rewrite = (layer: Map<string, string | Buffer>, isEarlier: boolean): Rewritten => {
    const sites: CallSite[] = [];
    for (const [path, { syntax, version, text }] of plan.files) {
      const traced = new Set(plan.traced.filter(({ file }) => file === path).map(({ name }) => name));
      if (traced.size === 0) continue;
      const own: LivePlan = { watched, traced, ownNames, classes, firstSite: sites.length };
      const written = syntax.instrument(path, isEarlier ? version.text : text, own);
      layer.set(path, written.text);
      sites.push(...written.sites);
    }
    return { layer, sites };
  };
  return { before: rewrite(toLayer(versions), true), now: rewrite(new Map(), false) };
}

/**
 * The versions take turns, so a clock that moves between the first two runs has moved between the two of the earlier
 * version too. A second round follows only if something differs.
 */
export async function observe(
  runEnvironment: RunEnvironment,
  tests: TestId[],
  plan: Plan,
  rewritten: Record<'before' | 'now', Rewritten>,
  hasMadeUpData: boolean,
): Promise<Observation> {
  const comparer = new ValueComparer(plan.unshared);
  const callbacks = new Set(plan.watched.flatMap(({ now }, id) => (now[0]?.place === 'callback' ? id : [])));
  const edit = { ...plan, sites: { before: rewritten.before.sites, now: rewritten.now.sites } };
  const compare = (test: TestId, before: Trace, now: Trace): ObservedTest => {
    const { differences, compared } = compareCalls(before.calls, now.calls, comparer, callbacks);
    return {
      test,
      before,
      now,
      compared,
      differences: [...differences, ...compareOutgoing(before, now, edit, comparer)],
    };
  };
  const hasChance =
    hasMadeUpData ||
    plan.traced.some(({ before, now }) => [...before, ...now].some(({ code }) => drawsByChance.test(code)));

  const observation: Observation = { tests: [], vouching: [], didAllPassBefore: true, didAnyPass: false };
  for (let round = 0; round === 0 || round < countRounds(observation.tests, hasChance); round++) {
    const differing = observation.tests.filter(({ differences }) => differences.length > 0);
    const differingFiles = new Set(differing.map(({ test }) => test.file));
    // In the second round a file runs as in the first, so that its rows get the same ids.
    const narrowed =
      round === 1 ? tests.filter(({ file }) => differingFiles.has(file)) : differing.map(({ test }) => test);
    const only = round === 0 ? tests : narrowed;
    const old = await runOnce(runEnvironment, only, rewritten.before, round);
    const hasCalls = [...old.values()].some(({ trace }) => trace?.calls[0] ?? trace?.outgoing[0]);
    if (round === 0 && old.size === tests.length && !hasCalls) return { ...observation, didAnyPass: true };
    const fresh = await runOnce(runEnvironment, only, rewritten.now, round);
    const onlyNow = [...fresh].filter(([key]) => !old.has(key)).map(([, { test }]) => test);
    if (onlyNow.length > 0) observation.didAllPassBefore = false;
    // Later on it is a test that flakes.
    if (round === 0) observation.vouching = onlyNow;
    observation.didAnyPass ||= fresh.size > 0;
    const earlier = new Map(observation.tests.map((one) => [testIdKey(one.test), one]));
    observation.tests = observation.tests.filter((one) => !differing.includes(one));
    for (const [key, { test, trace: now }] of fresh) {
      const [before, seen] = [old.get(key)?.trace, earlier.get(key)];
      if (!before || !now || (round > 0 && !seen?.differences.length)) continue;
      // A save must not wait for this.
      await setImmediate();
      runEnvironment.signal?.throwIfAborted();
      if (!seen) observation.tests.push(compare(test, before, now));
      else
        observation.tests.push(compare(test, mergeTraces(seen.before, before), mergeTraces(seen.now, now)));
    }
  }
  return observation;
}

function countRounds(tests: ObservedTest[], hasChance: boolean): number {
  const differences = tests.flatMap((one) => one.differences);
  if (differences.length === 0) return 0;
  const isOrder = differences.some((one) => 'mismatch' in one && one.mismatch.isOrder);
  return hasChance || isOrder ? rounds.forChance : rounds.usual;
}

/** By their keys, the tests that passed. One whose record is missing has no trace, or all its calls would seem lost. */
async function runOnce(
  runEnvironment: RunEnvironment,
  only: TestId[],
  { layer, sites }: Rewritten,
  round: number,
): Promise<Map<string, { test: TestId; trace?: Trace }>> {
  const { hashSeedVariable } = runEnvironment.toolchain;
  const env = { GHOST_LIVE: '1', ...(hashSeedVariable && { [hashSeedVariable]: String(round) }) };
  const files = [...new Set(only.map(({ file }) => file))];
  const run = await runTests(withLayer(runEnvironment, layer), files, { only, env });
  if (run.status === 'broken') return new Map();
  const logged = groupBy(run.live ?? [], ({ test }) => JSON.stringify(test));
  const byId = new Map(sites.map((site) => [site.id, site]));
  const outcomes = groupBy(run.results.filter(isTestOutcome), testIdKey);
  const passed = new Map<string, { test: TestId; trace?: Trace }>();
  for (const [key, alike] of outcomes) {
    const events = logged.get(key)?.flatMap((record) => record.events);
    if (alike[0] && alike.every(hasPassed))
      passed.set(key, { test: alike[0], trace: events && toTrace(events, byId) });
  }
  return passed;
}
