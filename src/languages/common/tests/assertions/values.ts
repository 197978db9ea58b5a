// What can be told of a term without running anything, and the variables that hold such values.

import { shortHash } from '../../../../project/hash.js';
import { computeTolerance } from '../tolerance.js';
import type { Assignee, FunctionTerm, Term } from './steps.js';

export interface StaticValue {
  text: string;
  /** The code under test has no say in it. */
  constant: boolean;
  /** It is the project's, or was computed by it. */
  project: boolean;
  /** The project's functions that computed it, the last one last. */
  calls: string[];
  primitive?: string | number | boolean | null;
  truthy?: boolean;
  items?: StaticValue[];
  fields?: Map<string, StaticValue>;
  /** A loop over it runs at least once. */
  filled?: boolean;
  /** For a call, `call`, with the callee as the first operand. */
  operator?: string;
  operands?: StaticValue[];
  keyword?: string;
  /** If it is one of the test's own functions. */
  definition?: FunctionTerm;
  tolerance?: 'sound' | 'huge';
}

const longestText = 4000;

export function combine(text: string, parts: StaticValue[], known: Partial<StaticValue> = {}): StaticValue {
  const tolerances = parts.map((part) => part.tolerance);
  return {
    text: text.length > longestText ? `${text.slice(0, 200)}… "${shortHash(text)}"` : text,
    constant: parts.every((part) => part.constant),
    project: parts.some((part) => part.project),
    calls: [...new Set(parts.flatMap((part) => part.calls).reverse())].reverse(),
    tolerance: tolerances.includes('huge') ? 'huge' : tolerances.find(Boolean),
    ...known,
  };
}

/** In brackets where it would otherwise run into its neighbours. */
function bracket({ text, operator }: StaticValue): string {
  return operator && operator !== 'call' ? `(${text})` : text;
}

export function joinTexts(values: StaticValue[]): string {
  return values.map((value) => value.text).join(', ');
}

export function selectMember(object: StaticValue, key: string | number | StaticValue): StaticValue {
  const name = typeof key === 'object' ? key.primitive : key;
  const known = typeof name === 'number' ? object.items?.[name] : object.fields?.get(String(name));
  if (known) return known;
  const { filled } = object;
  if (typeof key === 'object') return combine(`${bracket(object)}[${key.text}]`, [object, key], { filled });
  return combine(bracket(object) + (typeof key === 'number' ? `[${key}]` : `.${key}`), [object], { filled });
}

/** The result of such a function has items if its input has. */
const keepsItems = /(^|\.)(entries|keys|values|items|enumerate|zip|sorted|reversed|list|map)$/;

export function describeCall(callee: StaticValue, args: StaticValue[], constructs: boolean): StaticValue {
  const operands = [callee, ...args];
  const value = combine(`${constructs ? 'new ' : ''}${bracket(callee)}(${joinTexts(args)})`, operands, {
    operator: 'call',
    operands,
  });
  const [first = 0, second] = args.map((arg) => arg.primitive);
  if (callee.text === 'range')
    value.filled = Number(second ?? first) > Number(second === undefined ? 0 : first);
  else if (keepsItems.test(callee.text))
    value.filled = callee.filled || (args.length > 0 && args.every((arg) => arg.filled));
  if (callee.text === 'callable') return { ...value, truthy: args[0]?.truthy };
  if (callee.project && !constructs && !/(^|\.)[A-Z]\w*$/.test(callee.text))
    value.calls = [...value.calls, callee.text];
  return value.project ? { ...value, constant: false } : value;
}

const opposites = new Map(
  Object.entries({ '!=': '==', 'is not': 'is', 'not in': 'in', '>=': '<', '<=': '>' }),
);

