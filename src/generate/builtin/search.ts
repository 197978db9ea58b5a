import { hashOf } from '../../project/hash.js';

import type { Context } from './context.js';
import type { Input, Plan } from './inputs/input.js';
import type { Pool } from './inputs/pool.js';
import { neighbours, simplifications, startingInputs, strays } from './inputs/propose.js';
import { interleave } from './inputs/variants.js';
import type { Trial, Trials } from './trials.js';

const calls = { boundaries: 200, round: 80, simplifying: 60 };
const rounds = 6;
const simplifyingPasses = 3;

/** Ordinary inputs, their boundaries, then rounds of changes to the inputs that found a new way through the code. */
export async function search(context: Context, plan: Plan, pool: Pool, trials: Trials): Promise<void> {
  await trials.run(startingInputs(context, plan));
  if (
    trials.all.some(({ result: { outcome } }) => outcome.status === 'unusable' && outcome.stage === 'import')
  )
    return;
  const starts = trials.all.map(({ input }) => input);
  const plain = trials.all.find((trial) => trials.isUseful(trial))?.input ?? starts[0];
  if (!plain) return;
  trials.settleOn(plain);

  const around = (input: Input) => neighbours(plan, input, pool);
  await trials.run(around(plain), calls.boundaries);
  if (!context.values.checksTypes(context.target.placement)) await trials.run(strays(plain));
  for (let round = 0, idle = 0; round < rounds && idle < 2; round++) {
    const leads = trials.leads();
    const parents =
      leads.length > 0
        ? leads.map(({ input }) => input)
        : shuffled(trials.all, round)
            .slice(0, 8)
            .map(({ input }) => input);
    // The newest leads are the least explored. Even rounds go boundaries first, and odd ones at random.
    const changes = parents
      .reverse()
      .slice(0, 16)
      .map((input) => (round % 2 ? shuffled(around(input), round) : around(input)));
    await trials.run(interleave(changes), calls.round);
    idle = trials.leads().length > leads.length ? 0 : idle + 1;
  }
  for (let pass = 0; pass < simplifyingPasses; pass++) {
    const simpler = trials.leads().map(({ input }) => simplifications(input, plain));
    await trials.run(interleave(simpler), calls.simplifying);
  }
}

/** The trials for the inputs that are up to two steps simpler than these. */
export async function simplify(trials: Trials, inputs: Input[]): Promise<Trial[]> {
  const simpler = (input: Input) => simplifications(input, trials.plain ?? input);
  const wanted = interleave(inputs.map((input) => simpler(input).flatMap((one) => [one, ...simpler(one)])));
  await trials.run(wanted, calls.simplifying);
  return trials.find(wanted);
}

/** The same order for the same seed. */
function shuffled<T>(items: T[], seed: number): T[] {
  const keyed = items.map((item, at) => ({ item, key: hashOf(String(seed), String(at)) }));
  return keyed.sort((one, other) => (one.key < other.key ? -1 : 1)).map(({ item }) => item);
}
