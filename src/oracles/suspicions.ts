// Asks every oracle about the inputs in a corpus, whichever generator put them there.
import { replySlot } from '../contracts/fakes.js';
import type { Suspicion } from '../contracts/generator.js';
import type { Corpus } from '../generate/corpus.js';
import { CallBudget } from '../generate/inputs/budget.js';
import { listChanges } from '../generate/inputs/changes.js';
import { findFake, hasFakes } from '../generate/inputs/fakes/collaborators.js';
import type { Input } from '../generate/inputs/input.js';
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
  const isFaked = hasFakes(subject.plan);
  const fair = all
    .filter(({ input, unusual, result }) => !input.stray && !unusual && !result.effect)
    .filter(({ input }) => !isFaked || keepsAnswers(input, plain))
    .sort(byCost);
  const budget = new CallBudget(subject.context.target, share);
  const suspicions: Suspicion[] = [];
  // A result that comes from a made-up answer says nothing of the code's types.
  for (const oracle of isFaked ? [crashOracle] : oracles) {
    const suspicion = await oracle.inspect({ subject, trials: fair, plain, budget });
    if (suspicion) suspicions.push(suspicion);
  }
  return suspicions;
}

/** An answer that Ghost varied may be one that the real collaborator never gives. */
function keepsAnswers(input: Input, plain: Input): boolean {
  return listChanges(input, plain).every(({ slot }) => !slot || (!findFake(slot) && slot.name !== replySlot));
}
