import { budgetOf } from '../budget.js';
import type { Subject } from '../subject.js';
import type { Check } from './checks.js';

/** For code that draws by chance. A result that one draw in fifty changes gets through both with a chance of 1%. */
const repeats = { quickly: 4, thoroughly: 220 };

/** The checks that hold again under other draws. A repeat runs backwards, so that state left by an earlier call shows. */
export async function keepStable<T extends Check>(
  { context, drawsByChance }: Subject,
  checks: T[],
  how: keyof typeof repeats,
): Promise<T[]> {
  const budget = budgetOf(context, 1);
  const { seed } = context.target.runEnvironment.project.config.tests;
  let stable = checks;
  for (let repeat = 1; repeat <= (drawsByChance ? repeats[how] : 1) && stable.length > 0; repeat++) {
    if (budget.expired()) return [];
    const results = await budget.evaluate(
      stable.map((check) => ({ ...check.case, chance: seed + repeat })).reverse(),
    );
    stable = stable.filter((_, at) => results.at(-1 - at)?.meets);
  }
  return stable;
}
