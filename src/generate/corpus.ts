// The inputs of one symbol, which all generators share and the oracles inspect.
import type { Call } from '../contracts/cases.js';
import type { CodeSymbol } from '../contracts/code-model.js';
import type { InstrumentedSource } from '../gate/instrumented-source.js';
import { CallBudget } from './inputs/budget.js';
import { prepareSymbol } from './inputs/subject.js';
import { Trials } from './inputs/trials.js';

export class Corpus {
  /** Calls as people wrote them, such as documented examples. A search reads their values, and tries them. */
  readonly seeds: Call[] = [];
  /** The inputs that have run, with what happened. */
  trials: Trials | undefined;
  /** It has been tried on a test database or through its framework, which plain calls cannot better, or do safely. */
  hasScenarios = false;

  constructor(
    private readonly target: InstrumentedSource,
    private readonly symbol: CodeSymbol,
  ) {}

  /** Lets a generator run inputs for its `share` of `search_seconds`. Or says why the symbol cannot be called. */
  async open(share: number): Promise<Trials | { reason: string }> {
    const subject = this.trials?.subject ?? (await prepareSymbol(this.target, this.symbol, this.seeds));
    if ('reason' in subject) return subject;
    const budget = new CallBudget(this.target, share);
    this.trials ??= new Trials(subject, budget);
    this.trials.budget = budget;
    return this.trials;
  }

  /** Lets go of the trials, of which a file's symbols together have too many to keep. */
  close(): void {
    this.trials = undefined;
  }
}
