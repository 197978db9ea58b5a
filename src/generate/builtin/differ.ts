import type { Case } from '../../contracts/cases.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { CallResult } from '../../contracts/worker.js';
import type { InstrumentedSource } from '../../gate/instrumented-source.js';
import { type Budget, budgetOf } from './budget.js';
import { type Check, checksOf } from './choose/checks.js';
import { reachableAmong } from './choose/reachable-mutants.js';
import { keepStable } from './choose/stable.js';
import { tryExamples } from './examples/try-examples.js';
import { type Input, valuesOf } from './inputs/input.js';
import { poolOf } from './inputs/pool.js';
import { reductions } from './inputs/reductions.js';
import { Search } from './search/search.js';
import { type Trial, Trials } from './search/trials.js';
import { type Subject, subjectOf } from './subject.js';

/** A symbol as it was. */
export interface Earlier {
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

/** The smallest input found on which the code gives something else than it did, as a case that expects the old result. */
export async function findDifference(
  target: InstrumentedSource,
  symbol: CodeSymbol,
  earlier: Earlier,
): Promise<Case | undefined> {
  const found = await subjectOf(target, symbol, (await tryExamples(target, symbol)).seeds);
  if ('reason' in found) return undefined;
  const old = poolOf(earlier.constants, []);
  const { pool, plan } = found;
  const now: Subject = {
    ...found,
    plan: { ...plan, subject: { ...plan.subject, slots: plan.subject.slots.slice(0, earlier.parameters) } },
    pool: {
      ...pool,
      numbers: [...new Set([...pool.numbers, ...old.numbers])],
      strings: [...new Set([...pool.strings, ...old.strings])],
    },
  };
  const before = { ...now, context: { ...now.context, target: earlier.target } };
  const comparison = new Comparison(now, before, earlier.loadedOnlyThen ? () => true : differs);
  for await (const inputs of comparison.inputsFor(earlier.edits)) {
    const differing = await comparison.firstAmong(inputs);
    if (differing) return (await comparison.shrink(differing)).case;
  }
  return undefined;
}

class Comparison {
  private readonly budgets: { now: Budget; before: Budget };
  private readonly searches: { now: Search; before: Search };
  private readonly compared = new Set<Trial>();
  private readonly admitted = new Set<Trial>();

  constructor(
    private readonly now: Subject,
    private readonly before: Subject,
    private readonly differs: (before: Case, now: CallResult) => boolean,
  ) {
    this.budgets = { now: budgetOf(now.context, 1), before: budgetOf(before.context, 1) };
    const searchOf = (subject: Subject, budget: Budget) =>
      new Search(subject, new Trials(subject.context, subject.plan, budget));
    this.searches = { now: searchOf(now, this.budgets.now), before: searchOf(before, this.budgets.before) };
  }

  /** What a search of the new code finds, then one of the old, whose branches may be gone, then more that reach the edits. */
  async *inputsFor(edits: Earlier['edits']): AsyncGenerator<Input[]> {
    const { now, before } = this.searches;
    const seen = new Set<Trial>();
    const unseen = ({ trials }: Search) =>
      trials.all.filter((trial) => !seen.has(trial) && seen.add(trial)).map(({ input }) => input);
    for await (const _ of now.phases()) yield unseen(now);
    yield unseen(now);
    for await (const _ of before.phases()) yield unseen(before);
    const reaches = reachableAmong(this.now.context.target, edits);
    for (let round = 0; round < aimed.rounds && !now.trials.ended; round++) {
      const leads = now.frontier.leads();
      const through = leads.filter(({ result }) => reaches(result.branches).length > 0);
      await now.wander(through.length > 0 ? through : leads, aimed.calls);
      yield unseen(now);
    }
    yield await this.admitGuarded();
  }

  /**
   * To leave an argument out is sensible after all if the old code had a branch for that alone, as `if (!options)`. Not so
   * a null, or each such guard that becomes a default value would be a bug.
   */
  private async admitGuarded(): Promise<Input[]> {
    const lacksOne = ({ call }: Input) => call.slots.some(({ optional }, at) => !optional && !call.row[at]);
    await this.searches.before.stray(lacksOne);
    const { all } = this.searches.before.trials;
    const usual = new Set(all.flatMap(({ unusual, result }) => (unusual ? [] : result.branches)));
    const guarded = all.filter(
      ({ input, unusual, result }) =>
        unusual &&
        lacksOne(input) &&
        result.outcome.status === 'returned' &&
        result.branches.some((id) => !usual.has(id)),
    );
    for (const trial of guarded) this.admitted.add(trial);
    return guarded.map(({ input }) => input);
  }

