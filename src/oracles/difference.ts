// The oracle that needs an earlier version: an input on which the code now gives something else.

import type { Call, Case } from '../contracts/cases.js';
import type { CodeSymbol, FileModel } from '../contracts/code-model.js';
import { replySlot } from '../contracts/fakes.js';
import type { CallResult } from '../contracts/worker.js';
import type { InstrumentedSource } from '../gate/instrumented-source.js';
import { tryExamples } from '../generate/examples/try-examples.js';
import { CallBudget } from '../generate/inputs/budget.js';
import type { Edit } from '../generate/inputs/edit.js';
import { type Input, listValues } from '../generate/inputs/input.js';
import { buildConstantPool } from '../generate/inputs/pool.js';
import { sampleRegExp } from '../generate/inputs/regexp-samples.js';
import { shrinkInput } from '../generate/inputs/shrink.js';
import { type PreparedSymbol, prepareSymbol } from '../generate/inputs/subject.js';
import { byCost, type Trial, Trials } from '../generate/inputs/trials.js';
import { type CheckedTrial, findChecks, keepStable } from '../generate/search/checks.js';
import { createReachFilter } from '../generate/search/reachable-mutants.js';
import { Search } from '../generate/search/search.js';
import type { Oracle, TriedInputs } from './oracle.js';
import { isRounding } from './rounding.js';
import { withoutSameCalls } from './same-calls.js';

/** A symbol as it was. */
export interface EarlierVersion {
  /** Runs the earlier code, under today's names. */
  target: InstrumentedSource;
  file: { model: FileModel; text: string };
  parameters: number;
  constants: (number | string)[];
  /** What the changed lines of its file hold. */
  edit: Edit;
  /** Where today's code was edited. */
  edits: { symbol: string; line: number }[];
  /** Today's file does not load, so any call that worked shows a difference. */
  loadedOnlyThen: boolean;
}

/** A `brief` search ends after the ordinary inputs and their boundaries. */
export type Effort = 'full' | 'brief';

export interface DifferenceOptions {
  effort: Effort;
  /** Calls to start from, beside the documented examples. */
  seeds?: Call[];
  /** Hears of each round of inputs that shows no difference. The first has the ordinary ones and their boundaries. */
  onAgreement?: () => void;
}

const mostAgreed = 12;
const mostRepeated = 3;
const aimed = { rounds: 4, calls: 250 };
const shrinking = { steps: 24, calls: 40 };

/** With no `difference` and no `obstacle`, the versions agree on all that was tried. */
export interface Comparison {
  /** The smallest input found on which the code gives something else than it did, as a case that expects the old result. */
  difference?: Case;
  /** Why nothing could be compared. */
  obstacle?: string;
  /** Some calls that gave the same on both versions, each by another way through the code. */
  agreed?: Call[];
}

export async function findDifference(
  target: InstrumentedSource,
  symbol: CodeSymbol,
  earlier: EarlierVersion,
  { effort, seeds = [], onAgreement }: DifferenceOptions,
): Promise<Comparison> {
  const examples = (await tryExamples(target, symbol)).seeds;
  const found = await prepareSymbol(target, symbol, [...seeds, ...examples], earlier.file);
  if ('reason' in found) return { obstacle: found.reason };
  const old = buildConstantPool(earlier.constants, []);
  const edited = buildConstantPool(earlier.edit.constants, []);
  const { pool, plan } = found;
  const slots = plan.subject.slots.filter(({ name }, at) => at < earlier.parameters || name === replySlot);
  const now: PreparedSymbol = {
    ...found,
    plan: { ...plan, subject: { ...plan.subject, slots } },
    pool: {
      numbers: [...new Set([...edited.numbers, ...pool.numbers, ...old.numbers])],
      strings: [...new Set([...edited.strings, ...pool.strings, ...old.strings])],
      samples: [...new Set([...earlier.edit.patterns.flatMap(sampleRegExp), ...pool.samples])],
    },
  };
  const before = { ...now, context: { ...now.context, target: earlier.target } };
  const comparison = new VersionComparison(now, before, earlier.loadedOnlyThen);
  for await (const trials of comparison.search(earlier.edits)) {
    const difference = await comparison.inspect({ trials });
    if (difference) return { difference };
    onAgreement?.();
    if (effort === 'brief') break;
  }
  if (!comparison.hasCompared) return { obstacle: 'no input was found that gives a result to compare' };
  return { agreed: comparison.listAgreed() };
}

/** Unlike the other oracles it gives a case, which the judge treats as any test that passed before and fails now. */
class VersionComparison implements Oracle<Case> {
  hasCompared = false;
  private readonly now: Search;
  private readonly before: Search;
  private readonly compared = new Set<Trial>();
  private readonly admitted = new Set<Trial>();
  /** The first check of each way through the old code. */
  private readonly byWay = new Map<string, CheckedTrial>();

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

  /** Those that went furthest. A call with a file in it is safe only as the search wrote it. */
  listAgreed(): Call[] {
    return [...this.byWay.values()]
      .filter(({ input, unusual }) => !unusual && listValues(input).every(({ kind }) => kind !== 'file'))
      .sort((one, other) => other.result.branches.length - one.result.branches.length)
      .slice(0, mostAgreed)
      .map(({ case: { imports, setup, expression } }) => ({ imports, setup, expression }));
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
    for (const check of checks) if (!this.byWay.has(check.way)) this.byWay.set(check.way, check);
    // A few at a time, since each may hang.
    for (let from = 0; from < checks.length && !budget.expired(); ) {
      const batch = checks.slice(from, from + (from < 16 ? 4 : 24));
      from += batch.length;
      this.hasCompared = true;
      const results = await budget.evaluate(batch.map(({ request }) => request));
      const differing: CheckedTrial[] = [];
      for (const check of batch.filter((one, at) => this.differs(one, results[at] as CallResult))) {
        const rest = await withoutSameCalls(trials.subject.context, budget, check);
        if (rest) differing.push(rest);
        if (differing.length === mostRepeated) break;
      }
      const [stable] = await keepStable(trials.subject, differing, 'thoroughly');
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

function measureInput(input: Input): number {
  const sizes = listValues(input).map((value) => {
    if (value.kind === 'string') return 4 + value.value.length;
    if (value.kind !== 'number') return 4;
    return 4 + Math.log1p(Math.abs(value.value)) + Number(value.value < 0) + Number(value.value % 1 !== 0);
  });
  return sizes.reduce((sum, size) => sum + size, 8 * input.before.length);
}
