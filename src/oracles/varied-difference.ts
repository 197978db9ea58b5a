// Looks for a difference between two versions by varying calls that are known to reach the edit.

import type { Case } from '../contracts/cases.js';
import type { CodeSymbol } from '../contracts/code-model.js';
import type { CallResult, Evaluation } from '../contracts/worker.js';
import { belongsToSymbol, type InstrumentedSource } from '../gate/instrumented-source.js';
import { CallBudget } from '../generate/inputs/budget.js';
import type { Edit } from '../generate/inputs/edit.js';
import { Random } from '../generate/inputs/random.js';
import { drawFromRegExps } from '../generate/inputs/regexp-samples.js';
import { type Landmark, Leads } from '../generate/vary/leads.js';
import { keySeed, type Seed, toCall } from '../generate/vary/seed.js';
import { listPlainerSeeds, measureSeed } from '../generate/vary/shrink-seed.js';
import { SeedVarier, type VariationTools } from '../generate/vary/vary-seed.js';
import { isRounding } from './rounding.js';

export interface VariedScope {
  now: InstrumentedSource;
  before: InstrumentedSource;
  edit: Edit;
  /** The symbols whose own code changed, and in which a difference would be news. */
  edited: CodeSymbol[];
  /** Those that use an edited constant. Missing if no constant was edited, so that a call must run one of `edited`. */
  users?: CodeSymbol[];
  /** A call that runs one of these says nothing. The caller may add to them as differences are found. */
  avoided: CodeSymbol[];
}

export interface VariedDifference {
  seed: Seed;
  /** Expects the old result. */
  case: Case;
  /** The edited symbols that it ran, first the one in which it came nearest to the edit. */
  ran: CodeSymbol[];
}

/** One call, on both versions. */
interface Pair {
  seed: Seed;
  before: CallResult;
  now: CallResult;
}

type Side = 'before' | 'now';

const sides: Side[] = ['before', 'now'];
const calls = { batch: 16, varied: 2400, idle: 800, shrinking: 500 };
/** The parts of `search_seconds`. */
const shares = { varying: 0.2, shrinking: 0.1 };
const limitMs = 300;
/** So many calls may hang or have an effect. */
const mostMishaps = 6;
const nearLines = 3;
/** A worker writes down up to 300 characters. */
const slices: Record<string, number> = { str: 200, string: 200, list: 4, tuple: 4, array: 4 };

export class VariedComparison {
  private readonly random: Random;
  private readonly leads: Leads;
  private readonly landmarks: Record<Side, Map<number, Landmark & { symbol: CodeSymbol }>>;
  private readonly tried = new Set<string>();
  /** That of the edited symbols, which may ask for a result such as `NaN`. */
  private readonly code: string;
  private mishaps = 0;

  /** `rate` says how much a text has to do with the edit. */
  constructor(
    private readonly scope: VariedScope,
    private readonly tools: VariationTools,
    rate: (text: string) => number,
  ) {
    this.random = new Random(scope.now.runEnvironment.project.config.tests.seed);
    this.code = scope.edited.map(({ span }) => scope.now.text.slice(span.start, span.end)).join('\n');
    this.leads = new Leads(rate, this.random);
    this.landmarks = { before: this.findLandmarks('before'), now: this.findLandmarks('now') };
  }

  /** The seeds as they are, and then variations of those that reach the edit. */
  async *search(seeds: Seed[]): AsyncGenerator<VariedDifference> {
    const budget = new CallBudget(this.scope.now, shares.varying);
    const isSpent = () => budget.expired() || this.mishaps >= mostMishaps;
    // However slow they are, half of the time is left for variations.
    const forSeeds = new CallBudget(this.scope.now, shares.varying / 2);
    const waiting = [...seeds];
    while (waiting.length > 0 && !forSeeds.expired() && this.mishaps < mostMishaps) {
      const pairs = await this.run(waiting.splice(0, calls.batch));
      waiting.unshift(...pairs.flatMap((pair) => this.listSlices(pair)));
      for (const pair of pairs) this.record(pair, false);
      yield* this.inspect(pairs);
    }
    if (this.leads.size === 0) return;

    await this.learnPatterns();
    const varier = new SeedVarier(this.tools, this.random);
    this.mishaps = 0;
    for (let made = 0, idle = 0; made < calls.varied && idle < calls.idle && !isSpent(); ) {
      const batch = this.takeFresh(() => varier.vary(this.leads.pick() as Seed));
      if (batch.length === 0) return;
      const pairs = await this.run(batch);
      const kept = pairs.filter((pair) => this.record(pair, true));
      made += batch.length;
      idle = kept.length > 0 ? 0 : idle + batch.length;
      yield* this.inspect(pairs);
    }
  }

