// Proposes what to mount a subject with, and what to do to it.
import { isDeepStrictEqual } from 'node:util';
import type { CodeSymbol } from '../../contracts/code-model.js';
import { type Action, type Scene, type Sight, type Step, spyLabel } from '../../contracts/ui.js';
import type { Shape, Slot } from '../../contracts/values.js';
import * as shapes from '../../languages/common/values/shapes.js';
import { ordinary, ordinaryRow } from '../inputs/ordinary.js';
import { assemble, type ValueRow } from '../inputs/rows.js';
import { openTypeScope } from '../inputs/shapes/scope.js';
import { readSlots } from '../inputs/shapes/slots.js';
import { buildBody, listAlternatives, makeSlotPlausible } from './plausible.js';
import type { Subject } from './subjects.js';

/** These change only how a component looks, which no role or text shows. */
const onlyStyles = /^(className|style|ref|key)$|ClassName$/;

const attributes = [shapes.field('href', shapes.string), shapes.field('disabled', shapes.boolean, true)];

/** A scene with no steps. */
export interface Opening {
  scene: Scene;
  /** What sets it apart from the ordinary one, as the end of a title. */
  words: string;
}

export interface Openings {
  /** The first that works is the ordinary one. */
  plain: Opening[];
  listVariants(plain: Opening): Opening[];
  /** With a spy for each listener that may be left out. */
  addSpies(opening: Opening): Opening;
}

/** Nothing if an argument that is needed cannot be built. */
export function proposeOpenings(subject: Subject): Openings | undefined {
  const { context, inputs, answer: expected } = subject;
  const answer = buildBody(context.values.readType(expected.type, openTypeScope(context, expected.within)));
  const parameters = readPlausibleSlots(subject, inputs);
  const fields = parameters.length === 1 && parameters[0] ? findFields(parameters[0].shape) : undefined;
  const pattern = parameters[0]?.name ?? '';
  const slots = subject.kind === 'component' ? withAttributes(fields ?? [], pattern) : (fields ?? parameters);
  const needed = ordinaryRow(slots);
  if (!needed) return undefined;

  const rows = new Map<Scene, ValueRow>();
  const toOpening = (row: ValueRow, words = ''): Opening => {
    const isLeftOut = parameters[0]?.optional && !row.some(Boolean);
    const given = fields && !isLeftOut ? [assemble({ kind: 'record', slots }, row)] : row;
    const scene = { arguments: given, steps: [], answer };
    rows.set(scene, row);
    return { scene, words };
  };
  const fill = (row: ValueRow, isWanted: (slot: Slot) => boolean) =>
    slots.map((slot, at) => row[at] ?? (isWanted(slot) ? ordinary(slot.shape, slot.name, 0) : undefined));
  const usual = fill(needed, (slot) => slot.name !== 'children' && isUsuallyGiven(slot, pattern));
  // An element such as `input` takes no children.
  const withChildren = fill(usual, ({ name }) => name === 'children');
  return {
    plain: (isDeepStrictEqual(withChildren, usual) ? [usual] : [withChildren, usual]).map((row) =>
      toOpening(row),
    ),
    listVariants({ scene }) {
      const variants = listVariants(slots, rows.get(scene) ?? needed, inputs.constants);
      return variants.map(({ row, words }) => toOpening(row, words));
    },
    addSpies: ({ scene, words }) => toOpening(fill(rows.get(scene) ?? needed, isSpy), words),
  };
}

/** A library's type of props is not read, but a component names those that it looks at in its parameter's `pattern`. */
function withAttributes(fields: Slot[], pattern: string): Slot[] {
  const isNamed = ({ name }: Slot) => splitPattern(pattern).includes(name);
  const missing = attributes.filter((one) => isNamed(one) && !fields.some(({ name }) => name === one.name));
  return fields.length > 0 ? [...fields, ...missing.map(makeSlotPlausible)] : fields;
}

const splitPattern = (pattern: string) => pattern.split(/[\s{},=]+/);

