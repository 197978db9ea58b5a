// Says how an input differs from the ordinary one, for its cost, its title and its shrinking.
import type { Slot, Value } from '../../contracts/values.js';
import { type Input, listSteps, withStep } from './input.js';
import { ordinaryRow } from './ordinary.js';
import { findField, isSame } from './shapes/merge.js';

/** One place in which an input differs from the ordinary one. */
export interface InputChange<Whole = Input> {
  name: string;
  value?: Value;
  was?: Value;
  /** It is a whole argument, and not a part of one. */
  whole: boolean;
  /** Gives the whole, with the ordinary value back in this place. */
  undo: () => Whole;
  /** The argument that it is in. */
  slot?: Slot;
}

/** Those of the call come before those of its receiver. */
export function listChanges(input: Input, usual: Input): InputChange[] {
  const otherSteps = [...usual.before, ...(usual.after ?? [])];
  const changes: InputChange[] = [];
  for (const [at, step] of [...listSteps(input).entries()].reverse()) {
    const isCall = step === input.call;
    const twin = isCall ? usual.call : otherSteps.find(({ symbol }) => symbol === step.symbol);
    const usualRow = twin?.row ?? ordinaryRow(step.slots) ?? step.row;
    for (const [position, slot] of step.slots.entries()) {
      const name = at === 0 && !isCall ? `its ${slot.name}` : slot.name;
      // Each input of a search comes through here, and spreading an object takes several times as long.
      for (const part of diffValue(name, step.row[position], usualRow[position])) {
        const undo = () => withStep(input, at, step.row.with(position, part.undo()));
        changes.push({ name: part.name, value: part.value, was: part.was, whole: part.whole, slot, undo });
      }
    }
  }
  return changes;
}

type ValueChange = InputChange<Value | undefined>;

function diffValue(name: string, value: Value | undefined, usual: Value | undefined): ValueChange[] {
  if (isSame(value, usual)) return [];
  const parts = value ? diffParts(name, value, usual) : [];
  return parts.length > 0 ? parts : [{ name, value, was: usual, whole: true, undo: () => usual }];
}

/** Empty where the value is better told as a whole. */
function diffParts(name: string, value: Value, usual: Value | undefined): ValueChange[] {
  const nest = (changes: ValueChange[], rebuild: (part: Value | undefined) => Value | undefined) =>
    changes.map((change) => ({ ...change, whole: false, undo: () => rebuild(change.undo()) }));
  if (value.kind === 'instance' && usual?.kind === 'instance' && isSameClass(value, usual)) {
    return value.arguments.flatMap((field, at) =>
      nest(
        diffValue(value.maker.wraps ? name : field.name, field.value, usual.arguments[at]?.value),
        (part) => ({
          ...value,
          arguments: value.arguments.with(at, { ...field, value: part }),
        }),
      ),
    );
  }
  if (value.kind === 'map' && (!usual || usual.kind === 'map')) {
    return value.entries.flatMap(([key, field], at) => {
      if (key.kind !== 'string' || !/^\w+$/.test(key.value)) return [];
      return nest(diffValue(key.value, field, usual && findField(usual, key.value)), (part) => {
        if (part) return { ...value, entries: value.entries.with(at, [key, part]) };
        // With no ordinary value to go by, the field may be one that the type requires.
        if (!usual || !keepsKeys(value, usual)) return usual;
        return { ...value, entries: value.entries.toSpliced(at, 1) };
      });
    });
  }
  if (value.kind === 'list' && usual?.kind === 'list' && value.items.length === usual.items.length) {
    const items = value.items.flatMap((item, at) =>
      nest(diffValue(`an item of ${name}`, item, usual.items[at]), (part) => ({
        ...value,
        items: value.items.with(at, part ?? item),
      })),
    );
    return items.length <= 2 && !isReordered(value.items, usual.items) ? items : [];
  }
  return [];
}

type ValueOfKind<Kind> = Value & { kind: Kind };

const isSameClass = (one: ValueOfKind<'instance'>, other: ValueOfKind<'instance'>) =>
  one.maker.reference === other.maker.reference && JSON.stringify(one.calls) === JSON.stringify(other.calls);

const keepsKeys = (value: ValueOfKind<'map'>, usual: ValueOfKind<'map'>) =>
  usual.entries.every(([key]) => value.entries.some(([own]) => isSame(own, key)));

const isReordered = (items: Value[], usual: Value[]) =>
  items.every((item) => usual.some((one) => isSame(one, item)));