  private takeFresh(draw: () => Seed): Seed[] {
    const fresh = new Map<string, Seed>();
    for (let tries = 0; fresh.size < calls.batch && tries < 10 * calls.batch; tries++) {
      const seed = draw();
      if (!this.tried.has(keySeed(seed))) fresh.set(keySeed(seed), seed);
    }
    return [...fresh.values()];
  }

  private async run(seeds: Seed[]): Promise<Pair[]> {
    for (const seed of seeds) this.tried.add(keySeed(seed));
    const [before, now] = await this.evaluate(seeds.map((seed) => toCall(seed, this.tools.syntax)));
    const pairs = seeds.map((seed, at) => ({ seed, before: before[at], now: now[at] }) as Pair);
    const isMishap = ({ effect, outcome }: CallResult) =>
      effect || ['timed-out', 'crashed'].includes(outcome.status);
    this.mishaps += pairs.filter((pair) => isMishap(pair.before) || isMishap(pair.now)).length;
    return pairs;
  }

  private evaluate(evaluations: Evaluation[]): Promise<[before: CallResult[], now: CallResult[]]> {
    const { before, now } = this.scope;
    const chance = now.runEnvironment.project.config.tests.seed;
    const limited = evaluations.map((evaluation) => ({ limitMs, chance, ...evaluation }));
    return Promise.all([before.worker.evaluate(limited), now.worker.evaluate(limited)]);
  }

  /** Says whether the call is worth varying further. */
  private record(pair: Pair, isVaried: boolean): boolean {
    if (!this.toCase(pair)) return false;
    const { status } = pair.before.outcome;
    const taken = sides.map((side) => pair[side].branches.filter((id) => this.landmarks[side].has(id)));
    const run = {
      way: `${status} ${taken.join(' ')}`,
      landmarks: this.listLandmarks(pair),
      hasReturned: status === 'returned',
    };
    return this.leads.add(pair.seed, run, isVaried);
  }

  /** What the old version gave, if that is a sensible result of a call that reaches the edit. */
  private toCase(pair: Pair): Case | undefined {
    const { seed, before, now } = pair;
    const { outcome, observation } = before;
    if (!observation || before.effect || now.effect || !this.reachesEdit(pair)) return undefined;
    const { expression, expected } = observation;
    if (expected.kind === 'raises') {
      if (outcome.status !== 'raised' || !outcome.deliberate || outcome.failure.environment) return undefined;
    } else {
      // The fields of an object that no test looks at are the code's own business.
      const isPlainData = outcome.status === 'returned' && outcome.shown === expected.value;
      if (!seed.isAsserted && !isPlainData) return undefined;
      if (this.tools.values.isNonsense(expected.value, this.code)) return undefined;
    }
    const { imports, setup } = toCall(seed, this.tools.syntax);
    return { imports: [...imports, ...observation.imports], setup, expression, expected };
  }

  private reachesEdit(pair: Pair): boolean {
    const { now, users, avoided } = this.scope;
    const entered = new Set(pair.now.branches.map((id) => now.instrumented.branches[id]?.symbol ?? ''));
    if (avoided.some((symbol) => [...entered].some((name) => belongsToSymbol(name, symbol)))) return false;
    return users !== undefined || this.listRun(pair).length > 0;
  }

  private listLandmarks(pair: Pair) {
    return sides.flatMap((side) => pair[side].branches.flatMap((id) => this.landmarks[side].get(id) ?? []));
  }

  private listRun(pair: Pair): CodeSymbol[] {
    const landmarks = this.listLandmarks(pair);
    const nearestFirst = [...landmarks.filter(({ isNearEdit }) => isNearEdit), ...landmarks];
    return [...new Set(nearestFirst.map(({ symbol }) => symbol))].filter((one) =>
      this.scope.edited.includes(one),
    );
  }

