import type { Call, Case } from '../contracts/cases.js';
import type { CallOutcome } from '../contracts/worker.js';
import type { Budget } from '../generate/builtin/budget.js';
import type { Trials } from '../generate/builtin/search/trials.js';
import type { Subject } from '../generate/builtin/subject.js';
import { crashOf, hangOf } from './crashes.js';
import { wrongTypeOf } from './result-type.js';
import { brokenRoundTripOf } from './round-trip.js';

/** A sign of a bug that needs no expected value. */
export interface Suspicion {
  kind: 'crash' | 'hang' | 'type' | 'round-trip';
  /** The evidence leaves no other reading. */
  firm: boolean;
  call: Call;
  outcome: CallOutcome;
  /** What should hold and does not. Without it, the call should only finish. */
  check?: Case;
  /** Why the outcome is wrong, as the end of a sentence that reports it. */
  objection: string;
}

/** At most one of each kind. */
export async function suspicionsOf(subject: Subject, trials: Trials, budget: Budget): Promise<Suspicion[]> {
  const fair = trials.all
    .filter(({ input, unusual, result }) => !input.stray && !unusual && !result.effect)
    .sort((one, other) => one.cost - other.cost);
  const { plain } = trials;
  if (!plain) return [];
  const found = [
    crashOf(subject, fair, plain),
    hangOf(subject, fair, plain),
    wrongTypeOf(subject, fair, plain),
    await brokenRoundTripOf(subject, fair, plain, budget),
  ];
  return found.filter((one) => one !== undefined);
}