export function operate(operator: string, operands: StaticValue[]): StaticValue {
  const [first, second, third] = operands;
  if (!first) return combine(operator, []);
  if (operator === ',') return second ?? first;
  if (operator === 'if' && second && third) {
    if (first.constant && first.truthy !== undefined) return first.truthy ? second : third;
    if (second.text === third.text) return second;
  }
  const words = operands.map(bracket);
  const prefix = /\w$/.test(operator) ? `${operator} ` : operator;
  const text = second ? words.join(` ${operator} `) : prefix + words[0];
  const value = combine(text, operands, { operator, operands });
  if (operator === 'not' && first.truthy !== undefined) value.truthy = !first.truthy;
  if (operator === 'or' && second && (operands.some(isAlwaysTrue) || areComplements(first, second)))
    value.truthy = true;
  // The result is the same whatever the code under test gives: `x * 0`, `x - x`.
  const absorbed =
    (operator === '*' && operands.some((one) => one.primitive === 0)) ||
    (operator === '-' && first.text === second?.text) ||
    (operator === 'or' && first.truthy === true && first.constant) ||
    (operator === 'typeof' && first.truthy === true);
  return absorbed ? { ...value, constant: true } : value;
}

function isAlwaysTrue({ truthy, constant, operator, operands }: StaticValue): boolean {
  return truthy ?? (constant || (operator === '==' && operands?.[0]?.text === operands?.[1]?.text));
}

/** As in `x == 1 or x != 1`. */
function areComplements(a: StaticValue, b: StaticValue): boolean {
  const denies = ({ operator = '', operands = [] }: StaticValue, other: StaticValue) => {
    if (operator === 'not') return operands[0]?.text === other.text;
    const isOpposite = opposites.has(operator) && opposites.get(operator) === other.operator;
    return isOpposite && joinTexts(operands) === joinTexts(other.operands ?? []);
  };
  return denies(a, b) || denies(b, a);
}

/** Half a unit in the last place may be ten times what was asked for. */
const idiomaticSlack = 10;
const hugeShare = 0.25;
const hugeAtZero = 0.1;

/** A tolerance beyond the usual one shows in the text, so that widening it is a change. */
export function approximate(value: StaticValue, absolute = 0, relative = 0): StaticValue {
  const numbers = (value.items ?? [value]).map(({ primitive }) =>
    typeof primitive === 'number' ? Math.abs(primitive) : 0,
  );
  const size = numbers.reduce((largest, number) => Math.max(largest, number), 0);
  const tolerance = Math.max(absolute, relative * (size || 1));
  const usual =
    relative <= computeTolerance(1) * idiomaticSlack && absolute <= computeTolerance(size) * idiomaticSlack;
  const sound = tolerance <= (size > 0 ? size * hugeShare : hugeAtZero);
  const text = usual ? value.text : `${value.text} ± ${Number(tolerance.toPrecision(3))}`;
  return combine(text, [value], { tolerance: sound || usual ? 'sound' : 'huge' });
}

/** What a term needs from the walk that it is part of. */
export interface TermContext {
  variable(id: object): StaticValue;
  call(term: Extract<Term, { kind: 'call' }>, awaited: boolean): StaticValue;
  describeFunction(term: FunctionTerm): StaticValue;
}

export function evaluate(term: Term, context: TermContext, awaited = false): StaticValue {
  const inner = (part: Term) => evaluate(part, context, awaited);
  switch (term.kind) {
    case 'literal': {
      const truthy = Boolean(term.value);
      return combine(term.text, [], { primitive: term.value, truthy, filled: truthy });
    }
    case 'variable':
      return context.variable(term.id);
    case 'outer': {
      const project = term.origin === 'project';
      // `total` or `Cart`, but not `RATE`.
      const isFunction = project && /^[a-z]\w*$|^[A-Z]\w*[a-z]\w*$/.test(term.text);
      const constant = term.origin === 'pure';
      return combine(term.text, [], { constant, project, truthy: isFunction || undefined });
    }
    case 'member':
      return selectMember(inner(term.object), typeof term.key === 'string' ? term.key : inner(term.key));
    case 'call':
      return context.call(term, awaited);
    case 'function':
      return context.describeFunction(term);
    case 'keyword': {
      const value = inner(term.value);
      const known = { keyword: term.name, operands: [value], definition: value.definition };
      return combine(`${term.name}=${value.text}`, [value], known);
    }
    case 'list':
      return makeList(term.items.map(inner), term.brackets);
    case 'record':
      return makeRecord(term.entries.map(([key, value]) => [inner(key), inner(value)]));
    case 'operation': {
      const waits = awaited || term.operator === 'await';
      const operands = term.operands.map((part) => evaluate(part, context, waits));
      return operate(term.operator, operands);
    }
    case 'near':
      return approximate(inner(term.value), term.absolute, term.relative);
    case 'compound': {
      const parts = term.parts.map((part) => (typeof part === 'string' ? part : inner(part)));
      const text = parts.map((part) => (typeof part === 'string' ? part : part.text)).join(' ');
      const values = parts.filter((part) => typeof part !== 'string');
      return combine(text, values, { truthy: term.truthy });
    }
  }
}

