// The ordinary value of each shape: small, plausible, and suited to the name of its parameter.
import type { Bounds, CallbackValue, Shape, Slot, Value } from '../../contracts/values.js';
import { splitWords } from '../../graph/words.js';
import { completeList } from '../../languages/common/values/literals.js';
import * as shapes from '../../languages/common/values/shapes.js';
import { buildTable } from '../../languages/common/values/tables.js';
import { assemble, type ValueRow } from './rows.js';

const numbersByName = buildTable([
  ['min minimum low lower lo start from left first offset index idx i', [1, 0, 2]],
  ['max maximum high upper hi end stop right last limit width capacity', [10, 20, 5]],
  ['p probability prob ratio fraction alpha quantile', [0.5, 0.25, 0.75]],
  ['size k depth digits places precision', [2, 3, 1]],
  ['rate', [0.25, 0.1, 0.5]],
  ['percent percentage pct', [10, 25, 50]],
  ['balance total subtotal', [100, 200, 40]],
  ['price amount cost', [20, 30, 15]],
  ['port', [8080, 3000]],
  ['age', [30, 40, 25]],
  ['month', [3, 7, 11]],
  ['year', [2024, 2023, 2000]],
]);
const stringsByName = buildTable([
  ['name username user author owner', ['Ada', 'Grace', 'Alan']],
  ['email', ['ada@example.com', 'grace@example.org']],
  ['url uri link href', ['https://example.com/docs', 'https://example.org']],
  ['path filename file', ['docs/notes.txt', 'readme.md']],
  ['separator sep delimiter', ['-', ',']],
  ['char character letter', ['l', 'o']],
  ['key code sku tag label word', ['apple', 'pear', 'plum']],
  ['version', ['1.2.3', '2.0.0']],
  ['column col', ['price', 'quantity']],
  ['slug', ['hello-world', 'second-post']],
  ['bio body description comment content summary', ['A short text.', 'Another text.']],
  ['image avatar', ['https://example.com/ada.png', 'https://example.com/grace.png']],
  ['host hostname domain instance', ['example.com', 'example.org']],
  ['ip', ['192.168.1.20', '10.0.0.1']],
  ['date datestring', ['2024-03-15', '2023-12-31']],
  ['color colour', ['#336699', '#ff8800']],
  ['locale', ['en-US', 'de-DE']],
  ['currency', ['USD', 'EUR']],
  ['pointer', ['/apple', '/pear']],
  ['token', ['sample-token', 'other-token']],
  ['id', ['id-1', 'id-2', 'id-3']],
  ['prefix', ['Hello']],
  ['suffix', ['World']],
]);
const baseUrls = ['https://example.com', 'https://example.org'];
/** Neither 0 nor 1, and in no order, so that a wrong operator or a missing sort shows. */
const plainNumbers = [5, 3, 8, 4, 7, 6];
const plainStrings = ['Hello World', 'apple', 'pear', 'plum'];

/** The value that a person would try first. Neighbours take different turns, so that they differ. */
export function ordinary(shape: Shape, name: string, turn: number): Value | undefined {
  const inTurn = <T>(options: T[]) => options[turn % options.length] as T;
  const word = lastWord(name);
  switch (shape.kind) {
    case 'opaque':
      return undefined;
    case 'unknown':
      return ordinary(shapes.number, name, turn);
    case 'boolean':
      return { kind: 'boolean', value: false };
    case 'number': {
      const named = numbersByName.get(word)?.filter((value) => !shape.form || Number.isInteger(value));
      const value = clamp(inTurn(named?.length ? named : plainNumbers), shape.within);
      return { kind: 'number', value: shape.form === 'integer' ? Math.ceil(value) : value, form: shape.form };
    }
    case 'string': {
      const hints = shape.hints?.filter((hint) => /[\p{L}\d]{2}/u.test(hint) && hint.length <= 60);
      const named = /base_?ur[li]$/i.test(name) ? baseUrls : stringsByName.get(word);
      const text = inTurn(hints?.length ? hints : (named ?? plainStrings));
      return makeText(shape, resizeText(text, Math.min(clamp(text.length, shape.within), 200)));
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
      const isSmall = ['number', 'string', 'unknown'].includes(shape.item.kind);
      const first = shape.item.kind === 'string' ? turn + 1 : turn;
      const singular = name.replace(/s$/, '');
      const items = Array.from({ length: isSmall ? 3 : 2 }, (_, at) =>
        ordinary(shape.item, singular, first + at),
      );
      return { kind: 'list', form: shape.form, items: items.filter((item) => item !== undefined) };
    }
    case 'tuple':
      return completeList(
        shape.items.map((item, at) => ordinary(item, '', turn + at)),
        shape.form,
      );
    case 'map': {
      const entries: [Value, Value][] = [];
      for (const at of shape.key.kind === 'choice' ? [0] : [0, 1]) {
        const key = ordinary(shape.key, 'key', at);
        const value = ordinary(shape.value, '', turn + at);
        if (key && value) entries.push([key, value]);
      }
      return { kind: 'map', form: shape.form, entries };
    }
    case 'record':
    case 'instance': {
      const row = ordinaryRow(shape.slots, turn);
      if (!row) return undefined;
      // A record with no field at all is a boundary.
      const slot = shape.kind === 'record' && !row.some(Boolean) && inTurn(shape.slots);
      if (slot) row[turn % row.length] = ordinary(slot.shape, slot.name, turn);
      return assemble(shape, shape.kind === 'instance' ? fillFirstNumber(shape.slots, row, turn) : row);
    }
    case 'function':
      return ordinaryCallbacks(shape)[0];
  }
}

