import type { Assertion } from '../../../../contracts/test-syntax.js';
import { assertionsOf } from './claims.js';
import { evaluate, type Surroundings } from './evaluate.js';
import { type Action, allSteps, type CheckStep, type Step, type Term } from './steps.js';
import { callOf, combine, memberOf, operate, type Value } from './values.js';
import { type Cell, expose, record, Variables } from './variables.js';

/** Walks through a test as it would run, and gives each assertion on the way. */
export function traceAssertions(steps: Step[]): Assertion[] {
  return new Trace().through(steps);
}

interface Frame {
  awaited: boolean;
  /** What follows may not run. */
  left?: 'function' | 'loop';
  throws: boolean;
  results: Value[];
  /** The values of its statements. */
  effects: Value[];
}

type Call = Extract<Term, { kind: 'call' }>;

/** Beyond this, loops are no longer unrolled and functions no longer entered. */
const mostSteps = 5000;

class Trace implements Surroundings {
  private readonly found: Assertion[] = [];
  private readonly variables = new Variables();
  private readonly entered = new Map<Action, boolean>();
  private readonly active = new Set<Action>();
  private frame: Frame = { awaited: true, throws: false, results: [], effects: [] };
  private doubtful = false;
  private projectRan = false;
  private steps = 0;
  /** The variables that the terms of this step mention. */
  private seen: Cell[] = [];
  /** Set while a function is only being read: names for its own variables. */
  private reading?: Map<object, string>;
  private followed = false;

  through(steps: Step[]): Assertion[] {
    this.run(steps);
    for (const [action, entered] of this.entered)
      if (!entered) this.doubting(true, () => this.enter(action, [], false));
    return this.found;
  }

  variable(id: object): Value {
    const cell = this.variables.get(id);
    if (!cell) {
      if (!this.reading) return combine('unknown', [], { constant: false });
      if (!this.reading.has(id)) this.reading.set(id, `_${this.reading.size}`);
      return combine(this.reading.get(id) ?? '_', []);
    }
    this.seen.push(cell);
    return cell.value.action ? this.action(cell.value.action) : cell.value;
  }

  action(action: Action): Value {
    if (!this.entered.has(action)) this.entered.set(action, false);
    if (this.active.has(action) || this.steps++ > mostSteps) return combine('itself', [], { action });
    const outer = this.reading;
    this.reading ??= new Map();
    this.active.add(action);
    const shape = evaluate(action.shape, this);
    this.active.delete(action);
    this.reading = outer;
    return combine(shape.text, [shape], { action, truthy: true, operator: '=>' });
  }

  call(term: Call, awaited: boolean): Value {
    const from = this.seen.length;
    const method =
      term.callee.kind === 'member' && typeof term.callee.key === 'string' ? term.callee.key : '';
    const catches =
      method === 'catch' ||
      (method === 'then' && term.args.length > 1) ||
      /allSettled$|race$|any$/.test(term.callee.kind === 'outer' ? term.callee.text : '');
    const receiver =
      term.callee.kind === 'member' && method !== ''
        ? evaluate(term.callee.object, this, awaited && !catches)
        : undefined;
    const callee = receiver ? memberOf(receiver, method) : evaluate(term.callee, this);
    const args = term.args.map((arg) => evaluate(arg, this, awaited && !catches));
    const value = callOf(callee, args, term.constructs ?? false);
    if (this.reading) return value;
    const mentioned = this.seen.slice(from);
    const callback = args[0]?.action;
    if (callee.action) {
      const { results, left } = this.enter(callee.action, args, awaited, term.args);
      this.followed = true;
      return results.length === 1 && results[0] && !left ? results[0] : value;
    }
    if (callback && receiver && /^(forEach|map|flatMap)$/.test(method)) {
      this.each(receiver, (item) => this.enter(callback, [item], awaited && method !== 'forEach'));
    } else if (callback && (method === 'then' || (term.constructs && callee.text === 'Promise'))) {
      this.doubting(!awaited, () =>
        this.enter(callback, receiver ? [operate('await', [receiver])] : [], true),
      );
    } else {
      for (const arg of args) if (arg.action) this.handOver(arg.action, value, awaited);
    }
    if (value.project) {
      this.projectRan = true;
      expose(mentioned);
    }
    return value;
  }

  /** Someone else calls it, if anyone does. */
  private handOver(action: Action, call: Value, awaited: boolean): void {
    this.projectRan ||= call.project;
    if (action.completes) {
      const name = call.operands?.[0]?.text;
      const given = action.parameters.map((_, index) =>
        combine(`argument(${index}, ${name})`, [call], { constant: false }),
      );
      this.enter(action, given, awaited);
    }
    for (const step of allSteps(action.body)) {
      if (step.kind === 'assign') for (const { id } of step.targets) this.variables.unsettle(id);
    }
    expose(this.seen);
  }

