// The oracle that needs an earlier version: an input on which the code now gives something else.

import type { Case } from '../contracts/cases.js';
import type { CodeSymbol } from '../contracts/code-model.js';
import type { CallResult } from '../contracts/worker.js';
import type { InstrumentedSource } from '../gate/instrumented-source.js';
import { tryExamples } from '../generate/examples/try-examples.js';
import { CallBudget } from '../generate/inputs/budget.js';
import { type Input, listValues } from '../generate/inputs/input.js';
import { buildConstantPool } from '../generate/inputs/pool.js';
import { shrinkInput } from '../generate/inputs/shrink.js';
import { type PreparedSymbol, prepareSymbol } from '../generate/inputs/subject.js';
import { byCost, type Trial, Trials } from '../generate/inputs/trials.js';
import { type CheckedTrial, findChecks, keepStable } from '../generate/search/checks.js';
import { createReachFilter } from '../generate/search/reachable-mutants.js';
import { Search } from '../generate/search/search.js';
import type { Oracle, TriedInputs } from './oracle.js';

/** A symbol as it was. */
export interface EarlierVersion {
  /** Runs the earlier code, under today's names. */
  target: InstrumentedSource;
  parameters: number;
  constants: (number | string)[];
  /** Where today's code was edited. */
  edits: { symbol: string; line: number }[];
  /** Today's file does not load, so any call that worked shows a difference. */
  loadedOnlyThen: boolean;
}

const aimed = { rounds: 4, calls: 250 };
const shrinking = { steps: 24, calls: 40 };

/** With neither field, the versions agree on all that was tried. */
export interface Comparison {
  /** The smallest input found on which the code gives something else than it did, as a case that expects the old result. */
  difference?: Case;
  /** Why nothing could be compared. */
  obstacle?: string;
}

/** `onAgreement` hears of each round of inputs that shows no difference. The first has the ordinary ones and their boundaries. */
export async function findDifference(
  target: InstrumentedSource,
  symbol: CodeSymbol,
  earlier: EarlierVersion,
  onAgreement?: () => void,
): Promise<Comparison> {
  const found = await prepareSymbol(target, symbol, (await tryExamples(target, symbol)).seeds);
  if ('reason' in found) return { obstacle: found.reason };
  const old = buildConstantPool(earlier.constants, []);
  const { pool, plan } = found;
  const now: PreparedSymbol = {
    ...found,
    plan: { ...plan, subject: { ...plan.subject, slots: plan.subject.slots.slice(0, earlier.parameters) } },
    pool: {
      ...pool,
      numbers: [...new Set([...pool.numbers, ...old.numbers])],
      strings: [...new Set([...pool.strings, ...old.strings])],
    },
  };
  const before = { ...now, context: { ...now.context, target: earlier.target } };
  const comparison = new VersionComparison(now, before, earlier.loadedOnlyThen);
  for await (const trials of comparison.search(earlier.edits)) {
    const difference = await comparison.inspect({ trials });
    if (difference) return { difference };
    onAgreement?.();
  }
  return comparison.hasCompared ? {} : { obstacle: 'no input was found that gives a result to compare' };
}

/** Unlike the other oracles it gives a case, which the judge treats as any test that passed before and fails now. */
class VersionComparison implements Oracle<Case> {
  hasCompared = false;
  private readonly now: Search;
  private readonly before: Search;
  private readonly compared = new Set<Trial>();
  private readonly admitted = new Set<Trial>();

  constructor(
    now: PreparedSymbol,
    before: PreparedSymbol,
    private readonly loadedOnlyThen: boolean,
  ) {
    this.now = new Search(now, new Trials(now, new CallBudget(now.context.target, 1)));
    this.before = new Search(before, new Trials(before, new CallBudget(before.context.target, 1)));
  }

  /** Runs the inputs of these trials on both versions. */
  async inspect({ trials }: Pick<TriedInputs, 'trials'>): Promise<Case | undefined> {
    const differing = await this.findFirst(
      trials.map(({ input }) => input),
      byCost,
    );
    return differing && (await this.shrink(differing)).case;
  }

  /** What a search of the new code finds, then one of the old, whose branches may be gone, then more that reach the edits. */
  async *search(edits: EarlierVersion['edits']): AsyncGenerator<Trial[]> {
    const { now, before } = this;
    const seen = new Set<Trial>();
    const takeUnseen = ({ trials }: Search) =>
      trials.all.filter((trial) => !seen.has(trial) && seen.add(trial));
    for await (const _ of now.phases()) yield takeUnseen(now);
    yield takeUnseen(now);
    for await (const _ of before.phases()) yield takeUnseen(before);
    const findReached = createReachFilter(now.trials.subject.context.target, edits);
    for (let round = 0; round < aimed.rounds && !now.trials.ended; round++) {
      const leads = now.frontier.bestPerPath();
      const through = leads.filter(({ result }) => findReached(result.branches).length > 0);
      await now.fuzz(through.length > 0 ? through : leads, aimed.calls);
      yield takeUnseen(now);
    }
    yield await this.admitGuarded();
  }

