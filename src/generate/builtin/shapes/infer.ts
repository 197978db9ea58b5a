import type { CodeSymbol } from '../../../graph/model.js';
import { listOf, mapOf, opaque, string, unionOf, unknown } from '../../../languages/contract/shapes.js';
import type { Shape, Slot } from '../../../languages/contract/values.js';
import type { Context } from '../context.js';

import { shapeByName } from './by-name.js';
import type { Evidence } from './evidence.js';
import { combine, refine, shapeOfValue } from './merge.js';
import { instancesOf, membersOf, type Trail } from './scope.js';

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
    byMethods(evidence, place) ?? commonest(votes(evidence, 'used')) ?? byParts(evidence, named, compared);
  const suggested = [compared, named, commonest(votes(evidence, 'hinted')) ?? unknown].reduce(refine);
  const isChecked = (shape: Shape) =>
    checked.some(({ kind }) => kind === shape.kind || (kind === 'map' && shape.kind === 'record'));
  const options =
    checked.length > 0
      ? [...(needed && !isChecked(needed) ? [needed] : []), ...checked]
      : [needed ?? suggested];
  const shapes = options.map((shape) => refine(withParts(shape, evidence, name, place), suggested));
  const buildable = shapes.some(({ kind }) => kind !== 'opaque');
  return unionOf([...shapes, ...(buildable ? absences.map(shapeOfValue) : [])]);
}

function votes({ clues }: Evidence, strength: 'checked' | 'used' | 'hinted'): Shape[] {
  return clues.flatMap((clue) =>
    clue.kind === 'is' && clue.evidence === strength && clue.shape.kind !== 'unknown' ? [clue.shape] : [],
  );
}

function commonest(shapes: Shape[]): Shape | undefined {
  // Anything can be tested for truth, so any other use says more.
  const count = ({ kind }: Shape) =>
    kind === 'boolean' ? 0 : shapes.filter((shape) => shape.kind === kind).length;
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
  if (owner && !trail.includes(owner)) return instancesOf(context, owner, [...trail, owner]);
  return clues.some(({ kind }) => kind === 'is') ? undefined : opaque(`object with a method ${methods[0]}`);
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
        shape: infer(part, step, place),
      }));
  if (shape.kind === 'list') return refine(shape, listOf(element()));
  if (shape.kind === 'instance' && shape.slots.length === 0 && !isOwnClass(shape, place))
    return { ...shape, slots: fields('keyword-only') };
  if (shape.kind !== 'map' && (shape.kind !== 'record' || shape.slots.length > 0)) return shape;
  const slots = fields('positional');
  if (slots.length > 0) return { kind: 'record', slots };
  return shape.kind === 'map' ? refine(shape, mapOf(string, element())) : shape;
}

function isOwnClass({ maker }: Shape & { kind: 'instance' }, { context, symbol }: Place): boolean {
  return context.target.index.graph.lookup(symbol.file, maker.reference) !== undefined;
}

/** The fields of an options object can be left out, and so can a flag. */
function isSetting(owner: string, { clues }: Evidence): boolean {
  return (
    /^(opt|config|setting|\{)/i.test(owner) ||
    clues.every((clue) => clue.kind === 'is' && clue.shape.kind === 'boolean')
  );
}
