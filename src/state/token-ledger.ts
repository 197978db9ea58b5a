// .ghost/tokens/: the tokens spent on each day.

import { withStateLock } from './lock.js';
import { Records } from './records.js';

/** Today's tokens, shared by every Ghost process of a project. */
export interface TokenLedger {
  spentToday(): Promise<number>;
  spend(tokens: number): Promise<void>;
}

const days = new Records<{ tokens: number }>('tokens', ({ tokens }) => typeof tokens === 'number');

export function openTokenLedger(root: string): TokenLedger {
  const spentToday = async () => (await days.read(root, today()))?.tokens ?? 0;
  return {
    spentToday,
    spend: (tokens) =>
      withStateLock(root, async () => days.write(root, today(), { tokens: (await spentToday()) + tokens })),
  };
}

/** The last `count` days, today last. */
export function spentByDay(root: string, count: number): Promise<{ day: string; tokens: number }[]> {
  const nthDay = (at: number) => new Date(Date.parse(today()) - (count - 1 - at) * 86_400_000);
  const last = Array.from({ length: count }, (_, at) => nthDay(at).toISOString().slice(0, 10));
  return Promise.all(last.map(async (day) => ({ day, tokens: (await days.read(root, day))?.tokens ?? 0 })));
}

/** The user's own calendar day, as YYYY-MM-DD. */
function today(): string {
  const now = new Date();
  return new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}
