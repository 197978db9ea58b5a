// The event for a proposed test that is not kept.
import type { EventOf } from '../contracts/events.js';
import type { Candidate } from '../contracts/generator.js';

/** `--verbose` shows it. If the symbol is left with no test, the write lane gives this reason for that. */
export function droppedEvent(
  { test, symbol }: Pick<Candidate, 'test' | 'symbol'>,
  reason: string,
): EventOf<'debug'> {
  return {
    type: 'debug',
    message: `Dropped "${test.name}": ${reason}`,
    dropped: { symbol: symbol.name, reason: reason.replace(/\s*\n\s*/g, ' ') },
  };
}
