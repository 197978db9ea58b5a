// Runs probes under the project's runner, and reads what they saw.
import { needed } from '../../contracts/language.js';
import { formatFailure, isFileFailure, isTestOutcome, type TestResult } from '../../contracts/results.js';
import type { TestCode } from '../../contracts/test-syntax.js';
import { type Sight, sightMark } from '../../contracts/ui.js';
import { copyTest, type InstrumentedSource, withProbes } from '../../gate/instrumented-source.js';
import { trialTestFile } from '../../project/ghost-files.js';
import { runInTrialFiles, writeTestFile } from '../../runners/try-out.js';
import { keepSteady } from './facts.js';

export interface Seen {
  sight: Sight;
  branches: number[];
}

export type ProbeResult = Seen | { problem: string };

/** The second round has another clock. */
const clockShiftsMs = [0, 190 * 86_400_000];

/** All in one file. If they run `twice`, only what both rounds saw is kept. */
export async function runProbes(
  target: InstrumentedSource,
  probes: TestCode[],
  times: 'once' | 'twice',
): Promise<ProbeResult[]> {
  if (probes.length === 0) return [];
  const { language, placement } = target;
  const [languageProbes, ui] = await Promise.all([language.probes(), needed(language.ui)()]);
  const rounds = clockShiftsMs.slice(0, times === 'once' ? 1 : 2).map((clockShiftMs, round) =>
    probes.map((test, at) => {
      const label = `r${round}t${at}`;
      return { label, test: copyTest(target, languageProbes, test, { label, clockShiftMs }) };
    }),
  );
  const path = trialTestFile(placement.testFile, 0);
  const tests = rounds.flat().map(({ test }) => test);
  const beside = new Map([[path, writeTestFile(target, tests, { header: ui.probeHeader, path })]]);
  const run = await runInTrialFiles(withProbes(target), [], { beside });
  return probes.map((_, at) => {
    const copies = rounds.flatMap((round) => round[at] ?? []);
    const ends = copies.map(({ test }) => readSight(run.beside, test));
    const problem = ends.find((end) => typeof end === 'string');
    if (problem !== undefined) return { problem };
    const sight = (ends as Sight[]).reduce(keepSteady);
    return { sight, branches: [...(run.hits.get(copies[0]?.label ?? '') ?? [])] };
  });
}

/** A probe tells what it saw by failing with it. Any other end is a problem, of which this gives the text. */
function readSight(results: TestResult[], probe: TestCode): Sight | string {
  const result =
    results.filter(isTestOutcome).find(({ name }) => name === probe.name) ?? results.find(isFileFailure);
  if (result?.outcome.status !== 'failed') return 'its test did not run';
  const { failure } = result.outcome;
  const [firstLine = ''] = failure.message.split('\n');
  if (!firstLine.startsWith(sightMark))
    return (failure.environment ?? formatFailure(failure)).split('\n')[0] ?? '';
  try {
    return JSON.parse(firstLine.slice(sightMark.length));
  } catch {
    return 'what it shows cannot be read';
  }
}
