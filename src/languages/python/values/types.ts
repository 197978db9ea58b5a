// Reads a Python annotation, or a type in a docstring, as a shape.
import type { Node } from 'web-tree-sitter';
import type { DeclaredType, Shape, Slot, TypeScope, Value } from '../../../contracts/values.js';
import * as shapes from '../../common/values/shapes.js';
import { grammar } from '../grammar.js';
import { readArrayType } from './arrays.js';
import { libraryTypes } from './library.js';
import { children, part, readArguments, readLiteral, unwrap, withExpression } from './literals.js';

export function readType(text: string, scope: TypeScope): Shape {
  return withExpression(translateDocstring(text), (node) => readTypeNode(node, scope)) ?? shapes.unknown;
}

/** A docstring writes `list of ints, optional` or `int or str`. */
function translateDocstring(text: string): string {
  if (/["'[]/.test(text)) return text;
  return text
    .replace(/, optional$/, '')
    .replace(/^(\w+) of (\w+?)s?$/, '$1[$2]')
    .replaceAll(' or ', ' | ');
}

export function readTypeNode(wrapped: Node | undefined, scope: TypeScope): Shape {
  const node = unwrap(wrapped);
  switch (node?.type) {
    case undefined:
      return shapes.unknown;
    case 'none':
      return shapes.nothing;
    case 'string': {
      const quoted = readLiteral(node);
      return quoted?.kind === 'string' ? readType(quoted.value, scope) : shapes.unknown;
    }
    case 'binary_operator':
    case 'tuple':
      return shapes.union(children(node).map((option) => readTypeNode(option, scope)));
    case 'identifier':
    case 'attribute':
      return readNamedType(node.text, [], scope);
    case 'subscript':
      return readGenericType(part(node, 'value')?.text ?? '', node.childrenForFieldName('subscript'), scope);
    case 'call':
      return readTypeCall(node, scope);
    default:
      return shapes.opaque(node?.text ?? '');
  }
}

const lastName = (name: string) => name.slice(name.lastIndexOf('.') + 1);

/** `name[given]` */
function readGenericType(name: string, given: Node[], scope: TypeScope): Shape {
  const read = (node?: Node) => readTypeNode(node, scope);
  const [first, second] = given;
  switch (lastName(name).toLowerCase()) {
    case 'literal':
      return shapes.choice(given.flatMap((node) => readLiteral(node) ?? readEnumMember(node, scope) ?? []));
    case 'callable':
      return {
        kind: 'function',
        parameters: first?.type === 'list' ? children(first).map(read) : [shapes.unknown],
        returns: read(second),
      };
    case 'annotated':
      return applyConstraints(read(first), second?.text ?? '');
    default:
      if (second?.type === 'ellipsis') return shapes.list(read(first), 'tuple');
      return readNamedType(name, given.map(read), scope);
  }
}

function readEnumMember(node: Node, scope: TypeScope): Value | undefined {
  if (node.type !== 'attribute') return undefined;
  return shapes.findEnumMember(readTypeNode(part(node, 'object'), scope), lastName(node.text));
}

function readNamedType(name: string, given: Shape[], scope: TypeScope): Shape {
  const declared = scope.find(name);
  if (declared) return isClass(declared) ? readClass(declared) : readAlias(declared);
  const qualified = scope.qualify(name);
  const known = readArrayType(qualified, given) ?? libraryTypes.get(lastName(qualified))?.(given);
  if (known) return known;
  return /^_?[A-Z]$/.test(name) ? shapes.unknown : shapes.opaque(name);
}

/** An enum or a `TypedDict` is written as a class, though the graph files it as a definition. */
const isClass = ({ text }: DeclaredType) => /^class /m.test(text);

function readAlias({ node, text, scope }: DeclaredType): Shape {
  const isAlias = node.kind === 'type' || node.kind === 'variable';
  return isAlias ? readType(text.slice(text.indexOf('=') + 1).trim(), scope) : shapes.opaque(node.name);
}

/** `conint(gt=0)`, `TypeVar('T', bound=int)` or `NewType('Id', int)` */
function readTypeCall(call: Node, scope: TypeScope): Shape {
  const factory = lastName(part(call, 'function')?.text ?? '');
  const plain = /^con(int|float|str)$/.exec(factory)?.[1];
  if (plain) return applyConstraints(readNamedType(plain, [], scope), call.text);
  if (factory !== 'TypeVar' && factory !== 'NewType') return shapes.opaque(call.text);
  const bounds = readArguments(call).filter(
    ({ name }, position) => position > 0 && (!name || name === 'bound'),
  );
  return shapes.union(bounds.map(({ node }) => readTypeNode(node, scope)));
}

interface ClassBody {
  bases: string[];
  /** It takes its fields as arguments: a data class, a named tuple or a model. */
  decorated: boolean;
  /** `total=False`: its fields may be missing. */
  partial: boolean;
  fields: { name: string; type?: string; value?: string }[];
}

function readClass(declared: DeclaredType): Shape {
  const lineage = parseLineage(declared);
  const bases = lineage.flatMap(({ body }) => body.bases.map(lastName));
  const slots = () => shapes.inheritFields(lineage.flatMap(readFields));
  if (bases.includes('TypedDict')) return shapes.record(slots());
  const maker = declared.reach();
  if (!maker || bases.includes('Protocol')) return shapes.opaque(declared.node.name);
  if (bases.some((base) => /^(Int|Str)?(Enum|Flag)$/.test(base))) {
    const members = lineage
      .flatMap(({ body }) => body.fields)
      .filter(({ name, value }) => value && !name.startsWith('_'))
      .map(({ name }) => name);
    return shapes.enumeration(maker, members, (reference, name) => `${reference}.${name}`);
  }
  const takesFields =
    lineage.at(-1)?.body.decorated || bases.includes('BaseModel') || bases.includes('NamedTuple');
  if (!takesFields || declared.text.includes('def __init__(')) return declared.instances();
  return { kind: 'instance', maker, slots: slots() };
}

/** Base classes first, as fields are ordered. */
function parseLineage(declared: DeclaredType): { body: ClassBody; scope: TypeScope }[] {
  const { scope } = declared;
  const body = parseClass(declared.text);
  const bases = body.bases.flatMap((base) => scope.find(base) ?? []).filter(isClass);
  return [...bases.flatMap(parseLineage), { body, scope }];
}

/** A class is read for each mention of it in a type, and may be a thousand lines long. */
const classBodies = new Map<string, ClassBody>();
const classBodiesKept = 100;

function parseClass(text: string): ClassBody {
  const body = classBodies.get(text) ?? readClassBody(text);
  if (classBodies.size >= classBodiesKept) classBodies.clear();
  classBodies.set(text, body);
  return body;
}

function readClassBody(text: string): ClassBody {
  return grammar.withTree(text, (root) => {
    const [node] = root.descendantsOfType('class_definition');
    const heads = children(part(node, 'superclasses')).map((head) => head.text);
    const assignments = children(part(node, 'body'))
      .flatMap(children)
      .filter(({ type }) => type === 'assignment');
    return {
      bases: heads.filter((head) => !head.includes('=')).map((head) => head.replace(/\[.*/s, '')),
      decorated: /dataclass|define|frozen|attr\.s/.test(text.slice(0, node?.startIndex)),
      partial: heads.some((head) => head.replaceAll(' ', '') === 'total=False'),
      fields: assignments.map((field) => ({
        name: part(field, 'left')?.text ?? '',
        type: part(field, 'type')?.text,
        value: part(field, 'right')?.text,
      })),
    };
  });
}

/** `Field(...)`, `field()` or `Field(gt=0)`, but not `Field(5)`, whose first argument is the default. */
const fieldDescription = /^[\w.]{0,20}[fF]ield\((\.\.\.|\)|\s{0,40}\w+=)/;

function readFields({ body, scope }: { body: ClassBody; scope: TypeScope }): Slot[] {
  const slots: Slot[] = [];
  for (const { name, type, value } of body.fields) {
    if (!type || /ClassVar|KW_ONLY/.test(type) || value?.includes('init=False')) continue;
    const hasDefault =
      value !== undefined && (!fieldDescription.test(value) || /default|factory/.test(value));
    const optional =
      hasDefault || type.includes('NotRequired[') || (body.partial && !type.includes('Required['));
    const shape = applyConstraints(readType(type, scope), value ?? '');
    slots.push({ name, kind: 'keyword-only', optional, shape });
  }
  return slots;
}

/** `gt=0` or `max_length = 1_000` */
const constraint = /\b([gl][te]|m(?:in|ax)_length) ?= ?(-?[\d_.]{1,20})/g;

/** Narrows a shape by what `Field(gt=0)` or `constr(min_length=3)` says, so that the ordinary value is a valid one. */
function applyConstraints(shape: Shape, declaration: string): Shape {
  if (shape.kind === 'union')
    return { ...shape, options: shape.options.map((one) => applyConstraints(one, declaration)) };
  if (shape.kind !== 'number' && shape.kind !== 'string') return shape;
  const limits = new Map<string | undefined, number>();
  for (const [, name, value = ''] of declaration.matchAll(constraint))
    limits.set(name, Number(value.replaceAll('_', '')));
  if (limits.size === 0) return shape;
  const above = limits.get('gt') ?? -1e9;
  const below = limits.get('lt') ?? 1e9;
  const step = Math.min(1, (below - above) / 4);
  const least = limits.get('ge') ?? limits.get('min_length') ?? above + step;
  const most = limits.get('le') ?? limits.get('max_length') ?? below - step;
  return { ...shape, within: [Math.min(least, most), most] };
}