/** A field that no type declares, and to which the parameter's `pattern` gives no default. A flag is most often left out. */
function isUsuallyGiven(slot: Slot, pattern: string): boolean {
  const { name, guessed, shape } = slot;
  const hasDefault = pattern.includes(` ${name} =`);
  return (
    Boolean(guessed) && !hasDefault && shape.kind !== 'boolean' && !onlyStyles.test(name) && !isSpy(slot)
  );
}

/** The rows that differ in one place. Each slot has its first turn before any has its second. */
function listVariants(slots: Slot[], row: ValueRow, constants: CodeSymbol['constants']) {
  const variants = slots.flatMap((slot, at) => {
    const others = row.flatMap((value, place) =>
      value?.kind === 'number' && place !== at ? value.value : [],
    );
    if (onlyStyles.test(slot.name) || isSpy(slot)) return [];
    const alternatives = listAlternatives(slot.shape, [...others, ...constants]);
    const given =
      row[at] || ['boolean', 'choice'].includes(slot.shape.kind)
        ? undefined
        : ordinary(slot.shape, slot.name, 0);
    if (given) alternatives.unshift({ value: given, words: 'given' });
    return alternatives
      .filter(({ value }) => !isDeepStrictEqual(value, row[at]))
      .map(({ value, words }, turn) => ({
        turn,
        row: row.with(at, value),
        words: `when ${slot.name} is ${words}`,
      }));
  });
  return variants.sort((one, other) => one.turn - other.turn);
}

/** The ways to take an action. `sight` is what the subject shows before it. */
export function proposeSteps(subject: Subject, action: Action, sight: Sight): Step[] {
  if (action.kind === 'click') return [{ action, arguments: [] }];
  const method = action.name ? subject.findMethod(action.name) : undefined;
  const slots = method
    ? readPlausibleSlots(subject, method).filter(({ kind }) => kind !== 'rest')
    : action.parameters.map((name) => makeSlotPlausible(shapes.field(name, guessSetShape(action, sight))));
  const needed = ordinaryRow(slots);
  if (!needed) return [];
  const [first] = slots;
  const rows = [needed];
  if (first?.shape.kind === 'boolean') rows.unshift(needed.with(0, { kind: 'boolean', value: true }));
  else if (first?.optional) rows.unshift(needed.with(0, ordinary(first.shape, first.name, 0)));
  return rows.map((row) => ({ action, arguments: row }));
}

/** `setCount` takes what `count` holds, and the second of a pair what the first does. */
function guessSetShape({ name }: Action, { facts }: Sight): Shape {
  const held = facts.find(
    (fact) =>
      fact.kind === 'member' && (name ? `set${fact.name}`.toLowerCase() === name.toLowerCase() : !fact.name),
  );
  const byType: Record<string, Shape> = {
    number: shapes.number,
    boolean: shapes.boolean,
    string: shapes.string,
  };
  return byType[typeof held?.value] ?? shapes.unknown;
}

/** Where a type cannot be read, what the code does with the parameter stands in for it. */
function readPlausibleSlots({ context }: Subject, symbol: CodeSymbol): Slot[] {
  const slots = readSlots(context, symbol);
  const isUnread = (at: number) => slots[at]?.shape.kind === 'opaque' && slots[at].name.startsWith('{');
  const parameters = symbol.parameters.map((one, at) => (isUnread(at) ? { ...one, type: undefined } : one));
  const read = parameters.some((_, at) => isUnread(at))
    ? readSlots(context, { ...symbol, parameters })
    : slots;
  return read.map(makeSlotPlausible);
}

function findFields(shape: Shape): Slot[] | undefined {
  if (shape.kind === 'union') return shape.options.map(findFields).find(Boolean);
  return shape.kind === 'record' ? shape.slots : undefined;
}

function isSpy({ shape }: Slot): boolean {
  const [value] = shapes
    .listOptions(shape)
    .flatMap((option) => (option.kind === 'choice' ? option.values : []));
  return value?.kind === 'source' && value.label === spyLabel;
}
