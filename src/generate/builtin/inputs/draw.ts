import type { Shape, Slot, Value } from '../../../contracts/values.js';
import { callbackOf, listOf, mapOf, number, string } from '../../../languages/common/values/shapes.js';
import type { Dice } from './dice.js';
import { ordinary, ordinaryCallbacks, textOf } from './ordinary.js';
import { isWellFormed } from './places.js';
import { contentsOf, type Pool } from './pool.js';
import { assemble, type Row } from './rows.js';
import { preparations } from './variants.js';

const kinds = [
  number,
  number,
  string,
  listOf(number),
  listOf(listOf(number)),
  mapOf(string, number),
  callbackOf(1),
];
const pieces = ['a', 'b', 'e', 'z', 'A', 'Z', '0', '1', '7', '42', ' ', '.', '-', '_', ',', 'hello', 'World'];
const deepest = 4;

/**
 * Makes the random values of one input. They agree with each other, as real arguments do: rows are equally long,
 * and in a `narrow` draw so few numbers and words occur that an index, a key or a node is likely to exist.
 */
export class Draw {
  private readonly narrow: boolean;
  private readonly size: number;
  private readonly whenUnknown: Shape;

  constructor(
    private readonly dice: Dice,
    private readonly pool: Pool,
  ) {
    this.narrow = dice.oneIn(2);
    this.size = 2 + dice.below(3);
    this.whenUnknown = dice.pick(kinds) ?? number;
  }

  row(slots: Slot[], depth = 0): Row {
    const isLeftOut = ({ optional, guessed, kind }: Slot) =>
      optional ? kind !== 'rest' && this.dice.below(slots.length + 1) > 0 : guessed && this.dice.oneIn(4);
    return slots.map((slot) => (isLeftOut(slot) ? undefined : this.value(slot.shape, slot.name, depth)));
  }

  value(shape: Shape, name: string, depth = 0): Value | undefined {
    const { dice } = this;
    if (depth > deepest) return ordinary(shape, name, 0);
    const part = (inner: Shape) => this.value(inner, '', depth + 1);
    switch (shape.kind) {
      case 'opaque':
        return undefined;
      case 'unknown':
        return this.value(depth > 0 ? number : this.whenUnknown, name, depth);
      case 'boolean':
        return { kind: 'boolean', value: dice.oneIn(2) };
      case 'number':
        return { kind: 'number', value: this.number(shape), form: shape.form };
      case 'string':
        return textOf(shape, this.text(shape, depth));
      case 'choice':
        return dice.pick(shape.values);
      case 'union':
        return this.value(dice.pick(shape.options) ?? number, name, depth);
      case 'function':
        return dice.pick(ordinaryCallbacks(shape));
      case 'file':
        return {
          ...shape,
          name: shape.folder ? `${name}s` : `${name}.txt`,
          content: dice.pick(contentsOf(this.pool)),
        };
      case 'list': {
        const isFlat = depth === 0 && (shape.item.kind === 'number' || shape.item.kind === 'unknown');
        const length = isFlat && !this.narrow ? 1 + dice.below(9) : this.size;
        const items = Array.from({ length }, () => part(shape.item) ?? []).flat();
        const isSorted = items.every((item) => item.kind === 'number') && dice.oneIn(3);
        return this.distinct({
          kind: 'list',
          form: shape.form,
          items: isSorted ? items.sort((a, b) => a.value - b.value) : items,
        });
      }
      case 'tuple': {
        const items = shape.items.map(part);
        return items.every((item) => item !== undefined)
          ? { kind: 'list', form: shape.form, items }
          : undefined;
      }
      case 'map': {
        const entries = Array.from({ length: this.size }, (_, at): [Value, Value][] => {
          const [key, value] = [this.narrow ? this.keyAt(shape.key, at) : part(shape.key), part(shape.value)];
          return key && value ? [[key, value]] : [];
        });
        return this.distinct({ kind: 'map', form: shape.form, entries: entries.flat() });
      }
      default: {
        let value = assemble(shape, this.row(shape.slots, depth + 1));
        while (shape.kind === 'instance' && value.kind === 'instance' && dice.oneIn(2))
          value = dice.pick(preparations(shape, value)) ?? value;
        return value;
      }
    }
  }

  number({ form, hints = [] }: Shape & { kind: 'number' }): number {
    const { dice } = this;
    if (this.narrow) return dice.below(this.size);
    const whole = form === 'integer' || form === 'big';
    const marks = [...hints, ...this.pool.numbers].filter((mark) => !whole || Number.isInteger(mark));
    const roll = dice.below(10);
    if (roll < 2) return dice.pick(marks) ?? 0;
    if (roll === 2) return whole ? dice.below(1000) : dice.below(10) / 10;
    return roll === 3 ? -1 - dice.below(10) : dice.below(roll < 6 ? 100 : 10);
  }

  piece(hints: string[] = []): string {
    const { dice, pool } = this;
    return dice.pick(dice.pick([hints, pool.samples, pool.strings]) ?? []) ?? dice.pick(pieces) ?? '';
  }

  private text({ hints }: Shape & { kind: 'string' }, depth: number): string {
    const { dice } = this;
    const length = this.narrow && (depth > 0 || dice.oneIn(2)) ? 1 : 1 + dice.below(this.narrow ? 7 : 4);
    const part = () =>
      this.narrow
        ? 'abcd'.charAt(dice.below(this.size))
        : dice.oneIn(3)
          ? dice.pick(pieces)
          : this.piece(hints);
    return Array.from({ length }, part).join('').slice(0, 60);
  }

  private keyAt(shape: Shape, at: number): Value | undefined {
    if (shape.kind === 'string') return textOf(shape, 'abcd'.charAt(at));
    return shape.kind === 'number' || shape.kind === 'unknown'
      ? { kind: 'number', value: at }
      : this.value(shape, '', 1);
  }

  private distinct(value: Value & { kind: 'list' | 'map' }): Value {
    if (isWellFormed(value)) return value;
    return this.distinct(
      value.kind === 'list'
        ? { ...value, items: value.items.slice(1) }
        : { ...value, entries: value.entries.slice(1) },
    );
  }
}
