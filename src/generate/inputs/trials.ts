// Runs the inputs of one symbol, each once, and keeps what happened.

import type { Call } from '../../contracts/cases.js';
import type { CallResult, SymbolCall, SymbolInvocation } from '../../contracts/worker.js';
import { writeInvocation } from '../../runners/worker/write-call.js';
import type { CallBudget } from './budget.js';
import { type Cost, listNumbers, rateInput } from './cost.js';
import { hasFakes } from './fakes/collaborators.js';
import { isNonsenseResult } from './fakes/results.js';
import { type Input, listValues, toInvocation } from './input.js';
import { isWellFormed } from './parts.js';
import { joinCode } from './reached.js';
import type { PreparedSymbol } from './subject.js';

/** One input, and what happened. */
export interface Trial extends PreparedInput, Cost {
  result: CallResult;
  /** A test could hold it: it returned something sensible or raised on purpose, and had no effect. */
  sound: boolean;
  /** The same for trials that ended alike, took the same branches and met the same ties. */
  way: string;
}

interface PreparedInput {
  input: Input;
  invocation: SymbolInvocation;
  /** As a test would hold it. Inputs that read alike are one, and a longer one costs more. */
  call: Call;
  /** The call with its set-up. */
  text: string;
}

const longestCall = 300;
const longestSetup = { plain: 600, withFakes: 1800 };

export class Trials {
  readonly all: Trial[] = [];
  /** The ordinary input: the one that a person would try first. */
  plain?: Input;
  private plainLength = 0;
  private readonly byText = new Map<string, Trial | undefined>();
  private readonly hangBudget = new HangBudget();
  private readonly code: string;
  private readonly longestSetup: number;
  private canary?: SymbolCall;

  constructor(
    readonly subject: PreparedSymbol,
    public budget: CallBudget,
  ) {
    this.code = joinCode(subject.context, [subject.plan.subject.symbol]);
    this.longestSetup = hasFakes(subject.plan) ? longestSetup.withFakes : longestSetup.plain;
  }

  get ended(): boolean {
    const last = this.all.at(-1)?.result.outcome;
    return (
      this.hangBudget.exhausted ||
      this.budget.expired() ||
      (last?.status === 'unusable' && last.stage === 'import' && this.all.length === 1)
    );
  }

  /** Runs the first `most` inputs that are new, and gives their trials. */
  async run(inputs: Iterable<Input>, most = Number.POSITIVE_INFINITY): Promise<Trial[]> {
    const from = this.all.length;
    const pending = inputs[Symbol.iterator]();
    for (let left = most; left > 0 && !this.ended; ) {
      const fresh = this.takeFresh(pending, Math.min(left, this.hangBudget.batchSize(this.all.length)));
      if (fresh.length === 0) break;
      left -= fresh.length;
      const results = await this.budget.evaluate(
        fresh.map(({ invocation }): SymbolCall => ({ invocation, trace: 'comparisons' })),
      );
      for (const [at, prepared] of fresh.entries()) this.record(prepared, results[at] as CallResult);
      const cutShort = results.some(
        ({ outcome }) => outcome.status === 'timed-out' || outcome.status === 'crashed',
      );
      if (cutShort && this.canary && (await this.budget.recover(this.canary)))
        this.hangBudget.recordRestart();
    }
    return this.all.slice(from);
  }

  /** The trials of those of the inputs that have run. */
  find(inputs: Input[]): Trial[] {
    return [...new Set(inputs.flatMap((input) => this.byText.get(this.prepare(input).text) ?? []))];
  }

  /** From now on, inputs are measured against this one. */
  setPlain(plain: Input): void {
    this.plain = plain;
    this.plainLength = this.prepare(plain).text.length;
    for (const trial of this.all) Object.assign(trial, this.rate(trial, trial.result));
  }

  private record(prepared: PreparedInput, result: CallResult): void {
    const { input, invocation, call, text } = prepared;
    const { outcome, observation, branches, compared = [] } = result;
    const ties = compared.filter(({ sides }) => sides & 2).map(({ id }) => id);
    const way = `${outcome.status} ${branches} ${ties.sort()}`;
    const trial = {
      input,
      invocation,
      call,
      text,
      result,
      way,
      sound: this.isSound(result),
      ...this.rate(prepared, result),
    };
    this.all.push(trial);
    this.byText.set(text, trial);
    this.hangBudget.record(input, result);
    if (trial.sound && observation)
      this.canary ??= { invocation, expected: { kind: 'observed', observation } };
  }

