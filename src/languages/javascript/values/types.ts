import { ts } from 'ts-morph';
import type { Declared, Scope, Shape, Slot, Value } from '../../../contracts/values.js';
import {
  choice,
  listOf,
  mapOf,
  membersCalled,
  nothing,
  opaque,
  unionOf,
  unknown,
} from '../../common/values/shapes.js';
import { parseSource } from '../syntax.js';
import { field, keysOf, libraryTypes } from './library-types.js';
import { descendants, literalOf } from './literals.js';
import { memberOf } from './write.js';

interface Context {
  scope: Scope;
  typeArguments: Map<string, Shape>;
}

export function readType(text: string, scope: Scope): Shape {
  const [alias] = parseSource('type.ts', `type T = ${fromDocComment(text)}`).statements;
  if (!alias || !ts.isTypeAliasDeclaration(alias)) return unknown;
  const context = { scope, typeArguments: new Map<string, Shape>() };
  for (const signature of scope.signatures) bind(typeParametersOf(signature), [], context);
  return shapeOf(alias.type, context);
}

function fromDocComment(text: string): string {
  return text
    .trim()
    .replace(/^\.\.\.(.+)/, '($1)[]')
    .replace(/=$/, '')
    .replaceAll('.<', '<');
}

function typeParametersOf(signature: string): readonly ts.TypeParameterDeclaration[] {
  const start = signature.search(/[<(]/);
  if (signature[start] !== '<') return [];
  const [declaration] = parseSource('type.ts', `function f${signature.slice(start)}`).statements;
  return declaration && ts.isFunctionDeclaration(declaration) ? (declaration.typeParameters ?? []) : [];
}

function bind(parameters: readonly ts.TypeParameterDeclaration[], given: Shape[], context: Context): void {
  for (const [position, { name, constraint, default: fallback }] of parameters.entries()) {
    context.typeArguments.set(name.text, unknown);
    context.typeArguments.set(name.text, given[position] ?? shapeOf(constraint ?? fallback, context));
  }
}

function shapeOf(node: ts.TypeNode | undefined, context: Context): Shape {
  const read = (inner?: ts.TypeNode) => shapeOf(inner, context);
  if (!node || ts.isJSDocAllType(node) || ts.isJSDocUnknownType(node)) return unknown;
  if (ts.isParenthesizedTypeNode(node) || ts.isJSDocNonNullableType(node)) return read(node.type);
  if (ts.isNamedTupleMember(node) || ts.isOptionalTypeNode(node)) return read(node.type);
  if (ts.isJSDocNullableType(node)) return unionOf([read(node.type), nothing]);
  if (ts.isUnionTypeNode(node)) return unionOf(node.types.map(read));
  if (ts.isIntersectionTypeNode(node)) return intersect(node.types.map(read), node.getText());
  if (ts.isArrayTypeNode(node)) return listOf(read(node.elementType));
  if (ts.isTupleTypeNode(node)) {
    return {
      kind: 'tuple',
      form: 'list',
      items: node.elements.filter((item) => !ts.isRestTypeNode(item)).map(read),
    };
  }
  if (ts.isTypeLiteralNode(node)) return recordOf(node.members, context);
  if (ts.isFunctionTypeNode(node) || ts.isJSDocFunctionType(node)) return functionOf(node, context);
  if (ts.isTypeOperatorNode(node)) {
    return node.operator === ts.SyntaxKind.KeyOfKeyword ? keysOf(read(node.type)) : read(node.type);
  }
  if (ts.isLiteralTypeNode(node)) return exactly(literalOf(node.literal), node.getText());
  if (ts.isTypeQueryNode(node)) return named(node.exprName.getText(), [], context);
  if (ts.isIndexedAccessTypeNode(node)) return indexed(read(node.objectType), node.indexType.getText());
  if (ts.isTypeReferenceNode(node) || ts.isExpressionWithTypeArguments(node)) {
    const name = ts.isTypeReferenceNode(node) ? node.typeName : node.expression;
    return named(name.getText(), node.typeArguments?.map(read) ?? [], context);
  }
  return libraryTypes.get(node.getText())?.([]) ?? opaque(node.getText());
}

function named(name: string, given: Shape[], context: Context): Shape {
  const bound = context.typeArguments.get(name);
  if (bound) return bound;
  const declared = context.scope.find(name);
  if (declared) return declaredShape(declared, given);
  const member = enumMember(name, context);
  if (member) return member;
  // A doc comment's `@template T` is in no signature.
  return libraryTypes.get(name)?.(given) ?? (/^[A-Z]$/.test(name) ? unknown : opaque(name));
}

/** `Kind.Circle`, as the options of a discriminated union have it. */
function enumMember(name: string, { scope }: Context): Shape | undefined {
  const dot = name.lastIndexOf('.');
  const declared = dot > 0 ? scope.find(name.slice(0, dot)) : undefined;
  const all = declared?.node.kind === 'enum' ? declaredShape(declared, []) : undefined;
  const values = membersCalled(name.slice(dot + 1), all);
  return values.length > 0 ? choice(values) : undefined;
}

function declaredShape(declared: Declared, given: Shape[]): Shape {
  const { kind, name } = declared.node;
  if (kind === 'class' || kind === 'function') return declared.instances();
  const context = { scope: declared.scope, typeArguments: new Map<string, Shape>() };
  const bare = kind === 'variable' && declared.text.startsWith(name);
  for (const node of descendants(parseSource('type.ts', `${bare ? 'const ' : ''}${declared.text}`))) {
    if (ts.isEnumDeclaration(node)) return enumOf(node, declared);
    if (ts.isVariableDeclaration(node)) return exactly(node.initializer && literalOf(node.initializer), name);
    if (!ts.isTypeAliasDeclaration(node) && !ts.isInterfaceDeclaration(node)) continue;
    bind(node.typeParameters ?? [], given, context);
    if (ts.isTypeAliasDeclaration(node)) return shapeOf(node.type, context);
    const bases = node.heritageClauses?.flatMap((clause) => clause.types) ?? [];
    return intersect([...bases.map((base) => shapeOf(base, context)), recordOf(node.members, context)], name);
  }
  return opaque(name);
}

function enumOf(node: ts.EnumDeclaration, declared: Declared): Shape {
  const reached = declared.reach();
  if (!reached) return opaque(node.name.text);
  const labels = node.members.map(({ name }) =>
    ts.isComputedPropertyName(name) ? name.getText() : name.text,
  );
  const { reference, imports } = reached;
  return choice(
    labels.map((label) => ({ kind: 'source', text: memberOf(reference, label), imports, label })),
  );
}

function recordOf(members: readonly ts.TypeElement[], context: Context): Shape {
  const slots: Slot[] = [];
  for (const member of members) {
    if (ts.isCallSignatureDeclaration(member)) return functionOf(member, context);
    if (ts.isIndexSignatureDeclaration(member) && members.length === 1) {
      return mapOf(shapeOf(member.parameters[0]?.type, context), shapeOf(member.type, context));
    }
    if (!ts.isPropertySignature(member) && !ts.isMethodSignature(member)) continue;
    if (ts.isComputedPropertyName(member.name)) continue;
    const shape = ts.isMethodSignature(member) ? functionOf(member, context) : shapeOf(member.type, context);
    slots.push(field(member.name.text, shape, member.questionToken !== undefined));
  }
  return { kind: 'record', slots };
}

function functionOf(node: ts.SignatureDeclarationBase, context: Context): Shape {
  const { type } = node;
  const async = type !== undefined && ts.isTypeReferenceNode(type) && type.typeName.getText() === 'Promise';
  return {
    kind: 'function',
    parameters: node.parameters.map((parameter) => shapeOf(parameter.type, context)),
    returns: shapeOf(async ? type.typeArguments?.[0] : type, context),
    async,
  };
}

function intersect(parts: Shape[], name: string): Shape {
  if (parts.length === 1 && parts[0]) return parts[0];
  if (!parts.every((part) => part.kind === 'record')) return opaque(name);
  const slots = new Map(parts.flatMap((part) => part.slots).map((slot) => [slot.name, slot]));
  return { kind: 'record', slots: [...slots.values()] };
}

function indexed(shape: Shape, key: string): Shape {
  if (shape.kind === 'list') return shape.item;
  if (shape.kind === 'tuple') return unionOf(shape.items);
  if (shape.kind !== 'record') return shape.kind === 'unknown' ? shape : opaque(key);
  const slots = key.startsWith('keyof')
    ? shape.slots
    : shape.slots.filter(({ name }) => name === key.slice(1, -1));
  return unionOf(slots.map((slot) => slot.shape));
}

/** The type of a constant, as `as const` gives it. */
function exactly(value: Value | undefined, name: string): Shape {
  if (value?.kind === 'list')
    return { kind: 'tuple', form: 'list', items: value.items.map((item) => exactly(item, name)) };
  if (value?.kind !== 'map') return value ? choice([value]) : opaque(name);
  const slots = value.entries.flatMap(([key, item]) =>
    key.kind === 'string' ? [field(key.value, exactly(item, name))] : [],
  );
  return { kind: 'record', slots };
}
