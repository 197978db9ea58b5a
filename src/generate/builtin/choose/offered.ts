import { groupBy } from '../../../project/group-by.js';
import { interleave } from '../inputs/variants.js';
import type { Trial } from '../search/trials.js';
import type { Subject } from '../subject.js';

const most = 200;

/**
 * The trials from which tests are chosen, in order of preference: the cheapest for each branch, then for each way
 * through the code, then the second cheapest, and so on. Those that return come first.
 */
export function offeredOf({ context: { target, values }, owned }: Subject, trials: Trial[]): Trial[] {
  const raises = ({ result }: Trial) => Number(result.outcome.status !== 'returned');
  const sorted = trials
    .filter(
      ({ sound, result: { outcome } }) => sound && !(outcome.status === 'returned' && outcome.parameters),
    )
    .sort((one, other) => raises(one) - raises(other) || one.cost - other.cost);
  const taken = new Set(sorted.flatMap(({ input, result }) => (input.stray ? [] : result.branches)));
  const isGuard = (id: number) => {
    const { symbol = '', text = '' } = target.instrumented.branches[id] ?? {};
    return !taken.has(id) && owned.has(symbol) && values.typeGuard.test(text);
  };
  // What a value of the wrong type gives means nothing, unless the code looks out for such a value.
  const fit = sorted.filter(
    (trial) => !trial.input.stray || raises(trial) || trial.result.branches.some(isGuard),
  );
  const seen = new Set<number>();
  const covering = fit.filter(
    ({ result }) => result.branches.filter((id) => !seen.has(id) && seen.add(id)).length > 0,
  );
  const ways = [...groupBy(fit, ({ way }) => way).values()];
  return [...new Set([...covering, ...interleave(ways)])].slice(0, most);
}