  private isSound({ outcome, observation, effect }: CallResult): boolean {
    if (effect) return false;
    if (outcome.status === 'raised') return outcome.deliberate && !outcome.failure.environment;
    const literal = observation && 'value' in observation.expected ? observation.expected.value : '';
    return outcome.status === 'returned' && !isNonsenseResult(this.subject, literal, this.code);
  }

  private takeFresh(pending: Iterator<Input>, count: number): PreparedInput[] {
    const fresh: PreparedInput[] = [];
    // A random source may have nothing new left to give.
    for (let misses = 0; fresh.length < count && misses < 400; ) {
      const { value: input, done } = pending.next();
      if (done) break;
      const prepared = this.prepare(input);
      const { call, text } = prepared;
      const isLong = call.expression.length > longestCall || text.length > this.longestSetup;
      const isFresh = !this.byText.has(text) && !isLong && !this.hangBudget.refuses(input, this.plain);
      if (isFresh && listValues(input).every(isWellFormed)) {
        this.byText.set(text, undefined);
        fresh.push(prepared);
      } else misses++;
    }
    return fresh;
  }

  private prepare(input: Input): PreparedInput {
    const invocation = toInvocation(this.subject.plan, input);
    const { call } = writeInvocation(this.subject.context, invocation);
    return { input, invocation, call, text: [...call.setup, call.expression].join('\n') };
  }

  private rate({ input, text }: PreparedInput, result: CallResult): Cost {
    if (!this.plain || input === this.plain) return { cost: 0, unusual: false };
    return rateInput(input, this.plain, text.length - this.plainLength, result);
  }
}

export const byCost = (one: Cost, other: Cost): number => one.cost - other.cost;

const hangAllowance = 18;
/** A loop that runs out of steps ends in a few milliseconds; any other hang takes the whole limit, or a new process. */
const prices = { steps: 1, effect: 2, wait: 6 };

/** Limits the time lost to calls that hang, and keeps out the numbers that made one hang. */
class HangBudget {
  private spent = 0;
  private readonly blamed = new Set<number>();

  get exhausted(): boolean {
    return this.spent >= hangAllowance;
  }

  /** Small at first and after a hang, so that one hang can keep its like from being sent. */
  batchSize(calls: number): number {
    if (calls === 0) return 1;
    return calls < 24 || this.spent > 0 ? 4 : 12;
  }

  record(input: Input, { outcome, branches, effect }: CallResult): void {
    if (effect) this.spent += prices.effect;
    const killedWorker = outcome.status === 'crashed' && branches.length === 0;
    const hung = outcome.status === 'timed-out' && outcome.cause !== 'pending';
    if (!killedWorker && !hung) return;
    this.spent += outcome.status === 'timed-out' && outcome.cause === 'steps' ? prices.steps : prices.wait;
    // Of several numbers, an odd one is the likelier cause.
    const numbers = listNumbers(input);
    const odd = numbers.filter((value) => value <= 1 || value > 20 || !Number.isInteger(value));
    if (numbers.length <= 4) for (const value of odd.length > 0 ? odd : numbers) this.blamed.add(value);
  }

  recordRestart(): void {
    this.spent += prices.wait;
  }

  /** A number that made a call hang stays out from then on, and so does every number beyond it. */
  refuses(input: Input, plain?: Input): boolean {
    if (this.blamed.size === 0) return false;
    const usual = plain ? listNumbers(plain) : [];
    const limits = [...this.blamed].filter((limit) => !usual.includes(limit));
    const isBeyond = (value: number, limit: number) =>
      Object.is(value, limit) ||
      (limit < 0 && value < 0) ||
      (limit > 10 && value > limit) ||
      (limit % 1 > 0 && value % 1 > 0);
    return listNumbers(input).some((value) => limits.some((limit) => isBeyond(value, limit)));
  }
}
