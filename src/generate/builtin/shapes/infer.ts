import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { Shape, Slot } from '../../../contracts/values.js';
import {
  listOf,
  mapOf,
  nothing,
  number,
  opaque,
  string,
  unionOf,
  unknown,
} from '../../../languages/common/values/shapes.js';
import type { Context } from '../context.js';

import { shapeByName } from './by-name.js';
import type { Evidence } from './evidence.js';
import { combine, refine, shapeOfValue } from './merge.js';
import { membersOf, type Trail } from './scope.js';

interface Place {
  context: Context;
  symbol: CodeSymbol;
  trail: Trail;
}

const noEvidence: Evidence = { clues: [], parts: new Map() };

/** What the code checks for, then what it needs, then what the name and lesser signs suggest. */
export function infer(evidence = noEvidence, name: string, place: Place): Shape {
  const against = evidence.clues.flatMap((clue) => (clue.kind === 'compared' ? [clue.value] : []));
  const absences = against.filter(({ kind }) => kind === 'nothing' || kind === 'source');
  const compared = combine(against.filter((value) => !absences.includes(value)).map(shapeOfValue));
  // Code that takes several kinds parses the others, so the number is the one that is sure to be valid.
  const checked = votes(evidence, 'checked')
    .filter(({ kind }) => kind !== 'opaque')
    .sort((one, other) => Number(other.kind === 'number') - Number(one.kind === 'number'));
  const named = shapeByName(name);
  const needed =
    byMethods(evidence, place) ??
    asPeer(evidence, name, place) ??
    commonest(votes(evidence, 'used')) ??
    byParts(evidence, named, compared);
  const suggested = [compared, named, commonest(votes(evidence, 'hinted')) ?? unknown].reduce(refine);
  const isChecked = (shape: Shape) =>
    checked.some((one) => kindOf(one) === kindOf(shape) || (one.kind === 'map' && shape.kind === 'record'));
  // Code that asks only whether it has one of its own objects usually has something else.
  const asksForOwn = checked.every(({ kind }) => kind === 'instance') && evidence.parts.size === 0;
  const usual = needed ?? (asksForOwn ? (suggested.kind === 'unknown' ? number : suggested) : undefined);
  const options =
    checked.length > 0 ? [...(usual && !isChecked(usual) ? [usual] : []), ...checked] : [needed ?? suggested];
  // Code that reads both fields and elements takes a record or a list.
  if (needed?.kind === 'record' && evidence.parts.has('[]') && !options.some(({ kind }) => kind === 'list'))
    options.push(listOf());
  const shapes = options.map((shape) => refine(withParts(shape, evidence, name, place), suggested));
  const buildable = shapes.some(({ kind }) => kind !== 'opaque');
  return unionOf([...shapes, ...(buildable ? absences.map(shapeOfValue) : [])]);
}

const kindOf = (shape: Shape): string => (shape.kind === 'string' && shape.bytes ? 'bytes' : shape.kind);

function votes({ clues }: Evidence, strength: 'checked' | 'used' | 'hinted'): Shape[] {
  return clues.flatMap((clue) =>
    clue.kind === 'is' && clue.evidence === strength && clue.shape.kind !== 'unknown' ? [clue.shape] : [],
  );
}

function commonest(shapes: Shape[]): Shape | undefined {
  // Anything can be tested for truth, so any other use says more. A path is also used as the text that it is.
  const count = ({ kind }: Shape) =>
    kind === 'boolean'
      ? 0
      : kind === 'file'
        ? shapes.length
        : shapes.filter((shape) => shape.kind === kind).length;
  const ranked = shapes.toSorted((one, other) => count(other) - count(one));
  return ranked.length > 0 ? ranked.reduce(refine) : undefined;
}