function makeList(items: StaticValue[], [open, close]: string): StaticValue {
  const text = `${open}${joinTexts(items)}${close}`;
  if (items.some((item) => item.operator === '...')) return combine(text, items);
  return combine(text, items, { items, filled: items.length > 0, truthy: items.length > 0 || undefined });
}

function makeRecord(entries: [StaticValue, StaticValue][]): StaticValue {
  const text = `{${entries.map(([key, value]) => `${key.text}: ${value.text}`).join(', ')}}`;
  const fields = new Map(entries.map(([key, value]) => [String(key.primitive), value]));
  const known = entries.every(([key]) => key.primitive !== undefined);
  const filled = known && entries.length > 0;
  return combine(text, entries.flat(), { ...(known && { fields }), filled, truthy: filled || undefined });
}

/** Two names for one object share a cell, so that a change through either shows in both. */
export interface Cell {
  value: StaticValue;
}

export class VariableStore {
  private readonly cells = new Map<object, Cell>();

  get(id: object): Cell | undefined {
    return this.cells.get(id);
  }

  /** `source` is the term that gave the value. If the assignment is not `sure`, the old value may stay. */
  assign(targets: Assignee[], value: StaticValue, sure: boolean, source?: Term): void {
    for (const { id, path } of targets) {
      const part = path.reduce(selectMember, value);
      const old = sure ? undefined : this.cells.get(id)?.value;
      const shared = source?.kind === 'variable' && path.length === 0 ? this.cells.get(source.id) : undefined;
      this.cells.set(id, old ? { value: either(old, part) } : (shared ?? { value: part }));
    }
  }

  forget(targets: Assignee[]): void {
    for (const { id } of targets) this.cells.delete(id);
  }

  /** Code that we cannot follow may have assigned to it. */
  markUnknown(id: object): void {
    const cell = this.cells.get(id);
    if (cell) this.cells.set(id, { value: combine(cell.value.text, [cell.value], { constant: false }) });
  }
}

/** A result that is overwritten when it displeases is as good as a constant. */
function either(old: StaticValue, assigned: StaticValue): StaticValue {
  return combine(`(${old.text} else ${assigned.text})`, [old, assigned], {
    constant: old.project && assigned.constant,
  });
}

function isMutable({ value }: Cell): boolean {
  return value.primitive === undefined && !value.definition;
}

/** The project's code was given these, and may have changed them. */
export function markExposed(cells: Cell[]): void {
  for (const cell of cells.filter(isMutable)) {
    cell.value = combine(cell.value.text, [cell.value], { constant: false, filled: cell.value.filled });
  }
}

/** A statement that mentions an object is part of that object's history, and so of each input made of it. */
export function recordEffect(cells: Cell[], effect: StaticValue): void {
  for (const cell of new Set(cells.filter(isMutable))) {
    const { value } = cell;
    const receives = effect.text.startsWith(value.text);
    const text = `(${value.text}; ${effect.text.replaceAll(value.text, 'it')})`;
    cell.value = combine(text, receives ? [value, effect] : [value], {
      constant: value.constant && effect.constant,
    });
  }
}