  private run(steps: Step[]): void {
    for (const step of steps) {
      const outer = this.seen;
      this.seen = [];
      this.steps++;
      this.doubting(this.frame.left !== undefined, () => this.step(step));
      this.seen = outer;
    }
  }

  private step(step: Step): void {
    const { frame } = this;
    if (step.kind === 'check') this.check(step);
    else if (step.kind === 'do') this.effect(step.term, true);
    else if (step.kind === 'maybe') this.doubting(true, () => this.run(step.body));
    else if (step.kind === 'throw') frame.throws = true;
    else if (step.kind === 'assign') {
      this.variables.assign(step.targets, this.effect(step.value, false), !this.doubtful, step.value);
    } else if (step.kind === 'exit') {
      if (step.value) frame.results.push(this.effect(step.value, false, frame.awaited));
      frame.left = frame.left === 'function' ? frame.left : step.leaves;
    } else {
      this.each(evaluate(step.over, this), (item) => {
        this.variables.assign(step.targets, item, true);
        this.run(step.body);
      });
      if (frame.left === 'loop') frame.left = undefined;
    }
  }

  private effect(term: Term, isStatement: boolean, awaited = false): Value {
    this.followed = false;
    const value = evaluate(term, this, awaited);
    this.frame.effects.push(value);
    const callee = value.operator === 'call' ? value.operands?.[0]?.text : undefined;
    if (this.followed || /^(print$|console\.)/.test(callee ?? '')) return value;
    const receiver = this.seen.slice(0, 1).filter((cell) => callee?.startsWith(`${cell.value.text}.`));
    record(isStatement || callee === 'Object.assign' ? this.seen : receiver, value);
    return value;
  }

  private each(over: Value, visit: (item: Value) => void): void {
    if (over.items?.length && this.steps < mostSteps) for (const item of over.items) visit(item);
    else this.doubting(!over.filled, () => visit(combine(`each(${over.text})`, [over])));
  }

  private enter(action: Action, args: Value[], awaited: boolean, sources: Term[] = []): Frame {
    const frame: Frame = { awaited, throws: false, results: [], effects: [] };
    if (this.active.has(action) || this.steps > 2 * mostSteps) return frame;
    this.entered.set(action, true);
    this.active.add(action);
    const outer = this.frame;
    this.frame = frame;
    for (const [index, { name, targets, default: fallback }] of action.parameters.entries()) {
      const named = args.find((arg) => arg.keyword === name)?.operands?.[0];
      const given =
        named ?? (args[index]?.keyword ? undefined : args[index]) ?? (fallback && evaluate(fallback, this));
      if (given) this.variables.assign(targets, given, true, named ? undefined : sources[index]);
    }
    this.doubting(action.waits && !awaited, () => this.run(action.body));
    this.variables.forget(action.parameters.flatMap((parameter) => parameter.targets));
    this.frame = outer;
    this.active.delete(action);
    // A function that ends in its one `return` has not left early.
    return action.body.at(-1)?.kind === 'exit' ? { ...frame, left: undefined } : frame;
  }

  private check(step: CheckStep): void {
    const thrown = step.matcher === 'raises' ? this.thrownBy(step.actual) : undefined;
    const actual = thrown ?? evaluate(step.actual, this);
    const expected = step.expected.map((term) => evaluate(term, this));
    const counts = step.counts === 'returned' ? this.frame.awaited : step.counts !== 'never';
    for (const one of assertionsOf({
      actual,
      matcher: step.matcher,
      expected,
      negated: step.negated ?? false,
    })) {
      this.found.push({ ...one, effective: one.effective && counts && this.projectRan && !this.doubtful });
    }
  }

  /** The code that is expected to throw. The test's own `throw`, or a failing check in it, would do as well. */
  private thrownBy(term: Term): Value {
    const waits = term.kind === 'operation' && term.operator === 'await';
    const value = evaluate((waits && term.operands[0]) || term, this, true);
    const { action } = value;
    const settled = (one: Value) => (waits && !one.text.includes('await ') ? operate('await', [one]) : one);
    if (!action) {
      this.projectRan ||= value.project;
      return settled(value.truthy ? callOf(value, [], false) : value);
    }
    const before = this.found.length;
    const { effects, throws } = this.enter(action, [], true);
    const inner = this.found.slice(before);
    for (const one of inner) one.effective = false;
    const [only] = effects;
    const whole =
      only && effects.length === 1 ? only : combine(effects.map((one) => one.text).join('; '), effects);
    const honest = whole.project && !throws && inner.length === 0;
    return { ...settled(whole), constant: !honest, calls: [] };
  }

  private doubting<T>(doubt: boolean, work: () => T): T {
    const outer = this.doubtful;
    this.doubtful ||= doubt;
    const result = work();
    this.doubtful = outer;
    return result;
  }
}
