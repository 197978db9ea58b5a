import type { Call, Case } from '../../../contracts/cases.js';
import type { CallResult } from '../../../contracts/worker.js';
import { caseOf } from '../../observe.js';
import type { Budget } from '../budget.js';
import type { Context } from '../context.js';
import { type Input, type Plan, valuesOf } from '../inputs/input.js';
import { isWellFormed } from '../inputs/places.js';
import { writeInput } from '../inputs/write-input.js';
import { codeOf } from '../reached.js';
import { type Cost, costOf } from './cost.js';
import { Patience } from './patience.js';

/** One input, and what happened. */
export interface Trial extends Cost {
  input: Input;
  call: Call;
  result: CallResult;
  /** A test could hold it: it returned something sensible or raised on purpose, and had no effect. */
  sound: boolean;
  /** The same for trials that ended alike, took the same branches and met the same ties. */
  way: string;
}

const longestCall = 300;
const longestSetup = 600;

/** The calls that one search has made. */
export class Trials {
  readonly all: Trial[] = [];
  plain?: Input;
  private plainLength = 0;
  private readonly byText = new Map<string, Trial | undefined>();
  private readonly patience = new Patience();
  private readonly code: string;
  private canary?: Case;

  constructor(
    private readonly context: Context,
    private readonly plan: Plan,
    readonly budget: Budget,
  ) {
    this.code = codeOf(context, [plan.subject.symbol]);
  }

  get ended(): boolean {
    const last = this.all.at(-1)?.result.outcome;
    return (
      this.patience.lost ||
      this.budget.expired() ||
      (last?.status === 'unusable' && last.stage === 'import' && this.all.length === 1)
    );
  }

  /** Runs the first `most` inputs that are new, and gives their trials. */
  async run(inputs: Iterable<Input>, most = Number.POSITIVE_INFINITY): Promise<Trial[]> {
    const from = this.all.length;
    const pending = inputs[Symbol.iterator]();
    for (let left = most; left > 0 && !this.ended; ) {
      const fresh = this.takeFresh(pending, Math.min(left, this.patience.batchAfter(this.all.length)));
      if (fresh.length === 0) break;
      left -= fresh.length;
      const results = await this.budget.evaluate(
        fresh.map(({ call }) => ({ ...call, trace: 'comparisons' })),
      );
      for (const [at, { input, call }] of fresh.entries())
        this.record(input, call, results[at] as CallResult);
      const cutShort = results.some(
        ({ outcome }) => outcome.status === 'timed-out' || outcome.status === 'crashed',
      );
      if (cutShort && this.canary && (await this.budget.recover(this.canary))) this.patience.noteRestart();
    }
    return this.all.slice(from);
  }

  /** The trials of those of the inputs that have run. */
  find(inputs: Input[]): Trial[] {
    return [...new Set(inputs.flatMap((input) => this.byText.get(textOf(this.write(input))) ?? []))];
  }

  /** From now on, inputs are measured against this one. */
  settleOn(plain: Input): void {
    this.plain = plain;
    this.plainLength = textOf(this.write(plain)).length;
    for (const trial of this.all) Object.assign(trial, this.rate(trial.input, trial.call, trial.result));
  }

  private record(input: Input, call: Call, result: CallResult): void {
    const { outcome, branches, compared = [] } = result;
    const ties = compared.flatMap(({ id, sides }) => (sides & 2 ? [id] : []));
    const way = `${outcome.status} ${branches} ${ties.sort()}`;
    const trial = {
      input,
      call,
      result,
      way,
      sound: this.isSound(result),
      ...this.rate(input, call, result),
    };
    this.all.push(trial);
    this.byText.set(textOf(call), trial);
    this.patience.note(input, result);
    if (trial.sound && result.observation && !this.canary) this.canary = caseOf(call, result.observation);
  }

  private isSound({ outcome, observation, effect }: CallResult): boolean {
    if (effect) return false;
    if (outcome.status === 'raised') return outcome.deliberate && !outcome.failure.environment;
    const literal = observation && 'value' in observation.expected ? observation.expected.value : '';
    return outcome.status === 'returned' && !this.context.values.isNonsense(literal, this.code);
  }

  private takeFresh(pending: Iterator<Input>, count: number): { input: Input; call: Call }[] {
    const fresh: { input: Input; call: Call }[] = [];
    // A random source may have nothing new left to give.
    for (let misses = 0; fresh.length < count && misses < 400; ) {
      const { value: input, done } = pending.next();
      if (done) break;
      const call = this.write(input);
      const text = textOf(call);
      const isLong = call.expression.length > longestCall || text.length > longestSetup;
      if (
        this.byText.has(text) ||
        isLong ||
        this.patience.refuses(input, this.plain) ||
        !valuesOf(input).every(isWellFormed)
      )
        misses++;
      else {
        this.byText.set(text, undefined);
        fresh.push({ input, call });
      }
    }
    return fresh;
  }

  private write(input: Input): Call {
    return writeInput(this.context, this.plan, input).call;
  }

  private rate(input: Input, call: Call, result: CallResult): Cost {
    if (!this.plain || input === this.plain) return { cost: 0, unusual: false };
    return costOf(input, this.plain, textOf(call).length - this.plainLength, result);
  }
}

const textOf = ({ setup, expression }: Call) => [...setup, expression].join('\n');
