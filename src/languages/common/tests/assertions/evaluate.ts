// Gives the static value of a term, and keeps the variables that hold such values.
import type { Assignee, FunctionTerm, Term } from './steps.js';
import { approximate, combine, joinTexts, operate, type StaticValue, selectMember } from './values.js';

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
