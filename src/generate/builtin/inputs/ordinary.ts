import type { Bounds, Callback, Shape, Slot, Value } from '../../../contracts/values.js';
import { wordsOf } from '../../../graph/words.js';
import { number, tableOf } from '../../../languages/common/values/shapes.js';
import { callbacksOf } from './callbacks.js';
import { assemble, type Row } from './rows.js';

const numbersByName = tableOf([
  ['min minimum low lower lo start from left first offset index idx i', [1, 0, 2]],
  ['max maximum high upper hi end stop right last limit width capacity', [10, 20, 5]],
  ['p probability prob ratio fraction alpha quantile', [0.5, 0.25, 0.75]],
  ['size k depth digits places precision', [2, 3, 1]],
  ['rate', [0.25, 0.1, 0.5]],
  ['percent percentage pct', [10, 25, 50]],
  ['balance total subtotal', [100, 200, 40]],
  ['price amount cost', [20, 30, 15]],
  ['age', [30, 40, 25]],
  ['year', [2024, 2023, 2000]],
]);
const stringsByName = tableOf([
  ['name username user author owner', ['Ada', 'Grace', 'Alan']],
  ['email', ['ada@example.com', 'grace@example.org']],
  ['url uri link href', ['https://example.com/docs', 'https://example.org']],
  ['path filename file', ['docs/notes.txt', 'readme.md']],
  ['separator sep delimiter', ['-', ',']],
  ['char character letter', ['l', 'o']],
  ['key id code sku tag label word', ['apple', 'pear', 'plum']],
  ['version', ['1.2.3', '2.0.0']],
  ['prefix', ['Hello']],
  ['suffix', ['World']],
]);
/** Neither 0 nor 1, and in no order, so that a wrong operator or a missing sort shows. */
const plainNumbers = [5, 3, 8, 4, 7, 6];
const plainStrings = ['Hello World', 'apple', 'pear', 'plum'];

/** The value that a person would try first. Neighbours take different turns, so that they differ. */
export function ordinary(shape: Shape, name: string, turn: number): Value | undefined {
  const inTurn = <T>(options: T[]) => options[turn % options.length] as T;
  const word = wordsOf(name).at(-1) ?? '';
  switch (shape.kind) {
    case 'opaque':
      return undefined;
    case 'unknown':
      return ordinary(number, name, turn);
    case 'boolean':
      return { kind: 'boolean', value: false };
    case 'number': {
      const named = numbersByName.get(word)?.filter((value) => !shape.form || Number.isInteger(value));
      const value = within(inTurn(named?.length ? named : plainNumbers), shape);
      return { kind: 'number', value: shape.form === 'integer' ? Math.ceil(value) : value, form: shape.form };
    }
    case 'string': {
      const hints = shape.hints?.filter((hint) => /[\p{L}\d]{2}/u.test(hint) && hint.length <= 60);
      const text = inTurn(hints?.length ? hints : (stringsByName.get(word) ?? plainStrings));
      return textOf(shape, resized(text, Math.min(within(text.length, shape), 200)));
    }
    case 'file': {
      const name = inTurn(shape.folder ? ['docs', 'backup'] : ['data.txt', 'copy.txt']);
      return { ...shape, name, content: turn % 2 === 0 ? 'one\ntwo\n' : undefined };
    }
    case 'choice':
      return shape.values[0];
    case 'union':
      return shape.options.map((option) => ordinary(option, name, turn)).find(Boolean);
    case 'list': {
      const small = ['number', 'string', 'unknown'].includes(shape.item.kind);
      const first = shape.item.kind === 'string' ? turn + 1 : turn;
      const items = (small ? [0, 1, 2] : [0, 1]).flatMap(
        (at) => ordinary(shape.item, name.replace(/s$/, ''), first + at) ?? [],
      );
      return { kind: 'list', form: shape.form, items };
    }
    case 'tuple': {
      const items = shape.items.map((item, at) => ordinary(item, '', turn + at));
      return items.every((item) => item !== undefined)
        ? { kind: 'list', form: shape.form, items }
        : undefined;
    }
    case 'map': {
      const entries = (shape.key.kind === 'choice' ? [0] : [0, 1]).flatMap((at): [Value, Value][] => {
        const [key, value] = [ordinary(shape.key, 'key', at), ordinary(shape.value, '', turn + at)];
        return key && value ? [[key, value]] : [];
      });
      return { kind: 'map', form: shape.form, entries };
    }
    case 'record': {
      const row = ordinaryRow(shape.slots, turn);
      if (!row || row.some(Boolean) || row.length === 0) return row && assemble(shape, row);
      // A record with no field at all is a boundary.
      const at = turn % row.length;
      const slot = shape.slots[at] as Slot;
      return assemble(shape, row.with(at, ordinary(slot.shape, slot.name, turn)));
    }
    case 'instance': {
      const values = ordinaryRow(shape.slots, turn);
      return values && assemble(shape, values);
    }
    case 'function':
      return ordinaryCallbacks(shape)[0];
  }
}

function within(size: number, { within: [least, most] = [size, size] }: { within?: Bounds }): number {
  return Math.min(Math.max(size, least), most);
}

export const resized = (text: string, length: number): string => text.padEnd(length, 'a').slice(0, length);

/** Nothing if a slot that is needed cannot be filled. */
export function ordinaryRow(slots: Slot[], turn = 0): Row | undefined {
  const family = ({ name, shape }: Slot) => {
    const word = shape.kind === 'file' ? '' : (wordsOf(name).at(-1) ?? '');
    return numbersByName.get(word) ?? stringsByName.get(word) ?? usualKind(shape);
  };
  const row = slots.map((slot, at) => {
    if (slot.optional && slot.kind !== 'rest') return undefined;
    const alike = slots.slice(0, at).filter((earlier) => family(earlier) === family(slot)).length;
    // A number that follows a list or a text mostly counts within it.
    const counts = family(slot) === 'number' && ['list', 'string'].includes(slots[0]?.shape.kind ?? '');
    return ordinary(slot.shape, counts ? 'size' : slot.name, turn + alike);
  });
  return slots.every((slot, at) => slot.optional || row[at]) ? row : undefined;
}

function usualKind(shape: Shape): Shape['kind'] {
  if (shape.kind === 'union' && shape.options[0]) return usualKind(shape.options[0]);
  return shape.kind === 'unknown' ? 'number' : shape.kind;
}

export function textOf({ bytes }: Shape & { kind: 'string' }, value: string): Value {
  return bytes ? { kind: 'string', value, bytes } : { kind: 'string', value };
}

export function ordinaryCallbacks(shape: Shape & { kind: 'function' }): Callback[] {
  return callbacksOf(shape, (returns) => ordinary(returns, '', 0));
}
