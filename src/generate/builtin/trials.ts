import type { Call } from '../../languages/contract/cases.js';
import type { CallResult } from '../../run/worker-contract.js';
import type { Budget } from './budget.js';
import type { Context } from './context.js';
import { type Input, type Plan, stepsOf, valuesOf } from './inputs/input.js';
import { writeInput } from './inputs/write-input.js';
import { isSame } from './shapes/merge.js';

/** One input, and what happened. */
export interface Trial {
  input: Input;
  call: Call;
  result: CallResult;
  /** Lower is easier to read. The starting inputs come before all others, in their own order. */
  cost: number;
}

const batch = 20;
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
        this.all.push({ input, call, result, cost: this.costOf(input, call) });
        if (result.outcome.status === 'timed-out' || result.outcome.status === 'crashed')
          this.hanging.push(input);
        if (result.outcome.status === 'unusable' && result.outcome.stage === 'import') return;
      }
    }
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
      const text = [...call.setup, call.expression].join('\n');
      if (this.tried.has(text) || call.expression.length > longestCall || this.mayHang(input)) continue;
      this.tried.add(text);
      fresh.push({ input, call });
    }
    return fresh;
  }

  /** A number that made a call hang stays out from then on, and so does every number beyond it. */
  private mayHang(input: Input): boolean {
    const numbers = (one?: Input) =>
      (one ? valuesOf(one) : []).flatMap((value) => (value.kind === 'number' ? [value.value] : []));
    const blamed = this.hanging.flatMap(numbers).filter((value) => !numbers(this.plain).includes(value));
    const isBeyond = (value: number, limit: number) =>
      value === limit ||
      (limit < 0 && value < 0) ||
      (limit > 10 && value > limit) ||
      (limit % 1 !== 0 && value % 1 !== 0);
    return (
      blamed.length > 0 && numbers(input).some((value) => blamed.some((limit) => isBeyond(value, limit)))
    );
  }

  private costOf(input: Input, call: Call): number {
    if (!this.plain) return this.all.length;
    const usual = stepsOf(this.plain);
    const changes = stepsOf(input).flatMap(({ symbol, row }) =>
      row.filter((value, at) => !isSame(value, usual.findLast((step) => step.symbol === symbol)?.row[at])),
    );
    const odd = valuesOf(input).filter(
      (value) => value.kind === 'number' && (value.value < 0 || value.value % 1 !== 0),
    );
    return (
      100 +
      call.setup.join('').length +
      call.expression.length +
      12 * changes.length +
      3 * odd.length +
      (input.stray ? 200 : 0)
    );
  }
}
