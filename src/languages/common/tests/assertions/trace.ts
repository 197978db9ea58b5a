// Walks through a test's steps as they would run, and gives each assertion on the way.
import type { Assertion } from '../../../../contracts/test-syntax.js';
import { describeCheck } from './describe-check.js';
import { allSteps, type CheckStep, type FunctionTerm, type Term, type TestStep } from './steps.js';
import {
  type Cell,
  combine,
  describeCall,
  evaluate,
  markExposed,
  operate,
  recordEffect,
  type StaticValue,
  selectMember,
  type TermContext,
  VariableStore,
} from './values.js';

export function traceAssertions(steps: TestStep[]): Assertion[] {
  return new Trace().walk(steps);
}

interface Frame {
  awaited: boolean;
  /** What follows may not run. */
  left?: 'function' | 'loop';
  throws: boolean;
  results: StaticValue[];
  /** The values of its statements. */
  effects: StaticValue[];
}

type CallTerm = Extract<Term, { kind: 'call' }>;

/** Beyond this, loops are no longer unrolled and functions no longer entered. */
const mostSteps = 5000;

class Trace implements TermContext {
  private readonly found: Assertion[] = [];
  private readonly variables = new VariableStore();
  /** Each function that was met, and whether anything called it. */
  private readonly entered = new Map<FunctionTerm, boolean>();
  private readonly active = new Set<FunctionTerm>();
  private frame: Frame = { awaited: true, throws: false, results: [], effects: [] };
  /** The present step may not run, or its failure may be lost. */
  private doubtful = false;
  /** Until then, no check can say anything of the project's code. */
  private projectRan = false;
  private steps = 0;
  /** The variables that the terms of this step mention. */
  private seen: Cell[] = [];
  /** Set while a function is only being read: names for its own variables. */
  private reading?: Map<object, string>;
  /** The present step called one of the test's own functions, whose steps were walked in its place. */
  private followed = false;

  walk(steps: TestStep[]): Assertion[] {
    this.run(steps);
    for (const [definition, entered] of this.entered)
      if (!entered) this.withDoubt(true, () => this.enter(definition, [], false));
    return this.found;
  }

  variable(id: object): StaticValue {
    const cell = this.variables.get(id);
    if (!cell) {
      if (!this.reading) return combine('unknown', [], { constant: false });
      if (!this.reading.has(id)) this.reading.set(id, `_${this.reading.size}`);
      return combine(this.reading.get(id) ?? '_', []);
    }
    this.seen.push(cell);
    return cell.value.definition ? this.describeFunction(cell.value.definition) : cell.value;
  }

  /** The function as a value: it is read, and not entered. */
  describeFunction(definition: FunctionTerm): StaticValue {
    if (!this.entered.has(definition)) this.entered.set(definition, false);
    if (this.active.has(definition) || this.steps++ > mostSteps) return combine('itself', [], { definition });
    const outer = this.reading;
    this.reading ??= new Map();
    this.active.add(definition);
    const shape = evaluate(definition.shape, this);
    this.active.delete(definition);
    this.reading = outer;
    return combine(shape.text, [shape], { definition, truthy: true, operator: '=>' });
  }

  call(term: CallTerm, awaited: boolean): StaticValue {
    const from = this.seen.length;
    const written = term.callee;
    const method = written.kind === 'member' && typeof written.key === 'string' ? written.key : '';
    const catches =
      method === 'catch' ||
      (method === 'then' && term.args.length > 1) ||
      (written.kind === 'outer' && /(allSettled|race|any)$/.test(written.text));
    const isMethod = written.kind === 'member' && method !== '';
    const receiver = isMethod ? evaluate(written.object, this, awaited && !catches) : undefined;
    const callee = receiver ? selectMember(receiver, method) : evaluate(term.callee, this);
    const args = term.args.map((arg) => evaluate(arg, this, awaited && !catches));
    const value = describeCall(callee, args, term.constructs ?? false);
    if (this.reading) return value;
    const mentioned = this.seen.slice(from);
    const callback = args[0]?.definition;
    if (callee.definition) {
      const { results, left } = this.enter(callee.definition, args, awaited, term.args);
      this.followed = true;
      return results.length === 1 && results[0] && !left ? results[0] : value;
    }
    if (callback && receiver && /^(forEach|map|flatMap)$/.test(method)) {
      this.each(receiver, (item) => this.enter(callback, [item], awaited && method !== 'forEach'));
    } else if (callback && (method === 'then' || (term.constructs && callee.text === 'Promise'))) {
      const settled = receiver ? [operate('await', [receiver])] : [];
      this.withDoubt(!awaited, () => this.enter(callback, settled, true));
    } else {
      for (const arg of args) if (arg.definition) this.passCallback(arg.definition, value, awaited);
    }
    if (value.project) {
      this.projectRan = true;
      markExposed(mentioned);
    }
    return value;
  }

  /** Someone else calls it, if anyone does. */
  private passCallback(definition: FunctionTerm, call: StaticValue, awaited: boolean): void {
    this.projectRan ||= call.project;
    if (definition.completes) {
      const name = call.operands?.[0]?.text;
      const given = definition.parameters.map((_, index) =>
        combine(`argument(${index}, ${name})`, [call], { constant: false }),
      );
      this.enter(definition, given, awaited);
    }
    for (const step of allSteps(definition.body)) {
      if (step.kind === 'assign') for (const { id } of step.targets) this.variables.markUnknown(id);
    }
    markExposed(this.seen);
  }

