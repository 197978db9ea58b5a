// What an oracle is. To add one, give it a file here and a line in the list in suspicions.ts.
import type { Suspicion } from '../contracts/generator.js';
import type { CallBudget } from '../generate/inputs/budget.js';
import type { Input } from '../generate/inputs/input.js';
import type { PreparedSymbol } from '../generate/inputs/subject.js';
import type { Trial } from '../generate/inputs/trials.js';

/** Looks for one sign of a bug in what a symbol did, with no expected value to go by, and gives the plainest case of it. */
export interface Oracle<Sign = Suspicion> {
  inspect(tried: TriedInputs): Sign | undefined | Promise<Sign | undefined>;
}

export interface TriedInputs {
  subject: PreparedSymbol;
  trials: Trial[];
  /** The ordinary input. */
  plain: Input;
  /** For calls of the oracle's own. */
  budget: CallBudget;
}