  /** Only an input that had a sensible result counts: on any other, a difference is no change of behaviour. */
  async firstAmong(
    inputs: Input[],
    order = (one: Check, other: Check) => one.cost - other.cost,
  ): Promise<Check | undefined> {
    const { trials } = this.searches.before;
    const { plain } = this.searches.now.trials;
    if (plain && !trials.plain) trials.settleOn(plain);
    await trials.run(inputs);
    const fresh = trials
      .find(inputs)
      .filter(
        (trial) => trial.sound && (!trial.unusual || this.admitted.has(trial)) && !this.compared.has(trial),
      );
    for (const trial of fresh) this.compared.add(trial);
    const checks = (await checksOf(this.before.context, this.before.plan, fresh, this.budgets.before)).sort(
      order,
    );
    // A few at a time, since each may hang.
    for (let from = 0; from < checks.length && !this.budgets.now.expired(); from += from < 16 ? 4 : 24) {
      const batch = checks.slice(from, from + (from < 16 ? 4 : 24));
      const results = await this.budgets.now.evaluate(batch.map((check) => check.case));
      const differing = batch.filter((check, at) => {
        const result = results[at];
        // The branch may have been no guard, so of an admitted input only a new error counts.
        return (
          result &&
          this.differs(check.case, result) &&
          !(check.unusual && result.outcome.status === 'returned')
        );
      });
      const [stable] = await keepStable(this.before, differing.slice(0, 3), 'thoroughly');
      if (stable) return stable;
    }
    return undefined;
  }

  async shrink(start: Check): Promise<Check> {
    let smallest = start;
    for (let step = 0; step < shrinking.steps; step++) {
      const { input } = smallest;
      const shorter = input.before
        .slice(1)
        .map((_, at) => ({ ...input, before: input.before.toSpliced(at + 1, 1) }));
      const smaller = [...shorter, ...reductions(input)]
        .filter((one) => sizeOf(one) < sizeOf(input))
        .slice(0, shrinking.calls);
      for (const trial of this.searches.before.trials.find(smaller)) this.compared.delete(trial);
      const next = await this.firstAmong(smaller, (one, other) => sizeOf(one.input) - sizeOf(other.input));
      if (!next) break;
      smallest = next;
    }
    return smallest;
  }
}

function differs(before: Case, now: CallResult): boolean {
  return now.meets === false && !isRounding(before, now);
}

/** A worker writes a float with ten digits, so the same text means that only the last bits differ. */
function isRounding({ expected }: Case, { observation }: CallResult): boolean {
  const now = observation?.expected;
  const plain = (text: string) =>
    text.replace(/-?\d[\d.]{0,20}e-(1[2-9]|[2-9]\d)\b/g, '0').replace(/(?<=\d)\.0\b/g, '');
  if (expected.kind === 'raises' || !now || now.kind === 'raises') return false;
  if (now.kind === 'close') return plain(unsigned(now.value)) === plain(unsigned(expected.value));
  return now.value !== expected.value && unsigned(now.value) === unsigned(expected.value);
}

/** Any rearranged product can turn 0 into -0, which `===` takes for the same. Quoted text stays as it is. */
function unsigned(value: string): string {
  return value.replace(/(['"`])(?:\\.|(?!\1)[^\\])*\1|-0(?![\w.])/g, (found) =>
    found === '-0' ? '0' : found,
  );
}

function sizeOf(input: Input): number {
  const sizes = valuesOf(input).map((value) => {
    if (value.kind === 'string') return 4 + value.value.length;
    return value.kind === 'number'
      ? 4 + Math.log1p(Math.abs(value.value)) + Number(value.value < 0) + Number(value.value % 1 !== 0)
      : 4;
  });
  return sizes.reduce((sum, size) => sum + size, 8 * input.before.length);
}
