// One coverage-guided search. Its calls are counted and its chance is seeded, so it goes the same way each time.

import { fuzzInputs } from '../inputs/fuzz.js';
import type { Input } from '../inputs/input.js';
import { listMistypedInputs, listNeighbours, listStartingInputs, simplifyInput } from '../inputs/propose.js';
import { Random } from '../inputs/random.js';
import { sampleRegExp } from '../inputs/regexp-samples.js';
import type { PreparedSymbol } from '../inputs/subject.js';
import type { Trial, Trials } from '../inputs/trials.js';
import { interleave } from '../inputs/variants.js';
import { CallFollower } from './follow-calls.js';
import { Frontier } from './frontier.js';
import { Steering } from './steer.js';

/** The most calls that each stage may make at a time. */
const calls = { boundaries: 200, neighbours: 100, fuzzing: 120, simplifying: 80 };
const mostRounds = 10;
const mostSamples = 48;
const simplifyingPasses = 6;

export class Search {
  readonly frontier: Frontier;
  private readonly random: Random;
  private readonly follower: CallFollower;
  private readonly expanded = new Set<Trial>();
  private readonly traced = new Set<string>();

  constructor(
    private readonly subject: PreparedSymbol,
    readonly trials: Trials,
  ) {
    const { context, plan, focus } = subject;
    this.frontier = new Frontier(context.target, focus, trials);
    this.random = new Random(context.target.runEnvironment.project.config.tests.seed);
    this.follower = new CallFollower(context, plan, trials);
  }

  /** Ordinary inputs and their boundaries, then rounds that go after what is not reached yet. Pauses after each. */
  async *phases(): AsyncGenerator<void> {
    const { trials, frontier } = this;
    if (!(await this.start())) return;
    yield;
    const steering = new Steering(trials, frontier);
    for (let round = 0, idle = 0; round < mostRounds && !trials.ended; round++) {
      const before = frontier.progress();
      await this.learnPatterns(frontier.bestPerBranch());
      await steering.run();
      await this.expand(round);
      await this.fuzz([...frontier.bestPerBranch(), ...frontier.bestPerPath().slice(-8)], calls.fuzzing);
      await this.follower.callReturned();
      yield;
      idle = frontier.progress() > before ? 0 : idle + 1;
      // The more there is to find, the longer it goes on without a find.
      const open = frontier.bestPerPath().length > 0 ? frontier.countOpenBranches() : 0;
      if (open === 0 && (idle > 0 || round > 0)) break;
      if (idle >= (open < 6 ? 2 : 3)) break;
    }
  }

  async run(): Promise<void> {
    for await (const _ of this.phases());
    await this.tryWrongTypes();
    await this.simplify(() => this.frontier.bestPerBranch().filter(({ sound }) => sound));
  }

  /** Values of the wrong type, where no compiler forbids them. */
  async tryWrongTypes(isWanted: (input: Input) => boolean = () => true): Promise<void> {
    const { values, target } = this.subject.context;
    const { trials } = this;
    if (trials.plain && !values.checksTypes(target.placement))
      await trials.run(listMistypedInputs(trials.plain).filter(isWanted));
  }

  /** Makes up to `most` calls with random changes to the inputs of `parents`. */
  async fuzz(parents: Trial[], most: number): Promise<void> {
    const { plan, pool } = this.subject;
    const starts = parents.length > 0 ? parents : this.trials.all.slice(0, 1);
    const inputs = starts.map(({ input }) => input);
    await this.trials.run(fuzzInputs(plan, inputs, pool, this.random), most);
  }

  /** Tries simpler forms of the best trials, until they stay the best. */
  async simplify(best: () => Trial[]): Promise<void> {
    const done = new Set<Trial>();
    for (let pass = 0; pass < simplifyingPasses; pass++) {
      const fresh = best().filter((trial) => trial.cost > 0 && !done.has(trial));
      for (const trial of fresh) done.add(trial);
      const simpler = fresh.map(({ input }) => simplifyInput(input, this.trials.plain ?? input));
      await this.trials.run(interleave(simpler), calls.simplifying);
    }
  }

