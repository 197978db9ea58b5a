// Guesses the shape of a value that has no declared type, from how the code uses it and from its name.
import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { Shape, Slot, UsageStrength } from '../../../contracts/values.js';
import { splitWords } from '../../../graph/words.js';
import * as shapes from '../../../languages/common/values/shapes.js';
import { buildSet, buildTable } from '../../../languages/common/values/tables.js';
import type { InputContext, UsageTree } from '../context.js';
import { combine, refine, valueShape } from './merge.js';
import { type DeclarationStack, findOwner, listMethods, listSymbols } from './scope.js';
import { emptyUsageTree } from './usages.js';

/** The symbol whose parameter is being inferred. */
interface Origin {
  context: InputContext;
  symbol: CodeSymbol;
  stack: DeclarationStack;
}

/** What the code checks for, then what it needs, then what the name and lesser signs suggest. */
export function inferShape(tree: UsageTree | undefined, name: string, origin: Origin): Shape {
  tree ??= emptyUsageTree();
  const against = tree.usages.filter((usage) => usage.kind === 'compared').map(({ value }) => value);
  const absences = against.filter(({ kind }) => kind === 'nothing' || kind === 'source');
  const compared = combine(against.filter((value) => !absences.includes(value)).map(valueShape));
  const named = inferFromName(name);
  const needed =
    inferFromMethods(tree, origin) ??
    inferPeer(tree, name, origin) ??
    pickCommonest(listShapes(tree, 'used')) ??
    inferFromParts(tree, named, compared);
  const suggested = [compared, named, pickCommonest(listShapes(tree, 'hinted')) ?? shapes.unknown].reduce(
    refine,
  );
  const options = chooseOptions(tree, needed, suggested).map((option) =>
    refine(fillParts(option, tree, name, origin), suggested),
  );
  if (options.some(({ kind }) => kind !== 'opaque')) options.push(...absences.map(valueShape));
  return shapes.union(options);
}

/** The kinds that the code takes, the usual one first. */
function chooseOptions(tree: UsageTree, needed: Shape | undefined, suggested: Shape): Shape[] {
  // Code that takes several kinds parses the others, so the number is the one that is sure to be valid.
  const options = listShapes(tree, 'checked')
    .filter(({ kind }) => kind !== 'opaque')
    .sort((one, other) => Number(other.kind === 'number') - Number(one.kind === 'number'));
  let usual = needed;
  if (options.length === 0) usual ??= suggested;
  // Code that asks only whether it has one of its own objects usually has something else.
  else if (options.every(({ kind }) => kind === 'instance') && tree.parts.size === 0)
    usual ??= suggested.kind === 'unknown' ? shapes.number : suggested;
  if (usual && !options.some((checked) => covers(checked, usual))) options.unshift(usual);
  // Code that reads both fields and elements takes a record or a list.
  if (needed?.kind === 'record' && tree.parts.has('[]') && !options.some(({ kind }) => kind === 'list'))
    options.push(shapes.list());
  return options;
}

function covers(checked: Shape, shape: Shape): boolean {
  if (checked.kind === 'string' && shape.kind === 'string') return !checked.bytes === !shape.bytes;
  return checked.kind === shape.kind || (checked.kind === 'map' && shape.kind === 'record');
}

function listShapes({ usages }: UsageTree, strength: UsageStrength): Shape[] {
  return usages
    .filter((usage) => usage.kind === 'is')
    .filter((usage) => usage.strength === strength && usage.shape.kind !== 'unknown')
    .map(({ shape }) => shape);
}

function pickCommonest(votes: Shape[]): Shape | undefined {
  if (votes.length === 0) return undefined;
  function count(shape: Shape): number {
    const { kind } = shape;
    // A bare namespace has none of the methods that another use asks for.
    if (kind === 'instance' && shape.takesAnyField) return 0.5;
    // Anything can be tested for truth, so any other use says more. A path is also used as the text that it is.
    if (kind === 'boolean') return 0;
    if (kind === 'file') return votes.length;
    return votes.filter((vote) => vote.kind === kind).length;
  }
  return votes.toSorted((one, other) => count(other) - count(one)).reduce(refine);
}

/** The class of this file that has every method that the value is asked for. */
function inferFromMethods({ usages }: UsageTree, { context, symbol, stack }: Origin): Shape | undefined {
  const called = usages.filter((usage) => usage.kind === 'method').map(({ name }) => name);
  if (called.length === 0) return undefined;
  const { graph } = context.target.index;
  const owner = listSymbols(graph, symbol.file).find((one) => {
    const names = listMethods(graph, one).map(({ ownName }) => ownName);
    return called.every((name) => names.includes(name));
  });
  if (owner && !stack.includes(owner)) return context.readInstanceShape(context, owner, [...stack, owner]);
  if (usages.some(({ kind }) => kind === 'is')) return undefined;
  return shapes.opaque(`object with a method ${called[0]}`);
}

const peerNames = buildSet('other that rhs');

/** What a method calls `other` is of its own class, or else of one that the code asks for. */
function inferPeer(tree: UsageTree, name: string, { context, symbol, stack }: Origin): Shape | undefined {
  if (!peerNames.has(name)) return undefined;
  const checked = listShapes(tree, 'checked');
  if (checked.length > 0) return checked.flatMap(shapes.listOptions).find(({ kind }) => kind === 'instance');
  const owner = findOwner(context.target.index.graph, symbol);
  if (owner?.kind !== 'class' || stack.includes(owner)) return undefined;
  return context.readInstanceShape(context, owner, [...stack, owner]);
}

