// Joins what several sources say of one shape, and matches values against shapes.
import { isLazy, type Shape, type Slot, type Value } from '../../../contracts/values.js';
import * as shapes from '../../../languages/common/values/shapes.js';

/** Fills in what `shape` leaves open from `other`, and takes over its hints. It never contradicts `shape`: a path is a text. */
export function refine(shape: Shape, other: Shape): Shape {
  if (shape.kind === 'unknown') return other;
  if (shape.kind === 'union') {
    const options = shape.options.map((option) => refine(option, other));
    return options.every((option, at) => option === shape.options[at]) ? shape : shapes.union(options);
  }
  if (other.kind === 'union') return other.options.reduce(refine, shape);
  if (shape.kind === 'string' && other.kind === 'file' && !shape.bytes) return { ...other, asPath: false };
  if (shape.kind === 'file' && other.kind === 'file')
    return { ...shape, folder: shape.folder ?? other.folder };
  if (shape.kind === 'number' && other.kind === 'number') {
    const hints = [...(shape.hints ?? []), ...(other.hints ?? [])];
    const whole = other.form === 'integer' && hints.every(Number.isInteger);
    return { ...shape, form: shape.form ?? (whole ? 'integer' : undefined), hints: [...new Set(hints)] };
  }
  if (shape.kind === 'string' && other.kind === 'string') {
    return { ...shape, hints: [...new Set([...(shape.hints ?? []), ...(other.hints ?? [])])] };
  }
  if (shape.kind === 'list' && other.kind === 'list')
    return { ...shape, item: refine(shape.item, other.item) };
  if (shape.kind === 'map' && other.kind === 'map')
    return { ...shape, value: refine(shape.value, other.value) };
  const isOpenMap = shape.kind === 'map' && shape.value.kind === 'unknown';
  if (isOpenMap && other.kind === 'record' && other.slots.length > 0) return other;
  if (shape.kind === 'instance' && other.kind === 'instance' && shape.takesAnyField)
    return { ...shape, slots: other.slots };
  if (shape.kind === 'record' && other.kind === 'record') {
    const twin = (slot: Slot) => other.slots.find(({ name }) => name === slot.name)?.shape ?? shapes.unknown;
    return shapes.record(shape.slots.map((slot) => ({ ...slot, shape: refine(slot.shape, twin(slot)) })));
  }
  if (shape.kind === 'function' && other.kind === 'function' && shape.returns.kind === 'unknown') {
    const declared = shape.parameters.some(({ kind }) => kind !== 'unknown');
    return { ...shape, parameters: declared ? shape.parameters : other.parameters, returns: other.returns };
  }
  return shape;
}

/** One option for each kind. */
export function combine(all: Shape[]): Shape {
  const byKind = new Map<string, Shape>();
  for (const shape of all) byKind.set(shape.kind, refine(byKind.get(shape.kind) ?? shapes.unknown, shape));
  return shapes.union([...byKind.values()]);
}

/** The shape of which this value is an example. */
export function valueShape(value: Value): Shape {
  switch (value.kind) {
    case 'boolean':
      return shapes.boolean;
    case 'number':
      return { kind: 'number', form: value.form === 'big' ? 'big' : undefined, hints: [value.value] };
    case 'string':
      return { kind: 'string', bytes: value.bytes, hints: [value.value] };
    case 'list':
      if (value.form === 'tuple' && value.items.length > 0)
        return shapes.tuple(value.items.map(valueShape), 'tuple');
      return shapes.list(combine(value.items.map(valueShape)), value.form);
    case 'map': {
      const slots: Slot[] = [];
      for (const [key, item] of value.entries) {
        if (key.kind !== 'string') continue;
        slots.push({
          name: key.value,
          kind: 'positional',
          optional: false,
          guessed: true,
          shape: valueShape(item),
        });
      }
      if (slots.length > 0) return shapes.record(slots);
      const [key, item] = value.entries[0] ?? [];
      return shapes.map(key && valueShape(key), item && valueShape(item));
    }
    default:
      return shapes.choice([value]);
  }
}

/** Whether the value is of the shape's kind; for choosing among the options of a union. */
export function fits(shape: Shape, value: Value): boolean {
  switch (shape.kind) {
    case 'unknown':
      return true;
    case 'union':
      return shape.options.some((option) => fits(option, value));
    case 'choice':
      return shape.values.some((option) => isSame(option, value));
    case 'list':
      return (
        value.kind === 'list' &&
        isLazy(shape.form) === isLazy(value.form) &&
        value.items.every((item) => fits(shape.item, item))
      );
    case 'tuple':
      return value.kind === 'list' && value.items.length === shape.items.length;
    case 'record':
      return value.kind === 'map' && shape.slots.every((slot) => fitsSlot(slot, findField(value, slot.name)));
    case 'instance':
      return value.kind === 'instance' && value.maker.reference === shape.maker.reference;
    default:
      return shape.kind === value.kind;
  }
}

export function fitsSlot(slot: Slot, value: Value | undefined): boolean {
  return value ? fits(slot.shape, value) : slot.optional || Boolean(slot.guessed);
}

export function findField(record: Value & { kind: 'map' }, name: string): Value | undefined {
  return record.entries.find(([key]) => key.kind === 'string' && key.value === name)?.[1];
}

export function isSame(one: Value | undefined, other: Value | undefined): boolean {
  if (one?.kind === 'number' && other?.kind === 'number')
    return one.value === other.value || Object.is(one.value, other.value);
  if (one === other || one?.kind !== other?.kind) return one === other;
  if (one?.kind === 'string' && other?.kind === 'string')
    return one.value === other.value && one.bytes === other.bytes;
  return JSON.stringify(one) === JSON.stringify(other);
}
