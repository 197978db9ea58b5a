import type { Call } from '../../languages/contract/cases.js';
import type { Value } from '../../languages/contract/values.js';
import type { CallResult } from '../../run/worker-contract.js';
import type { Budget } from './budget.js';
import type { Context } from './context.js';
import { changesOf } from './inputs/changes.js';
import { type Input, type Plan, valuesOf } from './inputs/input.js';
import { writeInput } from './inputs/write-input.js';

/** One input, and what happened. */
export interface Trial {
  input: Input;
  call: Call;
  result: CallResult;
  /** Lower is easier to read; the ordinary input has 0. */
  cost: number;
  /** A value is of another kind than the ordinary one, so only a branch of its own earns it a test. */
  unusual: boolean;
}

/** Small, so that one hang can keep its like from being sent. */
const batch = 4;
const mostHangs = 3;
const longestCall = 240;

/** The calls that one search has made. */
export class Trials {
  readonly all: Trial[] = [];
  plain?: Input;
  private readonly tried = new Set<string>();
  private readonly hanging: Input[] = [];

  constructor(
    private readonly context: Context,
    private readonly plan: Plan,
    private readonly budget: Budget,
  ) {}

  /** Runs the first `most` inputs that are new. */
  async run(inputs: Input[], most = inputs.length): Promise<void> {
    const pending = inputs.values();
    for (let left = most; left > 0 && this.hanging.length < mostHangs && !this.budget.expired(); ) {
      const fresh = this.takeFresh(pending, Math.min(left, this.all.length === 0 ? 1 : batch));
      if (fresh.length === 0) return;
      left -= fresh.length;
      const results = await this.budget.evaluate(fresh.map(({ call }) => call));
      for (const [at, result] of results.entries()) {
        const { input, call } = fresh[at] as (typeof fresh)[number];
        this.all.push({ input, call, result, ...this.rate(input, call) });
        if (result.outcome.status === 'timed-out' || result.outcome.status === 'crashed')
          this.hanging.push(input);
        if (result.outcome.status === 'unusable' && result.outcome.stage === 'import') return;
      }
    }
  }

  find(inputs: Input[]): Trial[] {
    const texts = new Set(inputs.map((input) => textOf(writeInput(this.context.values, this.plan, input))));
    return this.all.filter(({ call }) => texts.has(textOf(call)));
  }

  /** From now on, inputs are measured against this one. */
  settleOn(plain: Input): void {
    this.plain = plain;
    for (const trial of this.all) Object.assign(trial, this.rate(trial.input, trial.call));
  }

  /** The cheapest useful trial for each way through the code, in the order of discovery. */
  leads(): Trial[] {
    const byWay = new Map<string, Trial>();
    for (const trial of this.all) {
      const { outcome, branches } = trial.result;
      if (trial.input.stray || !(this.isUseful(trial) || (outcome.status === 'raised' && outcome.deliberate)))
        continue;
      const way = `${outcome.status} ${branches.toSorted((one, other) => one - other)}`;
      if (trial.cost < (byWay.get(way)?.cost ?? Number.POSITIVE_INFINITY)) byWay.set(way, trial);
    }
    return [...byWay.values()];
  }

  isUseful({ result: { outcome, observation } }: Trial): boolean {
    const literal = observation && 'value' in observation.expected ? observation.expected.value : '';
    const { start, end } = this.plan.subject.symbol.span;
    return (
      outcome.status === 'returned' &&
      !this.context.values.isNonsense(literal, this.context.target.text.slice(start, end))
    );
  }

  private takeFresh(pending: Iterator<Input>, count: number): { input: Input; call: Call }[] {
    const fresh: { input: Input; call: Call }[] = [];
    while (fresh.length < count) {
      const { value: input, done } = pending.next();
      if (done) break;
      const { variable: _, ...call } = writeInput(this.context.values, this.plan, input);
      const text = textOf(call);
      if (this.tried.has(text) || call.expression.length > longestCall || this.mayHang(input)) continue;
      this.tried.add(text);
      fresh.push({ input, call });
    }
    return fresh;
  }

  /** A number that made a call hang stays out from then on, and so does every number beyond it. */
  private mayHang(input: Input): boolean {
    const blamed = this.hanging.flatMap(numbersOf).filter((value) => !numbersOf(this.plain).includes(value));
    const isBeyond = (value: number, limit: number) =>
      value === limit ||
      (limit < 0 && value < 0) ||
      (limit > 10 && value > limit) ||
      (limit % 1 !== 0 && value % 1 !== 0);
    return (
      blamed.length > 0 && numbersOf(input).some((value) => blamed.some((limit) => isBeyond(value, limit)))
    );
  }

  private rate(input: Input, call: Call): Pick<Trial, 'cost' | 'unusual'> {
    if (!this.plain || input === this.plain) return { cost: 0, unusual: false };
    const growth = Math.max(
      0,
      textOf(call).length - textOf(writeInput(this.context.values, this.plan, this.plain)).length,
    );
    const odd = numbersOf(input).filter((value) => value < 0 || value % 1 !== 0);
    const onReceiver = changesOf({ ...input, call: this.plain.call }, this.plain);
    const changes = changesOf(input, this.plain);
    const unusual =
      Boolean(input.stray) || changes.some(({ value, was }) => value && was && kindOf(value) !== kindOf(was));
    const oddities = 4 * changes.length + onReceiver.length + odd.length;
    return { cost: (input.stray ? 2000 : unusual ? 1000 : 1) + 4 * oddities + growth, unusual };
  }
}

const textOf = ({ setup, expression }: Call) => [...setup, expression].join('\n');

const kindOf = (value: Value) => (value.kind === 'string' && value.bytes ? 'bytes' : value.kind);

function numbersOf(input: Input | undefined): number[] {
  return (input ? valuesOf(input) : []).flatMap((value) => (value.kind === 'number' ? [value.value] : []));
}
