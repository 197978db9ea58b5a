// Finds where the values of two versions differ for certain. In doubt they are the same.
import type { Fields, Snapshot } from '../../contracts/live.js';
import { findDifferingLine, isNothing, isSomething } from './noise.js';

export interface Mismatch {
  /** The fields and positions that lead to it. */
  path: (string | number)[];
  /** Missing where that version has no such field. */
  before?: Snapshot;
  now?: Snapshot;
  /** The same items in another order, as chance may have it too. */
  isOrder?: boolean;
}

type Of<Kind> = Extract<Snapshot, { kind: Kind }>;

export class ValueComparer {
  /** `unshared` are the names that only one version declares or imports, as after a renaming or an extraction. */
  constructor(private readonly unshared: Set<string>) {}

  isUnshared(...types: string[]): boolean {
    return types.some((type) => type === '' || this.unshared.has(type));
  }

  compare(before: Snapshot, now: Snapshot): Mismatch | undefined {
    if (before.kind === 'unknown' || now.kind === 'unknown') return this.compareUnknown(before, now);
    const here = { path: [], before, now };
    if ([before, now].some((one) => one.kind === 'element' && this.isUnshared(one.type))) return undefined;
    if (before.kind === 'atom' && now.kind === 'atom') return before.text === now.text ? undefined : here;
    if (before.kind === 'text' && now.kind === 'text')
      return findDifferingLine(before.text, now.text) === undefined ? undefined : here;
    if (before.kind === 'list' && now.kind === 'list') return this.compareLists(before, now);
    if (before.kind === 'map' && now.kind === 'map') return this.compareAll(before.fields, now.fields);
    if (before.kind === 'element' && now.kind === 'element')
      return before.type === now.type ? this.compareAll(before.fields, now.fields) : here;
    if (before.kind === 'object' && now.kind === 'object') return this.compareObjects(before, now);
    const hasNewClass = [before, now].some((one) => one.kind === 'object' && this.isUnshared(one.type));
    return hasNewClass ? undefined : here;
  }

  /** Only the fields that both have. */
  compareShared(before: Fields, now: Fields): Mismatch | undefined {
    const others = new Map(now);
    for (const [name, value] of before) {
      const other = others.get(name);
      const mismatch = other && this.compare(value, other);
      if (mismatch) return { ...mismatch, path: [name, ...mismatch.path] };
    }
    return undefined;
  }

  /** A time, or an object that was not looked into, is still no `null`. */
  private compareUnknown(before: Snapshot, now: Snapshot): Mismatch | undefined {
    const isThere = (one: Snapshot) => one.kind === 'unknown' && isSomething(one) && one.type !== 'function';
    const differs = (isThere(before) && isNothing(now)) || (isNothing(before) && isThere(now));
    return differs ? { path: [], before, now } : undefined;
  }

  private compareAll(before: Fields, now: Fields): Mismatch | undefined {
    const [lost] = listMissing(before, now);
    const [gained] = listMissing(now, before);
    if (lost) return { path: [lost[0]], before: lost[1] };
    return this.compareShared(before, now) ?? (gained && { path: [gained[0]], now: gained[1] });
  }

  /** A field that came is a class's own affair, and so is one that went while another came. */
  private compareObjects(before: Of<'object'>, now: Of<'object'>): Mismatch | undefined {
    const isPartial = before.isPartial || now.isPartial;
    if (before.type !== now.type && !isPartial)
      return this.isUnshared(before.type, now.type) ? undefined : { path: [], before, now };
    const others = new Map(now.fields);
    const keptAlike = before.fields.filter(([name, value]) => !isKeptOtherwise(value, others.get(name)));
    const mismatch = this.compareShared(keptAlike, now.fields);
    if (mismatch || isPartial || listMissing(now.fields, before.fields).length > 0) return mismatch;
    const lost = listMissing(before.fields, now.fields).find(([name]) => !name.startsWith('_'));
    return lost && { path: [lost[0]], before: lost[1] };
  }

  private compareLists(before: Of<'list'>, now: Of<'list'>): Mismatch | undefined {
    const all = [...before.items, ...now.items];
    // One new component may stand for several elements.
    if (all.some((item) => item.kind === 'element' && this.isUnshared(item.type))) return undefined;
    if (before.length !== now.length) return { path: [], before, now };
    for (const [at, item] of before.items.entries()) {
      const other = now.items[at];
      const mismatch = other && this.compare(item, other);
      if (!mismatch) continue;
      if (!this.isPermutation(before.items, now.items)) return { ...mismatch, path: [at, ...mismatch.path] };
      const isUnordered = before.form === 'set' || now.form === 'set';
      return isUnordered ? undefined : { path: [], before, now, isOrder: true };
    }
    return undefined;
  }

  private isPermutation(before: Snapshot[], now: Snapshot[]): boolean {
    const left = [...now];
    return before.every((item) => {
      const at = left.findIndex((other) => !this.compare(item, other));
      return at >= 0 && left.splice(at, 1);
    });
  }
}

/** A class may hold in a map or a set what it held in a list. */
function isKeptOtherwise(before: Snapshot, now: Snapshot | undefined): boolean {
  if (!now || isNothing(before) || isNothing(now)) return false;
  const nameForm = (one: Snapshot) => {
    if (one.kind === 'list') return one.form === 'set' ? 'set' : 'list';
    return one.kind === 'text' ? 'atom' : one.kind;
  };
  return nameForm(before) !== nameForm(now);
}

/** The fields that `others` lacks. */
export function listMissing(fields: Fields, others: Fields): Fields {
  const names = new Set(others.map(([name]) => name));
  return fields.filter(([name]) => !names.has(name));
}
