import type { CallResult } from '../../contracts/worker.js';
import { listNumbers } from './cost.js';
import type { Input } from './input.js';

const allowance = 18;
/** A loop that runs out of steps ends in a few milliseconds; any other hang takes the whole limit, or a new process. */
const prices = { steps: 1, effect: 2, wait: 6 };

export class HangBudget {
  private spent = 0;
  private readonly blamed = new Set<number>();

  get exhausted(): boolean {
    return this.spent >= allowance;
  }

  /** Small at first and after a hang, so that one hang can keep its like from being sent. */
  batchSize(calls: number): number {
    if (calls === 0) return 1;
    return calls < 24 || this.spent > 0 ? 4 : 12;
  }

  record(input: Input, { outcome, branches, effect }: CallResult): void {
    if (effect) this.spent += prices.effect;
    const killedWorker = outcome.status === 'crashed' && branches.length === 0;
    const hung = outcome.status === 'timed-out' && outcome.cause !== 'pending';
    if (!killedWorker && !hung) return;
    this.spent += outcome.status === 'timed-out' && outcome.cause === 'steps' ? prices.steps : prices.wait;
    // Of several numbers, an odd one is the likelier cause.
    const numbers = listNumbers(input);
    const odd = numbers.filter((value) => value <= 1 || value > 20 || !Number.isInteger(value));
    if (numbers.length <= 4) for (const value of odd.length > 0 ? odd : numbers) this.blamed.add(value);
  }

  recordRestart(): void {
    this.spent += prices.wait;
  }

  /** A number that made a call hang stays out from then on, and so does every number beyond it. */
  refuses(input: Input, plain?: Input): boolean {
    if (this.blamed.size === 0) return false;
    const usual = plain ? listNumbers(plain) : [];
    const limits = [...this.blamed].filter((limit) => !usual.includes(limit));
    const isBeyond = (value: number, limit: number) =>
      Object.is(value, limit) ||
      (limit < 0 && value < 0) ||
      (limit > 10 && value > limit) ||
      (limit % 1 > 0 && value % 1 > 0);
    return listNumbers(input).some((value) => limits.some((limit) => isBeyond(value, limit)));
  }
}
