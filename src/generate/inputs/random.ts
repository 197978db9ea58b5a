// Seeded random values of any shape. The order of the draws decides which tests a seed gives.
import type { Shape, Slot, Value } from '../../contracts/values.js';
import { completeList } from '../../languages/common/values/literals.js';
import * as shapes from '../../languages/common/values/shapes.js';
import { seededRandom } from '../../project/random.js';
import { makeText, ordinary, ordinaryCallbacks } from './ordinary.js';
import { isWellFormed } from './parts.js';
import { type ConstantPool, listFileContents } from './pool.js';
import { assemble, type ValueRow } from './rows.js';
import { addMethodCall } from './variants.js';

/** The search's only source of chance. */
export class Random {
  private readonly next: () => number;

  constructor(seed: number) {
    this.next = seededRandom(seed);
  }

  /** From 0 to `limit`, which is left out. */
  below(limit: number): number {
    return Math.floor(this.next() * limit);
  }

  /** True once in so many times. */
  chance(times: number): boolean {
    return this.below(times) === 0;
  }

  pick<T>(items: readonly T[]): T | undefined {
    return items[this.below(items.length)];
  }

  shuffle<T>(items: readonly T[]): T[] {
    const mixed = [...items];
    for (let at = mixed.length - 1; at > 0; at--) {
      const other = this.below(at + 1);
      [mixed[at], mixed[other]] = [mixed[other] as T, mixed[at] as T];
    }
    return mixed;
  }
}

const shapesForUnknown = [
  shapes.number,
  shapes.number,
  shapes.string,
  shapes.list(shapes.number),
  shapes.list(shapes.list(shapes.number)),
  shapes.map(shapes.string, shapes.number),
  shapes.callback(1),
];
const pieces = ['a', 'b', 'e', 'z', 'A', 'Z', '0', '1', '7', '42', ' ', '.', '-', '_', ',', 'hello', 'World'];
const narrowLetters = 'abcd';
const deepest = 4;

/** The random values of one input. They agree with each other, as real arguments do: nested lists are equally long. */
export class RandomValues {
  /** So few numbers and words occur that an index or a key is likely to exist. */
  private readonly narrow: boolean;
  private readonly size: number;
  private readonly whenUnknown: Shape;

  constructor(
    readonly random: Random,
    private readonly pool: ConstantPool,
  ) {
    this.narrow = random.chance(2);
    this.size = 2 + random.below(3);
    this.whenUnknown = random.pick(shapesForUnknown) ?? shapes.number;
  }

  row(slots: Slot[], depth = 0): ValueRow {
    const isLeftOut = ({ optional, guessed, kind }: Slot) => {
      if (optional) return kind !== 'rest' && !this.random.chance(slots.length + 1);
      return guessed && this.random.chance(4);
    };
    return slots.map((slot) => (isLeftOut(slot) ? undefined : this.value(slot.shape, slot.name, depth)));
  }

  value(shape: Shape, name: string, depth = 0): Value | undefined {
    const { random } = this;
    if (depth > deepest) return ordinary(shape, name, 0);
    switch (shape.kind) {
      case 'opaque':
        return undefined;
      case 'unknown':
        return this.value(depth > 0 ? shapes.number : this.whenUnknown, name, depth);
      case 'boolean':
        return { kind: 'boolean', value: random.chance(2) };
      case 'number':
        return { kind: 'number', value: this.number(shape), form: shape.form };
      case 'string':
        return makeText(shape, this.text(shape.hints, depth));
      case 'choice':
        return random.pick(shape.values);
      case 'union':
        return this.value(random.pick(shape.options) ?? shapes.number, name, depth);
      case 'function':
        return random.pick(ordinaryCallbacks(shape));
      case 'file': {
        const content = random.pick(listFileContents(this.pool));
        return { ...shape, name: shape.folder ? `${name}s` : `${name}.txt`, content };
      }
      case 'list':
        return this.list(shape, depth);
      case 'tuple':
        return completeList(
          shape.items.map((item) => this.value(item, '', depth + 1)),
          shape.form,
        );
      case 'map':
        return this.map(shape, depth);
      default: {
        let value = assemble(shape, this.row(shape.slots, depth + 1));
        while (shape.kind === 'instance' && value.kind === 'instance' && random.chance(2))
          value = random.pick(addMethodCall(shape, value)) ?? value;
        return value;
      }
    }
  }

  /** A part of a text, mostly one that the code knows. */
  piece(hints: string[] = []): string {
    const { random, pool } = this;
    const known = random.pick([hints, pool.samples, pool.strings]) ?? [];
    return random.pick(known) ?? random.pick(pieces) ?? '';
  }

  private number({ form, hints = [] }: Shape & { kind: 'number' }): number {
    const { random } = this;
    if (this.narrow) return random.below(this.size);
    const whole = form === 'integer' || form === 'big';
    const constants = [...hints, ...this.pool.numbers].filter((one) => !whole || Number.isInteger(one));
    const roll = random.below(10);
    if (roll < 2) return random.pick(constants) ?? 0;
    if (roll === 2) return whole ? random.below(1000) : random.below(10) / 10;
    if (roll === 3) return -1 - random.below(10);
    return random.below(roll < 6 ? 100 : 10);
  }

  private text(hints: string[] | undefined, depth: number): string {
    const { random } = this;
    if (this.narrow) {
      const length = depth > 0 || random.chance(2) ? 1 : 1 + random.below(7);
      return Array.from({ length }, () => narrowLetters.charAt(random.below(this.size))).join('');
    }
    const length = 1 + random.below(4);
    const parts = Array.from({ length }, () => (random.chance(3) ? random.pick(pieces) : this.piece(hints)));
    return parts.join('').slice(0, 60);
  }

  private list({ item, form }: Shape & { kind: 'list' }, depth: number): Value {
    const isFlat = depth === 0 && (item.kind === 'number' || item.kind === 'unknown');
    const length = isFlat && !this.narrow ? 1 + this.random.below(9) : this.size;
    const items = Array.from({ length }, () => this.value(item, '', depth + 1)).filter((one) => !!one);
    if (items.every((one) => one.kind === 'number') && this.random.chance(3))
      items.sort((one, other) => one.value - other.value);
    const list: Value = { kind: 'list', form, items };
    while (!isWellFormed(list)) items.shift();
    return list;
  }

  private map(shape: Shape & { kind: 'map' }, depth: number): Value {
    const entries: [Value, Value][] = [];
    for (let at = 0; at < this.size; at++) {
      const key = this.narrow ? this.narrowKey(shape.key, at) : this.value(shape.key, '', depth + 1);
      const value = this.value(shape.value, '', depth + 1);
      if (key && value) entries.push([key, value]);
    }
    const map: Value = { kind: 'map', form: shape.form, entries };
    while (!isWellFormed(map)) entries.shift();
    return map;
  }

  private narrowKey(shape: Shape, at: number): Value | undefined {
    if (shape.kind === 'string') return makeText(shape, narrowLetters.charAt(at));
    if (shape.kind === 'number' || shape.kind === 'unknown') return { kind: 'number', value: at };
    return this.value(shape, '', 1);
  }
}
