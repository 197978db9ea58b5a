import { withLayer } from '../../analyse/source-context.js';
import { isFileFailure, isTestOutcome } from '../../contracts/results.js';
import type { TestCode } from '../../contracts/test-syntax.js';
import { sawMark } from '../../contracts/web.js';
import type { InstrumentedSource } from '../../gate/instrumented-source.js';
import { describe } from '../../runners/process/describe-failure.js';
import { runApart } from '../../runners/try-out.js';

export interface Sight {
  status: number;
  text: string;
}

export type Observed = { sights: [Sight, Sight]; branches: number[] } | { problem: string };

const secondClockMs = 190 * 86_400_000;

/**
 * Runs the probes under the real runner, in order and then once more under another clock, all in one file. What
 * depends on the time or on an earlier probe differs between the two sights.
 */
export async function observe(target: InstrumentedSource, probes: TestCode[]): Promise<Observed[]> {
  const { syntax, placement, source, instrumented } = target;
  const { enter } = await target.language.probes();
  const rounds = [0, 1].map((round) =>
    probes.map((probe, at) => {
      // Some runners sort tests by name.
      const label = `${round}${String(at).padStart(4, '0')}`;
      const named = syntax.withSuffix(probe, label, placement.dialect);
      const test = syntax.withPrologue(
        named,
        enter({ label, clockShiftMs: round * secondClockMs }),
        placement.dialect,
      );
      return { label, test };
    }),
  );
  const runEnvironment = withLayer(target.runEnvironment, new Map([[source.path, instrumented.text]]));
  const run = await runApart({ ...target, runEnvironment }, [rounds.flat().map(({ test }) => test)]);
  const results = run.results.flat();
  return probes.map((_, at): Observed => {
    const sights = rounds.map((round): Sight | string => {
      const { outcome } =
        results.filter(isTestOutcome).find(({ name }) => name === round[at]?.test.name) ??
        results.find(isFileFailure) ??
        {};
      if (outcome?.status !== 'failed') return 'its test did not run';
      const { message, environment } = outcome.failure;
      const [, status, text = ''] = new RegExp(`${sawMark}(\\d+) ?(.*)`, 's').exec(message) ?? [];
      return status
        ? { status: Number(status), text }
        : ((environment ?? describe(outcome.failure)).split('\n')[0] ?? '');
    });
    const problem = sights.find((sight) => typeof sight === 'string');
    if (problem !== undefined) return { problem };
    return {
      sights: sights as [Sight, Sight],
      branches: [...(run.hits.get(rounds[0]?.[at]?.label ?? '') ?? [])],
    };
  });
}