  private findLandmarks(side: Side): Map<number, Landmark & { symbol: CodeSymbol }> {
    const { edited, users = [], edit } = this.scope;
    // A method comes before its class.
    const symbols = [...edited, ...users].sort((one, other) => other.name.length - one.name.length);
    const landmarks = new Map<number, Landmark & { symbol: CodeSymbol }>();
    for (const { id, line, symbol: name } of this.scope[side].instrumented.branches) {
      const symbol = symbols.find((one) => belongsToSymbol(name, one));
      if (!symbol) continue;
      landmarks.set(id, {
        symbol,
        isNearEdit: edit.lines[side].some((one) => Math.abs(one - line) <= nearLines),
      });
    }
    return landmarks;
  }

  /** For a value that is too long to write down: its first parts. */
  private listSlices(pair: Pair): Seed[] {
    const { seed, before } = pair;
    const size = before.outcome.status === 'returned' && slices[before.outcome.type];
    if (!size || before.observation || seed.slice || !this.reachesEdit(pair)) return [];
    return [0, 1].map((part) => ({ ...seed, slice: [part * size, (part + 1) * size] }));
  }

  /** A call shows the patterns that are put together at run time. Those that only one version has were edited. */
  private async learnPatterns(): Promise<void> {
    const seeds = Array.from({ length: 4 }, () => this.leads.pick() as Seed);
    const traced = seeds.map(
      (seed): Evaluation => ({ ...toCall(seed, this.tools.syntax), trace: 'patterns' }),
    );
    const [before, now] = await this.evaluate(traced);
    const old = new Set(before.flatMap(({ patterns = [] }) => patterns));
    const fresh = new Set(now.flatMap(({ patterns = [] }) => patterns));
    const edited = [...old, ...fresh].filter((pattern) => old.has(pattern) !== fresh.has(pattern));
    this.tools.vocabulary.samples = drawFromRegExps([...this.scope.edit.patterns, ...edited], this.random);
  }

  private async *inspect(pairs: Pair[]): AsyncGenerator<VariedDifference> {
    const plainestFirst = pairs.toSorted((one, other) => measureSeed(one.seed) - measureSeed(other.seed));
    const first = await this.findDiffering(plainestFirst);
    if (!first) return;
    const plainest = await this.shrink(first);
    yield { seed: plainest.seed, case: this.toCase(plainest) as Case, ran: this.listRun(plainest) };
  }

  /** The first on which the old version gives the same again, under other draws, and the new one does not. */
  private async findDiffering(pairs: Pair[]): Promise<Pair | undefined> {
    const chance = this.scope.now.runEnvironment.project.config.tests.seed + 1;
    for (const pair of pairs) {
      const { before, now } = pair;
      const found =
        JSON.stringify(before.observation) !== JSON.stringify(now.observation) && this.toCase(pair);
      if (!found || (now.outcome.status === 'unusable' && now.outcome.stage !== 'setup')) continue;
      const [[old], [fresh]] = await this.evaluate([{ ...found, chance }]);
      const couldRun = fresh?.outcome.status !== 'unusable' || now.outcome.status === 'unusable';
      if (old?.meets && fresh && couldRun && !fresh.meets && !isRounding(found, fresh)) return pair;
    }
    return undefined;
  }

  /** Makes the largest cuts first. It goes back to larger ones only when no smaller one is left. */
  private async shrink(start: Pair): Promise<Pair> {
    const budget = new CallBudget(this.scope.now, shares.shrinking);
    const describe = ({ before, now }: Pair) => `${before.outcome.status} ${now.outcome.status}`;
    const refused = new Set<string>();
    let plainest = start;
    let lastCut = Number.POSITIVE_INFINITY;
    while (refused.size < calls.shrinking && !budget.expired()) {
      const size = measureSeed(plainest.seed);
      const open = listPlainerSeeds(plainest.seed, this.tools).filter((seed) => !refused.has(keySeed(seed)));
      const smaller = open.filter((seed) => size - measureSeed(seed) <= lastCut);
      const batch = (smaller.length > 0 ? smaller : open).slice(0, calls.batch / 2);
      if (batch.length === 0) break;
      for (const seed of batch) refused.add(keySeed(seed));
      const pairs = await this.run(batch);
      const next = await this.findDiffering(pairs.filter((pair) => describe(pair) === describe(start)));
      lastCut = size - measureSeed((next ?? pairs.at(-1) ?? plainest).seed);
      plainest = next ?? plainest;
    }
    return plainest;
  }
}
