import { answerOf, type Check } from './checks.js';
import type { MutantRuns } from './mutant-runs.js';

export interface Measured extends Check {
  kills: number[];
}

const usualMost = 8;
/** Beyond the usual number, only a new branch earns a test. */
const most = 24;

const mutantCalls = 1500;

/**
 * The few checks that prove as much as all of them, best first. `checks` come in order of preference,
 * and the simplest that returns stays, as the ordinary case.
 */
export async function select(checks: Check[], wanted: Set<number>, runs: MutantRuns): Promise<Measured[]> {
  const covered = (check: Check) => check.result.branches.filter((id) => wanted.has(id));
  const lastCall = runs.calls + mutantCalls;

  // Branches come first and cost nothing, so the mutants that they kill are out of the way of the rest.
  const seen = new Set<string>();
  const returning = checks.filter(({ result }) => result.outcome.status === 'returned');
  const ordinary = returning.toSorted((one, other) => one.cost - other.cost).slice(0, 1);
  const covering = [...ordinary, ...checks].filter(
    (check) => covered(check).length > 0 && addsTo(seen, gainsOf({ ...check, kills: [] }, covered)),
  );
  const killed = new Set<number>();
  const shortlist: Measured[] = [];
  for (const check of new Set([...covering, ...checks])) {
    const needed = covering.includes(check);
    if (!needed && (runs.calls > lastCall || check.unusual || covered(check).length === 0)) continue;
    const fresh = await runs.killedBy(check, (id) => !killed.has(id));
    if (!needed && fresh.length === 0) continue;
    shortlist.push({ ...check, kills: [...fresh, ...(await runs.killedBy(check, (id) => killed.has(id)))] });
    for (const id of fresh) killed.add(id);
  }
  const gains = new Map(shortlist.map((check) => [check, gainsOf(check, covered)]));
  return minimise(shortlist, (check) => gains.get(check) ?? []);
}

/** A yes and a no are both worth a test, even where no branch tells them apart. */
function gainsOf(check: Measured, covered: (check: Check) => number[]): string[] {
  const answer = answerOf(check) ?? check.result.outcome.status;
  return [
    `branch ${answer}`,
    ...covered(check).map((id) => `branch ${id}`),
    ...check.kills.map((id) => `mutant ${id}`),
  ];
}

function addsTo(seen: Set<string>, gains: string[]): boolean {
  const before = seen.size;
  for (const gain of gains) seen.add(gain);
  return seen.size > before;
}

function minimise(shortlist: Measured[], gains: (check: Measured) => string[]): Measured[] {
  const chosen = shortlist.slice(0, 1);
  const worth = (check: Measured, beside: Measured[], mutantWorth: number) => {
    const proved = new Set(beside.flatMap(gains));
    return gains(check).reduce(
      (sum, gain) => sum + (proved.has(gain) ? 0 : gain.startsWith('branch') ? 3 : mutantWorth),
      0,
    );
  };
  while (chosen.length < most) {
    const worths = shortlist.map((check) => worth(check, chosen, chosen.length < usualMost ? 1 : 0));
    const best = shortlist[worths.indexOf(Math.max(1, ...worths))];
    if (!best) break;
    chosen.push(best);
  }
  for (const check of chosen.slice(1).reverse()) {
    const others = chosen.filter((other) => other !== check);
    if (worth(check, others, 1) === 0) chosen.splice(chosen.indexOf(check), 1);
  }
  return chosen;
}
