// The values that a caller would give a component, a hook or a store.
import { toSpy } from '../../contracts/ui.js';
import type { Shape, Slot, Value } from '../../contracts/values.js';
import type { Json } from '../../contracts/web.js';
import { splitWords } from '../../graph/words.js';
import * as shapes from '../../languages/common/values/shapes.js';
import { buildSet, buildTable } from '../../languages/common/values/tables.js';
import { ordinary } from '../inputs/ordinary.js';
import { assemble } from '../inputs/rows.js';

/** `onClose`, `setOpen`, `callback` */
const listenerName = /^((on|set|handle)[A-Z]\w*|callback|listener|dispatch)$/;
const flagName = /^((is|has|show|can)[A-Z]\w*|open|disabled|loading|active|checked|selected)$/;
const numberWords = buildSet(
  'count size index page pages step delay start initial amount total min max by n',
);
const textsByWord = buildTable([
  ['id', '42'],
  ['slug', 'hello-world'],
  ['token', 'not-a-real-token'],
  ['href url to', '/docs'],
  ['label', 'Name'],
  ['title children', 'Hello World'],
  ['message body description bio', 'Nice work'],
]);

/** Listeners become spies, and what nothing declares gets the type that its name suggests. */
export function makePlausible(shape: Shape, name: string): Shape {
  const word = splitWords(name).at(-1) ?? '';
  switch (shape.kind) {
    case 'unknown':
      if (listenerName.test(name)) return shapes.choice([toSpy(name)]);
      if (flagName.test(name)) return shapes.boolean;
      return numberWords.has(word) ? shapes.number : makePlausible(shapes.string, name);
    case 'string': {
      const text = textsByWord.get(word);
      return text && !shape.hints?.length ? { ...shape, hints: [text] } : shape;
    }
    case 'function':
      return listenerName.test(name) ? shapes.choice([toSpy(name)]) : shape;
    case 'union':
      return { ...shape, options: shape.options.map((option) => makePlausible(option, name)) };
    case 'list': {
      // A list of roles or of states does not hold one twice.
      const members = shapes
        .listOptions(shape.item)
        .flatMap((one) => (one.kind === 'choice' ? one.values : []));
      if (members.length > 1)
        return shapes.choice(members.map((member) => ({ kind: 'list', form: shape.form, items: [member] })));
      return { ...shape, item: makePlausible(shape.item, name.replace(/s$/, '')) };
    }
    case 'record':
      return shapes.record(shape.slots.map(makeSlotPlausible));
    default: {
      const held = readHeld(shape);
      return held ? held.wrapShape(nameText(makePlausible(held.shape, name), name)) : shape;
    }
  }
}

export function makeSlotPlausible(slot: Slot): Slot {
  // What a component shows and says nothing of is most often text.
  const isShown = slot.shape.kind === 'opaque' && !slot.optional;
  return { ...slot, shape: makePlausible(isShown ? shapes.unknown : slot.shape, slot.name) };
}

/** Inside a holder, a text would no longer know what it is called. */
function nameText(shape: Shape, name: string): Shape {
  const usual = ordinary(shape, name, 0);
  return shape.kind === 'string' && usual?.kind === 'string' ? { ...shape, hints: [usual.value] } : shape;
}

/** For a holder of one value, such as Vue's `ref(…)` or `computed(() => …)`. */
function readHeld(holder: Shape) {
  const [slot, ...others] = holder.kind === 'instance' && holder.maker.factory ? holder.slots : [];
  if (holder.kind !== 'instance' || !slot || others.length > 0) return undefined;
  const getter = slot.shape.kind === 'function' ? slot.shape : undefined;
  return {
    shape: getter?.returns ?? slot.shape,
    wrapShape: (inner: Shape): Shape => ({
      ...holder,
      slots: [{ ...slot, shape: getter ? { ...getter, returns: inner } : inner }],
    }),
    wrap: (inner: Value) =>
      assemble(holder, [getter ? { kind: 'function', parameters: [], body: inner } : inner]),
  };
}

export interface Alternative {
  value: Value;
  /** Such as `true` or `empty`. */
  words: string;
}

/** The few values for which code is likely to do something else. `constants` are those that it may compare with. */
export function listAlternatives(shape: Shape, constants: (number | string)[]): Alternative[] {
  switch (shape.kind) {
    case 'boolean':
      return [true, false].map((value) => describe({ kind: 'boolean', value }));
    case 'choice':
      return shape.values.slice(0, 4).map(describe);
    case 'union':
      return shape.options.flatMap((option) => listAlternatives(option, constants));
    case 'number': {
      const numbers = constants.filter((one): one is number => typeof one === 'number' && one > 0);
      const near = new Set([...numbers.slice(0, 3).flatMap((one) => [one, one + 1]), 1, 0]);
      return [...near].map((value) => describe({ kind: 'number', value }));
    }
    case 'string':
      return (shape.hints ?? []).slice(1, 4).map((value) => describe({ kind: 'string', value }));
    case 'list':
      return [{ value: { kind: 'list', form: shape.form, items: [] }, words: 'empty' }];
    default: {
      const held = readHeld(shape);
      const inner = held ? listAlternatives(held.shape, constants) : [];
      return inner.map(({ value, words }) => ({ value: held?.wrap(value) ?? value, words }));
    }
  }
}

function describe(value: Value): Alternative {
  if (value.kind === 'nothing') return { value, words: 'null' };
  if (value.kind === 'source') return { value, words: value.label };
  if (value.kind === 'list' && value.items[0]) return { value, words: describe(value.items[0]).words };
  return { value, words: 'value' in value ? String(value.value) || 'empty' : 'given' };
}

/** A short body of this shape: lists have one record, and a record that cannot be read has an id. */
export function buildBody(shape: Shape, name = ''): Json {
  switch (shape.kind) {
    case 'opaque':
      return { id: '42' };
    case 'union':
      return shape.options[0] ? buildBody(shape.options[0], name) : null;
    case 'record': {
      const needed = shape.slots.filter(({ optional }) => !optional);
      return Object.fromEntries(needed.map((slot) => [slot.name, buildBody(slot.shape, slot.name)]));
    }
    case 'list':
      return shape.item.kind === 'string' ? ['apple', 'pear'] : [buildBody(shape.item, name)];
    case 'number':
      // As a count, a page or a total, it agrees with a list of one.
      return 1;
    default: {
      if (/(At|Date)$/.test(name)) return '2024-03-15T12:00:00.000Z';
      const value = ordinary(makePlausible(shape, name), name, 0);
      return value && 'value' in value ? value.value : null;
    }
  }
}