/** The class of this file that has every method that the value is asked for. */
function byMethods({ clues }: Evidence, { context, symbol, trail }: Place): Shape | undefined {
  const methods = clues.flatMap((clue) => (clue.kind === 'method' ? [clue.name] : []));
  if (methods.length === 0) return undefined;
  const owner = context.target.index.graph.file(symbol.file)?.symbols.find((one) => {
    const names = membersOf(context, one).map(({ ownName }) => ownName);
    return methods.every((method) => names.includes(method));
  });
  if (owner && !trail.includes(owner)) return context.instancesOf(context, owner, [...trail, owner]);
  return clues.some(({ kind }) => kind === 'is') ? undefined : opaque(`object with a method ${methods[0]}`);
}

/** What a method calls `other` is of its own class, unless the code asks what it is. */
function asPeer(evidence: Evidence, name: string, { context, symbol, trail }: Place): Shape | undefined {
  const owner =
    symbol.parent && context.target.index.graph.symbol({ file: symbol.file, name: symbol.parent });
  const isPeer = owner && owner.kind === 'class' && /^(other|that|rhs)$/.test(name) && !trail.includes(owner);
  return isPeer && votes(evidence, 'checked').length === 0
    ? context.instancesOf(context, owner, [...trail, owner])
    : undefined;
}

function byParts({ clues, parts }: Evidence, named: Shape, compared: Shape): Shape | undefined {
  const element = parts.get('[]');
  if (parts.size > (element ? 1 : 0)) return { kind: 'record', slots: [] };
  if (!element && !clues.some(({ kind }) => kind === 'sequence')) return undefined;
  const known = [compared, named].find(({ kind }) => ['string', 'list', 'map'].includes(kind));
  const letters = element?.clues.some(
    (clue) => clue.kind === 'compared' && clue.value.kind === 'string' && clue.value.value.length === 1,
  );
  return known ?? (letters ? string : listOf());
}

function withParts(shape: Shape, { parts }: Evidence, name: string, place: Place): Shape {
  const element = () => infer(parts.get('[]'), '', place);
  const fields = (kind: Slot['kind']) =>
    [...parts]
      .filter(([step]) => step !== '[]')
      .map(([step, part]) => ({
        name: step,
        kind,
        optional: isSetting(name, part),
        guessed: true,
        shape: isLink(step, part) ? nothing : infer(part, step, place),
      }));
  // A node of a list or a tree holds nodes like itself, two deep.
  const linked = (node: Shape & { kind: 'record' | 'instance' }, depth = 2): Shape => {
    const link = (slot: Slot) => ({ ...slot, shape: linkTo(linked(node, depth - 1), depth > 1) });
    return depth === 0
      ? node
      : {
          ...node,
          slots: node.slots.map((slot) =>
            slot.shape === nothing && links.test(slot.name) ? link(slot) : slot,
          ),
        };
  };
  if (shape.kind === 'list') return refine(shape, listOf(element()));
  if (shape.kind === 'instance' && shape.takesAnyField)
    return linked({ ...shape, slots: fields('keyword-only') });
  if (shape.kind !== 'map' && (shape.kind !== 'record' || shape.slots.length > 0)) return shape;
  const slots = fields('positional');
  if (slots.length > 0) return linked({ kind: 'record', slots });
  return shape.kind === 'map' ? refine(shape, mapOf(string, element())) : shape;
}

/** The ordinary tree is a root with leaves. */
const linkTo = (node: Shape, usual: boolean): Shape => ({
  kind: 'union',
  options: usual ? [node, nothing] : [nothing, node],
});

export const links = /^(next|left|right|parent)$/;

function isLink(field: string, evidence: Evidence): boolean {
  const isPlain = ({ kind }: Shape) => kind === 'number' || kind === 'string' || kind === 'function';
  return (
    links.test(field) && !votes(evidence, 'used').some(isPlain) && !votes(evidence, 'hinted').some(isPlain)
  );
}

/** The fields of an options object can be left out, and so can a flag. */
function isSetting(owner: string, { clues }: Evidence): boolean {
  const told = clues.filter(({ kind }) => kind !== 'read');
  return (
    /^(opt|config|setting|kw|\{)/i.test(owner) ||
    (told.length > 0 && told.every((clue) => clue.kind === 'is' && clue.shape.kind === 'boolean'))
  );
}