  /** Finds the ordinary input. If none of those that a person would try first works, it is the nearest one that does. */
  private async start(): Promise<boolean> {
    const { context, plan } = this.subject;
    const { trials } = this;
    await trials.run(listStartingInputs(context, plan));
    await this.follower.callReturned();
    const starts = [...trials.all];
    const deepest = starts.toSorted(
      (one, other) => (other.input.after?.length ?? 0) - (one.input.after?.length ?? 0),
    );
    const first = pickOrdinary(starts.filter((trial) => this.works(trial))) ?? deepest[0];
    if (!first || trials.ended) return false;
    await this.learnPatterns([first]);
    let plain = first;
    this.setOrdinary(plain.input);
    if (!this.works(first)) {
      await trials.run(this.neighbours(first.input), calls.boundaries);
      if (!trials.all.some((trial) => this.works(trial))) await this.fuzz(starts, 2 * calls.fuzzing);
      await this.follower.callReturned();
      const effort = ({ cost, result }: Trial) => cost - 8 * result.branches.length;
      const working = trials.all.filter((trial) => this.works(trial));
      plain = working.sort((one, other) => effort(one) - effort(other))[0] ?? first;
    }
    plain = (await this.follower.observeCallback(plain)) ?? plain;
    this.setOrdinary(plain.input);
    this.expanded.add(plain);
    await trials.run(this.neighbours(plain.input), calls.boundaries);
    return true;
  }

  /** It ran the symbol and gave a result, and not a function that is yet to be called. */
  private works({ sound, result: { outcome, branches } }: Trial): boolean {
    const { context, plan } = this.subject;
    const entry = context.target.instrumented.branches.find(
      ({ symbol, kind }) => kind === 'entry' && symbol === plan.subject.symbol.name,
    );
    return (
      sound && outcome.status === 'returned' && !outcome.parameters && (!entry || branches.includes(entry.id))
    );
  }

  private setOrdinary(plain: Input): void {
    this.trials.setPlain(plain);
    this.frontier.reset();
  }

  /** The newest finds are the least explored. Even rounds go boundaries first, and odd ones at random. */
  private async expand(round: number): Promise<void> {
    const { frontier, expanded, random } = this;
    const found = [...new Set([...frontier.bestPerBranch().reverse(), ...frontier.bestPerPath().reverse()])];
    const fresh = found.filter((trial) => !expanded.has(trial));
    const parents = (fresh.length > 0 ? fresh : random.shuffle(found)).slice(0, 6);
    for (const trial of parents) expanded.add(trial);
    let changes = parents.map(({ input }) => this.neighbours(input));
    if (round % 2 === 1) changes = changes.map((inputs) => random.shuffle(inputs));
    await this.trials.run(interleave(changes), calls.neighbours);
  }

  private neighbours(input: Input): Input[] {
    return listNeighbours(this.subject.plan, input, this.subject.pool);
  }

  /** Adds texts that match the regular expressions which these trials meet. */
  private async learnPatterns(found: Trial[]): Promise<void> {
    const { pool } = this.subject;
    const fresh = found
      .filter(({ call, way }) => /['"]/.test(call.expression + call.setup) && !this.traced.has(way))
      .slice(0, 12);
    for (const { way } of fresh) this.traced.add(way);
    const quick = fresh.filter(
      ({ result }) => result.outcome.status === 'returned' || result.outcome.status === 'raised',
    );
    const results = await this.trials.budget.evaluate(
      quick.map(({ invocation }) => ({ invocation, trace: 'patterns' })),
    );
    const patterns = [...new Set(results.flatMap((result) => result.patterns ?? []))].filter(
      (one) => !this.traced.has(one),
    );
    for (const pattern of patterns) this.traced.add(pattern);
    const samples = interleave(patterns.map(sampleRegExp));
    pool.samples = [...new Set([...samples, ...pool.samples])].slice(0, mostSamples);
    if (samples.length > 0) for (const trial of quick) this.expanded.delete(trial);
  }
}

/** The first, unless a factory gives the receiver far more briefly than a constructor does. */
function pickOrdinary([first, ...others]: Trial[]): Trial | undefined {
  const setupLength = ({ call }: Trial) => call.setup.join('').length;
  const isBriefer = (trial: Trial) =>
    first &&
    trial.input.before[0]?.symbol !== first.input.before[0]?.symbol &&
    setupLength(trial) < 0.6 * setupLength(first);
  return others.filter(isBriefer).sort((one, other) => setupLength(one) - setupLength(other))[0] ?? first;
}