  private run(steps: TestStep[]): void {
    for (const step of steps) {
      const outer = this.seen;
      this.seen = [];
      this.steps++;
      this.withDoubt(this.frame.left !== undefined, () => this.step(step));
      this.seen = outer;
    }
  }

  private step(step: TestStep): void {
    const { frame } = this;
    if (step.kind === 'check') this.check(step);
    else if (step.kind === 'do') this.effect(step.term, true);
    else if (step.kind === 'maybe') this.withDoubt(true, () => this.run(step.body));
    else if (step.kind === 'throw') frame.throws = true;
    else if (step.kind === 'assign') {
      this.variables.assign(step.targets, this.effect(step.value, false), !this.doubtful, step.value);
    } else if (step.kind === 'exit') {
      if (step.value) frame.results.push(this.effect(step.value, false, frame.awaited));
      if (frame.left !== 'function') frame.left = step.leaves;
    } else {
      this.each(evaluate(step.over, this), (item) => {
        this.variables.assign(step.targets, item, true);
        this.run(step.body);
      });
      if (frame.left === 'loop') frame.left = undefined;
    }
  }

  /** Evaluates the term, and makes it part of the history of the variables that it may change. */
  private effect(term: Term, isStatement: boolean, awaited = false): StaticValue {
    this.followed = false;
    const value = evaluate(term, this, awaited);
    this.frame.effects.push(value);
    const callee = value.operator === 'call' ? value.operands?.[0]?.text : undefined;
    if (this.followed || /^(print$|console\.)/.test(callee ?? '')) return value;
    const receiver = this.seen.slice(0, 1).filter((cell) => callee?.startsWith(`${cell.value.text}.`));
    recordEffect(isStatement || callee === 'Object.assign' ? this.seen : receiver, value);
    return value;
  }

  private each(over: StaticValue, visit: (item: StaticValue) => void): void {
    if (over.items?.length && this.steps < mostSteps) for (const item of over.items) visit(item);
    else this.withDoubt(!over.filled, () => visit(combine(`each(${over.text})`, [over])));
  }

  /** Walks the function's body as a call would. `sources` are the terms that gave the `args`. */
  private enter(
    definition: FunctionTerm,
    args: StaticValue[],
    awaited: boolean,
    sources: Term[] = [],
  ): Frame {
    const frame: Frame = { awaited, throws: false, results: [], effects: [] };
    if (this.active.has(definition) || this.steps > 2 * mostSteps) return frame;
    this.entered.set(definition, true);
    this.active.add(definition);
    const outer = this.frame;
    this.frame = frame;
    for (const [index, { name, targets, default: fallback }] of definition.parameters.entries()) {
      const named = args.find((arg) => arg.keyword === name)?.operands?.[0];
      const positional = args[index]?.keyword ? undefined : args[index];
      const given = named ?? positional ?? (fallback && evaluate(fallback, this));
      if (given) this.variables.assign(targets, given, true, named ? undefined : sources[index]);
    }
    this.withDoubt(definition.waits && !awaited, () => this.run(definition.body));
    this.variables.forget(definition.parameters.flatMap((parameter) => parameter.targets));
    this.frame = outer;
    this.active.delete(definition);
    // A function that ends in its one `return` has not left early.
    return definition.body.at(-1)?.kind === 'exit' ? { ...frame, left: undefined } : frame;
  }

  private check(step: CheckStep): void {
    const thrown = step.matcher === 'raises' ? this.evaluateThrowing(step.actual) : undefined;
    const actual = thrown ?? evaluate(step.actual, this);
    const expected = step.expected.map((term) => evaluate(term, this));
    const counts = step.counts === 'returned' ? this.frame.awaited : step.counts !== 'never';
    const { matcher, negated = false } = step;
    for (const one of describeCheck({ actual, matcher, expected, negated })) {
      this.found.push({ ...one, effective: one.effective && counts && this.projectRan && !this.doubtful });
    }
  }

  /** The code that is expected to throw. The test's own `throw`, or a failing check in it, would do as well. */
  private evaluateThrowing(term: Term): StaticValue {
    const waits = term.kind === 'operation' && term.operator === 'await';
    const value = evaluate((waits && term.operands[0]) || term, this, true);
    const { definition } = value;
    const settled = (one: StaticValue) =>
      waits && !one.text.includes('await ') ? operate('await', [one]) : one;
    if (!definition) {
      this.projectRan ||= value.project;
      return settled(value.truthy ? describeCall(value, [], false) : value);
    }
    const before = this.found.length;
    const { effects, throws } = this.enter(definition, [], true);
    const inner = this.found.slice(before);
    for (const one of inner) one.effective = false;
    const [only, ...others] = effects;
    const whole = only && !others[0] ? only : combine(effects.map((one) => one.text).join('; '), effects);
    const projectThrows = whole.project && !throws && inner.length === 0;
    return { ...settled(whole), constant: !projectThrows, calls: [] };
  }

  private withDoubt(doubt: boolean, work: () => void): void {
    const outer = this.doubtful;
    this.doubtful ||= doubt;
    work();
    this.doubtful = outer;
  }
}
