// Enforces `max_tokens_per_day`.

import { EventEmitter, once } from 'node:events';
import { GhostError } from '../project/error.js';
import type { TokenLedger } from '../state/token-ledger.js';

export interface Allowance {
  /** The output limit that the rest of today's budget permits. */
  output: number;
  settle(tokensUsed: number): Promise<void>;
}

/** With less room than this, a reply would be cut off before it said anything. */
const smallestUsefulOutput = 100;

/** Keeps requests, also those in flight, within the daily limit. */
export class TokenBudget {
  private reserved = 0;
  private settlements = 0;
  private readonly events = new EventEmitter().setMaxListeners(0);

  constructor(
    private readonly ledger: TokenLedger,
    private readonly limit: number | undefined,
  ) {}

  async reserve(input: number, wanted: number, signal?: AbortSignal): Promise<Allowance> {
    if (this.limit === undefined) return this.allow(input, wanted);
    for (;;) {
      const settlements = this.settlements;
      const spent = await this.ledger.spentToday();
      if (settlements !== this.settlements) continue;
      const room = this.limit - spent - this.reserved - input;
      if (room >= wanted) return this.allow(input, wanted);
      if (this.reserved > 0) await once(this.events, 'settled', { signal });
      else if (room >= smallestUsefulOutput) return this.allow(input, room);
      else {
        throw new GhostError(
          'budget-spent',
          `Today's token budget has no room for another request: ${spent} of ${this.limit} tokens are spent.\n` +
            'Raise max_tokens_per_day under [ai] in ghost.toml, or wait until tomorrow.',
        );
      }
    }
  }

  private allow(input: number, output: number): Allowance {
    this.reserved += input + output;
    const settle = async (tokensUsed: number) => {
      try {
        if (tokensUsed > 0) await this.ledger.spend(tokensUsed);
      } finally {
        this.reserved -= input + output;
        this.settlements++;
        this.events.emit('settled');
      }
    };
    return { output, settle };
  }
}