  /**
   * To leave an argument out is sensible after all if the old code had a branch for that alone, as `if (!options)`. Not so
   * a null, or each such guard that becomes a default value would be a bug.
   */
  private async admitGuarded(): Promise<Trial[]> {
    const lacksOne = ({ call }: Input) => call.slots.some(({ optional }, at) => !optional && !call.row[at]);
    await this.before.tryWrongTypes(lacksOne);
    const { all } = this.before.trials;
    const usual = new Set(all.filter(({ unusual }) => !unusual).flatMap(({ result }) => result.branches));
    const guarded = all.filter(
      ({ input, unusual, result }) =>
        unusual &&
        lacksOne(input) &&
        result.outcome.status === 'returned' &&
        result.branches.some((id) => !usual.has(id)),
    );
    for (const trial of guarded) this.admitted.add(trial);
    return guarded;
  }

  /** Only an input that had a sensible result counts: on any other, a difference is no change of behaviour. */
  private async findFirst(
    inputs: Input[],
    order: (one: CheckedTrial, other: CheckedTrial) => number,
  ): Promise<CheckedTrial | undefined> {
    const { trials } = this.before;
    const { plain, budget } = this.now.trials;
    if (plain && !trials.plain) trials.setPlain(plain);
    await trials.run(inputs);
    const fresh = trials
      .find(inputs)
      .filter(
        (trial) => trial.sound && (!trial.unusual || this.admitted.has(trial)) && !this.compared.has(trial),
      );
    for (const trial of fresh) this.compared.add(trial);
    const checks = (await findChecks(trials.subject, fresh, trials.budget)).sort(order);
    // A few at a time, since each may hang.
    for (let from = 0; from < checks.length && !budget.expired(); ) {
      const batch = checks.slice(from, from + (from < 16 ? 4 : 24));
      from += batch.length;
      this.hasCompared = true;
      const results = await budget.evaluate(batch.map(({ request }) => request));
      const differing = batch.filter((check, at) => this.differs(check, results[at] as CallResult));
      const [stable] = await keepStable(trials.subject, differing.slice(0, 3), 'thoroughly');
      if (stable) return stable;
    }
    return undefined;
  }

  private differs(before: CheckedTrial, now: CallResult): boolean {
    // The branch may have been no guard, so of an admitted input only a new error counts.
    if (before.unusual && now.outcome.status === 'returned') return false;
    return this.loadedOnlyThen || (now.meets === false && !isRounding(before.case, now));
  }

  private async shrink(start: CheckedTrial): Promise<CheckedTrial> {
    let smallest = start;
    for (let step = 0; step < shrinking.steps; step++) {
      const { input } = smallest;
      const shorter = input.before
        .slice(1)
        .map((_, at) => ({ ...input, before: input.before.toSpliced(at + 1, 1) }));
      const smaller = [...shorter, ...shrinkInput(input)]
        .filter((one) => measureInput(one) < measureInput(input))
        .slice(0, shrinking.calls);
      for (const trial of this.before.trials.find(smaller)) this.compared.delete(trial);
      const next = await this.findFirst(
        smaller,
        (one, other) => measureInput(one.input) - measureInput(other.input),
      );
      if (!next) break;
      smallest = next;
    }
    return smallest;
  }
}

/** Such as `1.2e-15`. */
const nearlyZero = /-?\d[\d.]{0,20}e-(1[2-9]|[2-9]\d)\b/g;
/** `'a -0'` whole, or a `-0` outside quotes. */
const quotedOrMinusZero = /(['"`])(?:\\.|(?!\1)[^\\])*\1|-0(?![\w.])/g;

/** A worker writes a float with ten digits, so the same text means that only the last bits differ. */
function isRounding({ expected }: Case, { observation }: CallResult): boolean {
  const now = observation?.expected;
  const plain = (text: string) => text.replace(nearlyZero, '0').replace(/(?<=\d)\.0\b/g, '');
  if (expected.kind === 'raises' || !now || now.kind === 'raises') return false;
  if (now.kind === 'close') return plain(dropZeroSigns(now.value)) === plain(dropZeroSigns(expected.value));
  return now.value !== expected.value && dropZeroSigns(now.value) === dropZeroSigns(expected.value);
}

/** Any rearranged product can turn 0 into -0, which `===` takes for the same. Quoted text stays as it is. */
function dropZeroSigns(value: string): string {
  return value.replace(quotedOrMinusZero, (found) => (found === '-0' ? '0' : found));
}

function measureInput(input: Input): number {
  const sizes = listValues(input).map((value) => {
    if (value.kind === 'string') return 4 + value.value.length;
    if (value.kind !== 'number') return 4;
    return 4 + Math.log1p(Math.abs(value.value)) + Number(value.value < 0) + Number(value.value % 1 !== 0);
  });
  return sizes.reduce((sum, size) => sum + size, 8 * input.before.length);
}
