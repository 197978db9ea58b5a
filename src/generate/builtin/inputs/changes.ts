import type { Slot, Value } from '../../../contracts/values.js';
import { fieldOf, isSame } from '../shapes/merge.js';
import { type Input, stepsOf, withStep } from './input.js';
import { ordinaryRow } from './ordinary.js';

/** One place in which an input differs from the ordinary one. */
export interface Change<Whole = Input> {
  name: string;
  value?: Value;
  was?: Value;
  /** It is a whole argument, and not a part of one. */
  whole: boolean;
  undone: Whole;
  /** The argument that it is in. */
  slot?: Slot;
}

/** Those of the call come before those of its receiver. */
export function changesOf(input: Input, usual: Input): Change[] {
  const byStep = stepsOf(input).map((step, at) => {
    const twin =
      step === input.call
        ? usual.call
        : [...usual.before, ...(usual.after ?? [])].find(({ symbol }) => symbol === step.symbol);
    const usualRow = twin?.row ?? ordinaryRow(step.slots) ?? step.row;
    return step.slots.flatMap(({ name }, position) =>
      changesIn(
        at === 0 && step !== input.call ? `its ${name}` : name,
        step.row[position],
        usualRow[position],
      ).map((change) => ({
        ...change,
        slot: step.slots[position],
        undone: withStep(input, at, step.row.with(position, change.undone)),
      })),
    );
  });
  return byStep.reverse().flat();
}

type PartChange = Change<Value | undefined>;

function changesIn(name: string, value: Value | undefined, usual: Value | undefined): PartChange[] {
  if (isSame(value, usual)) return [];
  const parts = value ? changedParts(name, value, usual) : [];
  return parts.length > 0 ? parts : [{ name, value, was: usual, whole: true, undone: usual }];
}

function changedParts(name: string, value: Value, usual: Value | undefined): PartChange[] {
  const within = (changes: PartChange[], rebuild: (part: Value | undefined) => Value | undefined) =>
    changes.map((change) => ({ ...change, whole: false, undone: rebuild(change.undone) }));
  if (value.kind === 'instance' && usual?.kind === 'instance' && isSameClass(value, usual)) {
    return value.arguments.flatMap((field, at) =>
      within(changesIn(field.name, field.value, usual.arguments[at]?.value), (part) => ({
        ...value,
        arguments: value.arguments.with(at, { ...field, value: part }),
      })),
    );
  }
  if (value.kind === 'map' && (!usual || usual.kind === 'map')) {
    return value.entries.flatMap(([key, field], at) => {
      if (key.kind !== 'string' || !/^\w+$/.test(key.value)) return [];
      return within(changesIn(key.value, field, usual && fieldOf(usual, key.value)), (part) => {
        if (part) return { ...value, entries: value.entries.with(at, [key, part]) };
        // With no ordinary value to go by, the field may be one that the type requires.
        return usual && keepsKeys(value, usual)
          ? { ...value, entries: value.entries.toSpliced(at, 1) }
          : usual;
      });
    });
  }
  if (value.kind === 'list' && usual?.kind === 'list' && value.items.length === usual.items.length) {
    const items = value.items.flatMap((item, at) =>
      within(changesIn(`an item of ${name}`, item, usual.items[at]), (part) => ({
        ...value,
        items: value.items.with(at, part ?? item),
      })),
    );
    return items.length <= 2 && !isReordered(value.items, usual.items) ? items : [];
  }
  return [];
}

type Of<Kind> = Value & { kind: Kind };

const isSameClass = (one: Of<'instance'>, other: Of<'instance'>) =>
  one.maker.reference === other.maker.reference && JSON.stringify(one.calls) === JSON.stringify(other.calls);

const keepsKeys = (value: Of<'map'>, usual: Of<'map'>) =>
  usual.entries.every(([key]) => value.entries.some(([own]) => isSame(own, key)));

const isReordered = (items: Value[], usual: Value[]) =>
  items.every((item) => usual.some((one) => isSame(one, item)));
