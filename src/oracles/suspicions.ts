// Asks every oracle about the inputs in a corpus, whichever generator put them there.
import type { Suspicion } from '../contracts/generator.js';
import type { Corpus } from '../generate/corpus.js';
import { CallBudget } from '../generate/inputs/budget.js';
import { byCost } from '../generate/inputs/trials.js';
import { crashOracle, hangOracle } from './crashes.js';
import type { Oracle } from './oracle.js';
import { resultTypeOracle } from './result-type.js';
import { roundTripOracle } from './round-trip.js';

/** The comparison of two versions is not among them, since only the check lane has an earlier version to give it. */
const oracles: Oracle[] = [crashOracle, hangOracle, resultTypeOracle, roundTripOracle];

/** Of `search_seconds`. */
const share = 0.1;

/** At most one from each oracle. They get the inputs that a caller might pass, cheapest first. */
export async function findSuspicions({ trials }: Corpus): Promise<Suspicion[]> {
  if (!trials?.plain) return [];
  const { subject, plain, all } = trials;
  const fair = all
    .filter(({ input, unusual, result }) => !input.stray && !unusual && !result.effect)
    .sort(byCost);
  const budget = new CallBudget(subject.context.target, share);
  const suspicions: Suspicion[] = [];
  for (const oracle of oracles) {
    const suspicion = await oracle.inspect({ subject, trials: fair, plain, budget });
    if (suspicion) suspicions.push(suspicion);
  }
  return suspicions;
}
