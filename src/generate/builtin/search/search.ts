import { Dice } from '../inputs/dice.js';
import type { Input } from '../inputs/input.js';
import { neighbours, simplifications, startingInputs, strays } from '../inputs/propose.js';
import { samplesOf } from '../inputs/samples.js';
import { interleave } from '../inputs/variants.js';
import { wander } from '../inputs/wander.js';
import type { Subject } from '../subject.js';
import { Follower } from './follow-calls.js';
import { Frontier } from './frontier.js';
import { Steering } from './steer.js';
import type { Trial, Trials } from './trials.js';

const calls = { boundaries: 200, neighbours: 100, wandering: 120, simplifying: 80 };
const mostRounds = 10;
const mostSamples = 48;
const simplifyingPasses = 6;

/** One coverage-guided search. Its calls are counted and its chance is seeded, so it goes the same way each time. */
export class Search {
  readonly frontier: Frontier;
  private readonly dice: Dice;
  private readonly follower: Follower;
  private readonly expanded = new Set<Trial>();
  private readonly traced = new Set<string>();

  constructor(
    private readonly subject: Subject,
    readonly trials: Trials,
  ) {
    const { context, plan, focus } = subject;
    this.frontier = new Frontier(context.target, focus, trials);
    this.dice = new Dice(context.target.runEnvironment.project.config.tests.seed);
    this.follower = new Follower(context, plan, trials);
  }

  /** Ordinary inputs and their boundaries, then rounds that go after what is not reached yet. Pauses after each. */
  async *phases(): AsyncGenerator<void> {
    const { trials, frontier } = this;
    if (!(await this.start())) return;
    yield;
    const steering = new Steering(trials, frontier);
    for (let round = 0, idle = 0; round < mostRounds && !trials.ended; round++) {
      const before = frontier.progress();
      await this.learnPatterns(frontier.pioneers());
      await steering.run();
      await this.expand(round);
      await this.wander([...frontier.pioneers(), ...frontier.leads().slice(-8)], calls.wandering);
      await this.follower.callReturned();
      yield;
      idle = frontier.progress() > before ? 0 : idle + 1;
      // The more there is to find, the longer it goes on without a find.
      const open = frontier.leads().length > 0 ? frontier.open() : 0;
      if (idle >= (open === 0 ? 1 : open < 6 ? 2 : 3) || (open === 0 && round > 0)) break;
    }
  }

  async run(): Promise<void> {
    for await (const _ of this.phases());
    await this.stray();
    await this.simplify(() => this.frontier.pioneers().filter(({ sound }) => sound));
  }

  /** Values of the wrong type, where no compiler forbids them. */
  async stray(isWanted: (input: Input) => boolean = () => true): Promise<void> {
    const { values, target } = this.subject.context;
    const { trials } = this;
    if (trials.plain && !values.checksTypes(target.placement))
      await trials.run(strays(trials.plain).filter(isWanted));
  }

  async wander(parents: Trial[], most: number): Promise<void> {
    const { plan, pool } = this.subject;
    const inputs =
      parents.length > 0
        ? parents.map(({ input }) => input)
        : this.trials.all.slice(0, 1).map(({ input }) => input);
    await this.trials.run(wander(plan, inputs, pool, this.dice), most);
  }

  /** Tries simpler forms of the best trials, until they stay the best. */
  async simplify(best: () => Trial[]): Promise<void> {
    const done = new Set<Trial>();
    for (let pass = 0; pass < simplifyingPasses; pass++) {
      const fresh = best().filter((trial) => trial.cost > 0 && !done.has(trial));
      for (const trial of fresh) done.add(trial);
      await this.trials.run(
        interleave(fresh.map(({ input }) => simplifications(input, this.trials.plain ?? input))),
        calls.simplifying,
      );
    }
  }

  /** Finds the ordinary input. If none of those that a person would try first works, it is the nearest one that does. */
  private async start(): Promise<boolean> {
    const { context, plan } = this.subject;
    const { trials } = this;
    await trials.run(startingInputs(context, plan));
    await this.follower.callReturned();
    const starts = [...trials.all];
    const deepest = starts.toSorted(
      (one, other) => (other.input.after?.length ?? 0) - (one.input.after?.length ?? 0),
    );
    const first = ordinaryAmong(starts.filter((trial) => this.works(trial))) ?? deepest[0];
    if (!first || trials.ended) return false;
    await this.learnPatterns([first]);
    let plain = first;
    this.settleOn(plain.input);
    if (!this.works(first)) {
      await trials.run(this.around(first.input), calls.boundaries);
      if (!trials.all.some((trial) => this.works(trial))) await this.wander(starts, 2 * calls.wandering);
      await this.follower.callReturned();
      const effort = ({ cost, result }: Trial) => cost - 8 * result.branches.length;
      plain =
        trials.all
          .filter((trial) => this.works(trial))
          .sort((one, other) => effort(one) - effort(other))[0] ?? first;
    }
    plain = (await this.follower.hearCallback(plain)) ?? plain;
    this.settleOn(plain.input);
    this.expanded.add(plain);
    await trials.run(this.around(plain.input), calls.boundaries);
    return true;
  }

  private works({ sound, result: { outcome, branches } }: Trial): boolean {
    const { context, plan } = this.subject;
    const entry = context.target.instrumented.branches.find(
      ({ symbol, kind }) => kind === 'entry' && symbol === plan.subject.symbol.name,
    );
    return (
      sound && outcome.status === 'returned' && !outcome.parameters && (!entry || branches.includes(entry.id))
    );
  }

  private settleOn(plain: Input): void {
    this.trials.settleOn(plain);
    this.frontier.reset();
  }

  /** The newest finds are the least explored. Even rounds go boundaries first, and odd ones at random. */
  private async expand(round: number): Promise<void> {
    const { frontier, expanded, dice } = this;
    const found = [...new Set([...frontier.pioneers().reverse(), ...frontier.leads().reverse()])];
    const fresh = found.filter((trial) => !expanded.has(trial));
    const parents = (fresh.length > 0 ? fresh : dice.shuffled(found)).slice(0, 6);
    for (const trial of parents) expanded.add(trial);
    const changes = parents.map(({ input }) =>
      round % 2 ? dice.shuffled(this.around(input)) : this.around(input),
    );
    await this.trials.run(interleave(changes), calls.neighbours);
  }

  private around(input: Input): Input[] {
    return neighbours(this.subject.plan, input, this.subject.pool);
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
      quick.map(({ call }) => ({ ...call, trace: 'patterns' })),
    );
    const patterns = [...new Set(results.flatMap((result) => result.patterns ?? []))].filter(
      (one) => !this.traced.has(one),
    );
    for (const pattern of patterns) this.traced.add(pattern);
    const samples = interleave(patterns.map(samplesOf));
    pool.samples = [...new Set([...samples, ...pool.samples])].slice(0, mostSamples);
    if (samples.length > 0) for (const trial of quick) this.expanded.delete(trial);
  }
}

/** The first, unless a factory gives the receiver far more briefly than a constructor does. */
function ordinaryAmong([first, ...others]: Trial[]): Trial | undefined {
  const lengthOf = ({ call }: Trial) => call.setup.join('').length;
  const isBriefer = (trial: Trial) =>
    first &&
    trial.input.before[0]?.symbol !== first.input.before[0]?.symbol &&
    lengthOf(trial) < 0.6 * lengthOf(first);
  return others.filter(isBriefer).sort((one, other) => lengthOf(one) - lengthOf(other))[0] ?? first;
}
