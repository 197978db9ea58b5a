// The gate's rule on reads: a test pins the clock, chance, the locale and the variables that it reads, or is not kept.
import type { SourceContext } from '../../analyse/source-context.js';
import type { Candidate } from '../../contracts/generator.js';
import type { Read } from '../../contracts/reads.js';
import type { TestCode } from '../../contracts/test-syntax.js';
import { type Seen, unsteady } from '../stability.js';
import { findKeyed } from './keys.js';
import { pinTest } from './pin.js';
import { describeRead, findCachedReads, findUnpinned, listKeys } from './unpinned.js';

/** A pin can lead the code down a branch that reads something else. */
const mostPinnings = 2;

/** How a candidate came by its pins. */
interface Pinning {
  plain: TestCode;
  reads: Read[];
  count: number;
}

export interface ReadsOutcome {
  refusals: (string | undefined)[];
  /** For a refused candidate, one with pins that is worth a trial. */
  pinned: Map<Candidate, Candidate>;
}

/** Serves one set of candidates, through all their trials. */
export class ReadsCheck {
  private readonly pinnings = new Map<Candidate, Pinning>();
  private readonly refused = new Map<Candidate, string>();

  constructor(private readonly context: SourceContext) {}

  /** Adds to the refusals of the rounds. A test that failed in one may still pass with pins. */
  async check(
    candidates: Candidate[],
    earlier: (string | undefined)[],
    { byTest, outside }: Seen<Read>,
  ): Promise<ReadsOutcome> {
    const { context } = this;
    const all = [...byTest.flat(), ...outside];
    const pinned = new Map<Candidate, Candidate>();
    for (const [at, candidate] of candidates.entries()) {
      if (earlier[at] && earlier[at] !== unsteady) continue;
      const reads = [
        ...findUnpinned(context, candidate, byTest[at] ?? [], outside),
        ...findCachedReads(context, candidate, all),
      ];
      const reason = this.explain(candidate, reads, earlier[at]);
      if (!reason) continue;
      const withPins = await this.pin(candidate, reads);
      if (withPins) pinned.set(candidate, withPins);
      else this.refused.set(candidate, reason);
    }
    if (pinned.size === 0) {
      const left = candidates.filter((one, at) => !earlier[at] && !this.refused.has(one));
      await this.refuseKeyed(left, listKeys(context, all));
    }
    return { refusals: candidates.map((one, at) => this.refused.get(one) ?? earlier[at]), pinned };
  }

  /** A message for each symbol that this rule has left without a new test. */
  describeUntested(kept: Candidate[]): string[] {
    const bySymbol = new Map([...this.refused].map(([{ symbol }, reason]) => [symbol, reason]));
    for (const { symbol } of kept) bySymbol.delete(symbol);
    return [...bySymbol].map(
      ([{ name, file }, reason]) =>
        `No new test of ${name} in ${file} was kept: ${reason}.\nIf the code takes that as a parameter, Ghost can test it.`,
    );
  }

  private explain(candidate: Candidate, [read]: Read[], failure: string | undefined): string | undefined {
    const [pinnedRead] = this.pinnings.get(candidate)?.reads ?? [];
    if (read) {
      const { framework } = this.context.placement.dialect;
      return `${describeRead(read)}, which Ghost cannot pin under ${framework}`;
    }
    return failure && pinnedRead && `${describeRead(pinnedRead)}, and fails once that is pinned`;
  }

  private async pin(candidate: Candidate, unpinned: Read[]): Promise<Candidate | undefined> {
    const before = this.pinnings.get(candidate) ?? { plain: candidate.test, reads: [], count: 0 };
    if (unpinned.length === 0 || before.count >= mostPinnings) return undefined;
    const reads = [...before.reads, ...unpinned];
    const test = await pinTest(this.context, before.plain, reads);
    if (!test || test.code === candidate.test.code) return undefined;
    // A worker knows nothing of the runner's fakes, so this is no longer a plain case.
    const pinned = { ...candidate, test, case: undefined };
    this.pinnings.set(pinned, { plain: before.plain, reads, count: before.count + 1 });
    return pinned;
  }

  private async refuseKeyed(candidates: Candidate[], keys: string[]): Promise<void> {
    const tests = candidates.map(({ test }) => test);
    const keyed = await findKeyed(this.context, tests, keys);
    const reason = `it fails with another value for ${keys.slice(0, 4).join(', or ')}`;
    for (const candidate of candidates)
      if (keyed.includes(candidate.test)) this.refused.set(candidate, reason);
  }
}
