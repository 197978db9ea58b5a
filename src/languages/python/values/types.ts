import type { Node } from 'web-tree-sitter';
import type { Declared, Scope, Shape, Slot, Value } from '../../../contracts/values.js';
import {
  choice,
  listOf,
  membersCalled,
  nothing,
  opaque,
  unionOf,
  unknown,
} from '../../common/values/shapes.js';
import { grammar } from '../grammar.js';
import { constrained } from './constraints.js';
import { libraryTypes } from './library-types.js';
import { argumentsOf, children, literalOf, part, unwrap, withExpression } from './literals.js';

export function readType(text: string, scope: Scope): Shape {
  return withExpression(fromDocstring(text), (node) => shapeOf(node, scope)) ?? unknown;
}

function fromDocstring(text: string): string {
  if (/["'[]/.test(text)) return text;
  return text
    .replace(/, optional$/, '')
    .replace(/^(\w+) of (\w+?)s?$/, '$1[$2]')
    .replaceAll(' or ', ' | ');
}

export function shapeOf(wrapped: Node | undefined, scope: Scope): Shape {
  const node = unwrap(wrapped);
  switch (node?.type) {
    case undefined:
      return unknown;
    case 'none':
      return nothing;
    case 'string': {
      const quoted = literalOf(node);
      return quoted?.kind === 'string' ? readType(quoted.value, scope) : unknown;
    }
    case 'binary_operator':
    case 'tuple':
      return unionOf(children(node).map((option) => shapeOf(option, scope)));
    case 'identifier':
    case 'attribute':
      return named(node.text, [], scope);
    case 'subscript':
      return applied(part(node, 'value')?.text ?? '', node.childrenForFieldName('subscript'), scope);
    case 'call':
      return fromFactory(node, scope);
    default:
      return opaque(node?.text ?? '');
  }
}

const lastName = (name: string) => name.slice(name.lastIndexOf('.') + 1);

function applied(name: string, given: Node[], scope: Scope): Shape {
  const read = (node?: Node) => shapeOf(node, scope);
  const [first, second] = given;
  switch (lastName(name).toLowerCase()) {
    case 'literal':
      return choice(given.flatMap((node) => literalOf(node) ?? enumMember(node, scope)));
    case 'callable':
      return {
        kind: 'function',
        parameters: first?.type === 'list' ? children(first).map(read) : [unknown],
        returns: read(second),
      };
    case 'annotated':
      return constrained(read(first), second?.text ?? '');
    default:
      return second?.type === 'ellipsis' ? listOf(read(first), 'tuple') : named(name, given.map(read), scope);
  }
}

function enumMember(node: Node, scope: Scope): Value[] {
  return node.type === 'attribute'
    ? membersCalled(lastName(node.text), shapeOf(part(node, 'object'), scope))
    : [];
}

function named(name: string, given: Shape[], scope: Scope): Shape {
  const declared = scope.find(name);
  if (declared) return isClass(declared) ? classOf(declared) : aliasOf(declared);
  return (
    libraryTypes.get(lastName(scope.qualify(name)))?.(given) ??
    (/^_?[A-Z]$/.test(name) ? unknown : opaque(name))
  );
}

/** An enum or a `TypedDict` is written as a class, though the graph files it as a definition. */
const isClass = ({ text }: Declared) => /^class /m.test(text);

function aliasOf({ node, text, scope }: Declared): Shape {
  const isAlias = node.kind === 'type' || node.kind === 'variable';
  return isAlias ? readType(text.slice(text.indexOf('=') + 1).trim(), scope) : opaque(node.name);
}

function fromFactory(call: Node, scope: Scope): Shape {
  const factory = lastName(part(call, 'function')?.text ?? '');
  const plain = /^con(int|float|str)$/.exec(factory)?.[1];
  if (plain) return constrained(named(plain, [], scope), call.text);
  if (factory !== 'TypeVar' && factory !== 'NewType') return opaque(call.text);
  const bounds = argumentsOf(call).filter(
    ({ name }, position) => position > 0 && (!name || name === 'bound'),
  );
  return unionOf(bounds.map(({ node }) => shapeOf(node, scope)));
}

interface ClassBody {
  bases: string[];
  /** It takes its fields as arguments: a data class, a named tuple or a model. */
  decorated: boolean;
  partial: boolean;
  fields: { name: string; type?: string; value?: string }[];
}

function classOf(declared: Declared): Shape {
  const lineage = lineageOf(declared);
  const bases = lineage.flatMap(({ body }) => body.bases.map(lastName));
  const slots = () => [...new Map(lineage.flatMap(slotsOf).map((slot) => [slot.name, slot])).values()];
  if (bases.includes('TypedDict')) return { kind: 'record', slots: slots() };
  const maker = declared.reach();
  if (!maker || bases.includes('Protocol')) return opaque(declared.node.name);
  if (bases.some((base) => /^(Int|Str)?(Enum|Flag)$/.test(base))) {
    const members = lineage
      .flatMap(({ body }) => body.fields)
      .filter(({ name, value }) => value && !name.startsWith('_'));
    const { reference, imports } = maker;
    return choice(
      members.map(({ name }) => ({ kind: 'source', text: `${reference}.${name}`, imports, label: name })),
    );
  }
  const takesFields =
    lineage.at(-1)?.body.decorated || bases.includes('BaseModel') || bases.includes('NamedTuple');
  return takesFields && !declared.text.includes('def __init__(')
    ? { kind: 'instance', maker, slots: slots() }
    : declared.instances();
}

/** Base classes first, as fields are ordered. */
function lineageOf(declared: Declared): { body: ClassBody; scope: Scope }[] {
  const { scope } = declared;
  const body = readClass(declared.text);
  const bases = body.bases.flatMap((base) => scope.find(base) ?? []).filter(isClass);
  return [...bases.flatMap(lineageOf), { body, scope }];
}

function readClass(text: string): ClassBody {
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

function slotsOf({ body, scope }: { body: ClassBody; scope: Scope }): Slot[] {
  return body.fields.flatMap(({ name, type, value }) => {
    if (!type || /ClassVar|KW_ONLY/.test(type) || value?.includes('init=False')) return [];
    const described = /^[\w.]{0,20}[fF]ield\((\.\.\.|\)|\s{0,40}\w+=)/.test(value ?? '');
    const hasDefault = value !== undefined && (!described || /default|factory/.test(value));
    const optional =
      hasDefault || type.includes('NotRequired[') || (body.partial && !type.includes('Required['));
    return [
      {
        name,
        kind: 'keyword-only' as const,
        optional,
        shape: constrained(readType(type, scope), value ?? ''),
      },
    ];
  });
}