function inferFromParts({ usages, parts }: UsageTree, named: Shape, compared: Shape): Shape | undefined {
  if ([...parts.keys()].some((step) => step !== '[]')) return shapes.record([]);
  const element = parts.get('[]');
  if (!element && !usages.some(({ kind }) => kind === 'sequence')) return undefined;
  const known = [compared, named].find((shape) =>
    shapes.listOptions(shape).every(({ kind }) => ['string', 'list', 'map'].includes(kind)),
  );
  if (known) return known;
  const holdsLetters = element?.usages.some(
    (usage) => usage.kind === 'compared' && usage.value.kind === 'string' && usage.value.value.length === 1,
  );
  return holdsLetters ? shapes.string : shapes.list();
}

/** Gives a container the elements or the fields that the code uses. */
function fillParts(shape: Shape, tree: UsageTree, name: string, origin: Origin): Shape {
  if (shape.kind === 'union') {
    return shapes.union(shape.options.map((option) => fillParts(option, tree, name, origin)));
  }
  const { parts } = tree;
  const inferElement = () => inferShape(parts.get('[]'), '', origin);
  const inferFields = (kind: Slot['kind']) =>
    [...parts]
      .filter(([field]) => field !== '[]')
      .map(([field, part]) => ({
        name: field,
        kind,
        optional: isSetting(name, part),
        guessed: true,
        shape: isLink(field, part) ? shapes.nothing : inferShape(part, field, origin),
      }));
  if (shape.kind === 'list') return refine(shape, shapes.list(inferElement()));
  if (shape.kind === 'instance' && shape.takesAnyField)
    return fillLinks({ ...shape, slots: inferFields('keyword-only') });
  const isOpen = shape.kind === 'map' || (shape.kind === 'record' && shape.slots.length === 0);
  if (!isOpen) return shape;
  const slots = inferFields('positional');
  if (slots.length > 0) return fillLinks({ kind: 'record', slots });
  return shape.kind === 'map' ? refine(shape, shapes.map(shapes.string, inferElement())) : shape;
}

const linkNames = buildSet('next left right parent');

/** A node of a list or a tree holds nodes like itself, two deep. The ordinary tree is a root with leaves. */
function fillLinks(node: Shape & { kind: 'record' | 'instance' }, depth = 2): Shape {
  if (depth === 0) return node;
  const slots = node.slots.map((slot): Slot => {
    if (slot.shape !== shapes.nothing || !linkNames.has(slot.name)) return slot;
    const child = fillLinks(node, depth - 1);
    const options = depth > 1 ? [child, shapes.nothing] : [shapes.nothing, child];
    return { ...slot, shape: { kind: 'union', options } };
  });
  return { ...node, slots };
}

function isLink(field: string, tree: UsageTree): boolean {
  if (!linkNames.has(field)) return false;
  const uses = [...listShapes(tree, 'used'), ...listShapes(tree, 'hinted')];
  return !uses.some(({ kind }) => kind === 'number' || kind === 'string' || kind === 'function');
}

/** The fields of an options object can be left out, and so can a flag. */
function isSetting(owner: string, { usages }: UsageTree): boolean {
  if (/^(opt|config|setting|kw|\{)/i.test(owner)) return true;
  const telling = usages.filter(({ kind }) => kind !== 'read');
  return (
    telling.length > 0 && telling.every((usage) => usage.kind === 'is' && usage.shape.kind === 'boolean')
  );
}

const flagVerbs = buildSet('is has should allow use include keep ignore');
const shapesByLastWord = buildTable<Shape>([
  [
    `s str string text txt name word sentence message msg title label prefix suffix separator sep delimiter
     url email path slug char letter line pattern format password`,
    shapes.string,
  ],
  [
    'n k i j count index idx size length len limit offset digits places precision depth age year quantity qty',
    shapes.integer,
  ],
  [
    'num number amount price total rate percent score width height weight radius min max threshold cost balance',
    shapes.number,
  ],
  ['arr array list lst items values numbers nums elements seq seqs sequence xs', shapes.list()],
  ['iterator', shapes.list(shapes.unknown, 'iterator')],
  ['iterable', shapes.iterable()],
  ['words names strings lines tags keys', shapes.list(shapes.string)],
  ['matrix grid rows', shapes.list(shapes.list(shapes.number))],
  ['graph', shapes.map(shapes.integer, shapes.list(shapes.integer))],
  ['dict mapping obj object options opts config settings', shapes.map()],
  ['fn fun func function callback cb mapper handler listener', shapes.callback(1)],
  ['predicate pred', shapes.callback(1, shapes.boolean)],
  ['comparator compare cmp reducer', shapes.callback(2)],
  ['flag enabled verbose strict reverse', shapes.boolean],
]);

function inferFromName(name: string): Shape {
  // A destructured parameter has its pattern for a name.
  if (/^[{[]/.test(name)) return shapes.unknown;
  const words = splitWords(name);
  const [first = '', second] = words;
  if (second && flagVerbs.has(first)) return shapes.boolean;
  if ((first === 'n' || first === 'num') && second?.endsWith('s')) return shapes.integer;
  return shapesByLastWord.get(words.at(-1)?.replace(/\d$/, '') ?? '') ?? shapes.unknown;
}