/** Nothing if a slot that is needed cannot be filled. */
export function ordinaryRow(slots: Slot[], turn = 0): ValueRow | undefined {
  const families = slots.map(findFamily);
  const followsSequence = slots[0] !== undefined && isSequence(slots[0].shape);
  const row = slots.map((slot, at) => {
    if (slot.optional && slot.kind !== 'rest') return undefined;
    const earlierAlike = families.slice(0, at).filter((family) => family === families[at]).length;
    // A number that follows a list or a text mostly counts within it.
    const name = families[at] === 'number' && followsSequence ? 'size' : slot.name;
    return ordinary(slot.shape, name, turn + earlierAlike);
  });
  return slots.every((slot, at) => slot.optional || row[at]) ? row : undefined;
}

/** `Duration()` is zero, on which most mistakes give the right answer. So it gets the number that it takes first. */
export function fillFirstNumber([first]: Slot[], row: ValueRow, turn: number): ValueRow {
  if (row.some(Boolean) || first?.shape.kind !== 'number') return row;
  return row.with(0, ordinary(first.shape, first.name, turn));
}

function isSequence(shape: Shape): boolean {
  return shape.kind === 'string' || shapes.listOptions(shape).every(({ kind }) => kind === 'list');
}

/** The same for the slots that would get the same value in the same turn. */
function findFamily({ name, shape }: Slot): unknown {
  const word = shape.kind === 'file' ? '' : lastWord(name);
  return numbersByName.get(word) ?? stringsByName.get(word) ?? usualKind(shape);
}

function usualKind(shape: Shape): Shape['kind'] {
  if (shape.kind === 'union' && shape.options[0]) return usualKind(shape.options[0]);
  return shape.kind === 'unknown' ? 'number' : shape.kind;
}

const lastWord = (name: string) => splitWords(name).at(-1) ?? '';

function clamp(size: number, [least, most]: Bounds = [size, size]): number {
  return Math.min(Math.max(size, least), most);
}

export const resizeText = (text: string, length: number): string => text.padEnd(length, 'a').slice(0, length);

export function makeText({ bytes }: Shape & { kind: 'string' }, value: string): Value {
  return bytes ? { kind: 'string', value, bytes } : { kind: 'string', value };
}

/** The items cut to this length, or filled up with ordinary ones. */
export function resizeList(items: Value[], length: number, shape: Shape): Value[] {
  return Array.from({ length }, (_, at) => items[at] ?? ordinary(shape, '', at)).filter((item) => !!item);
}

/** What a callback is given when all went well, when there is no more, and when something failed. */
const reports: Value[][] = [
  [{ kind: 'nothing' }, { kind: 'number', value: 5 }],
  [{ kind: 'boolean', value: true }],
  [{ kind: 'string', value: 'failed' }],
];

/** Small pure functions of this shape, the most telling first, and then one that throws. */
export function ordinaryCallbacks(shape: Shape & { kind: 'function' }): CallbackValue[] {
  const { parameters, async } = shape;
  const names = parameters.length === 1 ? ['x'] : [...'abcdefgh'].slice(0, parameters.length);
  const blank: CallbackValue = { kind: 'function', parameters: names, body: '', async };
  const working =
    parameters.at(-1)?.kind === 'function'
      ? reports.map((passes) => ({ ...blank, parameters: names.with(-1, 'done'), passes }))
      : listCallbackBodies(shape, names).map((body) => ({ ...blank, body }));
  return working.length > 0 ? [...working, { ...blank, role: 'throws' }] : [];
}

function listCallbackBodies(
  { parameters, returns }: Shape & { kind: 'function' },
  [first, second]: string[],
): (string | Value)[] {
  const mayBeNumber = (shape?: Shape) => shape?.kind === 'number' || shape?.kind === 'unknown';
  const takesNumber = mayBeNumber(parameters[0]);
  const takesTwo = mayBeNumber(parameters[1]);
  const predicates: (string | Value)[] = [true, false].map((value) => ({ kind: 'boolean', value }));
  if (takesNumber) predicates.unshift(takesTwo ? `${first} < ${second}` : `${first} > 4`);
  if (returns.kind === 'boolean') return predicates;

  const keepsKind =
    returns.kind === 'unknown' || (returns.kind === 'string' && parameters[0]?.kind === 'string');
  const bodies: (string | Value | undefined)[] = [];
  if (!takesNumber || !mayBeNumber(returns))
    bodies.push(first && keepsKind ? first : ordinary(returns, '', 0));
  else if (takesTwo) bodies.push(`${first} - ${second}`, `${first} + ${second}`);
  else bodies.push(`${first} * 2`, first);
  // Where nothing says what it returns, it may well be asked a question.
  if (returns.kind === 'unknown') bodies.push(...predicates);
  return bodies.filter((body) => body !== undefined);
}
