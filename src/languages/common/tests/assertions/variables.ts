import type { Target, Term } from './steps.js';
import { combine, memberOf, type Value } from './values.js';

/** Two names for one object share a cell, so that a change through either shows in both. */
export interface Cell {
  value: Value;
}

export class Variables {
  private readonly cells = new Map<object, Cell>();

  get(id: object): Cell | undefined {
    return this.cells.get(id);
  }

  /** `source` is the term that gave the value. If the assignment is not `sure`, the old value may stay. */
  assign(targets: Target[], value: Value, sure: boolean, source?: Term): void {
    for (const { id, path } of targets) {
      const part = path.reduce(memberOf, value);
      const old = sure ? undefined : this.cells.get(id)?.value;
      const shared = source?.kind === 'variable' && path.length === 0 ? this.cells.get(source.id) : undefined;
      this.cells.set(id, old ? { value: either(old, part) } : (shared ?? { value: part }));
    }
  }

  forget(targets: Target[]): void {
    for (const { id } of targets) this.cells.delete(id);
  }

  /** Code that we cannot follow may have assigned to it. */
  unsettle(id: object): void {
    const cell = this.cells.get(id);
    if (cell) this.cells.set(id, { value: combine(cell.value.text, [cell.value], { constant: false }) });
  }
}

/** A result that is overwritten when it displeases is as good as a constant. */
function either(old: Value, assigned: Value): Value {
  return combine(`(${old.text} else ${assigned.text})`, [old, assigned], {
    constant: old.project && assigned.constant,
  });
}

function isMutable({ value }: Cell): boolean {
  return value.primitive === undefined && !value.action;
}

/** The project's code was given these, and may have changed them. */
export function expose(cells: Cell[]): void {
  for (const cell of cells.filter(isMutable)) {
    cell.value = combine(cell.value.text, [cell.value], { constant: false, filled: cell.value.filled });
  }
}

/** A statement that mentions an object is part of that object's story, and so of each input made of it. */
export function record(cells: Cell[], effect: Value): void {
  for (const cell of new Set(cells.filter(isMutable))) {
    const { value } = cell;
    const receives = effect.text.startsWith(value.text);
    const text = `(${value.text}; ${effect.text.replaceAll(value.text, 'it')})`;
    cell.value = combine(text, receives ? [value, effect] : [value], {
      constant: value.constant && effect.constant,
    });
  }
}
