// Reads a TypeScript or JSDoc type as a shape.
import { ts } from 'ts-morph';
import type { DeclaredType, Shape, Slot, TypeScope, Value } from '../../../contracts/values.js';
import * as shapes from '../../common/values/shapes.js';
import { parseSource } from '../syntax.js';
import { readFrameworkType, readInferredType } from './framework-types.js';
import { keyShape, libraryTypes } from './library.js';
import { readLiteral, walkTree } from './literals.js';
import { writeMember } from './write.js';

interface TypeContext {
  scope: TypeScope;
  typeArguments: Map<string, Shape>;
}

/** `{ [K in keyof T]: T[K] }` */
const copyingType = /^\{\s*\[(\w+) in keyof (\w+)\]: \2\[\1\];?\s*\}$/;

export function readType(text: string, scope: TypeScope): Shape {
  const [alias] = parseSource('type.ts', `type T = ${translateJsDoc(text)}`).statements;
  if (!alias || !ts.isTypeAliasDeclaration(alias)) return shapes.unknown;
  const context = { scope, typeArguments: new Map<string, Shape>() };
  for (const signature of scope.signatures) bindTypeParameters(readTypeParameters(signature), [], context);
  return readTypeNode(alias.type, context);
}

/** JSDoc writes `...number` for the remaining arguments, `number=` for an optional one, and `Array.<T>`. */
function translateJsDoc(text: string): string {
  return text
    .trim()
    .replace(/^\.\.\.(.+)/, '($1)[]')
    .replace(/=$/, '')
    .replaceAll('.<', '<');
}

function readTypeParameters(signature: string): readonly ts.TypeParameterDeclaration[] {
  const start = signature.search(/[<(]/);
  if (signature[start] !== '<') return [];
  const [declaration] = parseSource('type.ts', `function f${signature.slice(start)}`).statements;
  return declaration && ts.isFunctionDeclaration(declaration) ? (declaration.typeParameters ?? []) : [];
}

function bindTypeParameters(
  parameters: readonly ts.TypeParameterDeclaration[],
  given: Shape[],
  context: TypeContext,
): void {
  for (const [position, { name, constraint, default: fallback }] of parameters.entries()) {
    // Its constraint may mention it.
    context.typeArguments.set(name.text, shapes.unknown);
    context.typeArguments.set(name.text, given[position] ?? readTypeNode(constraint ?? fallback, context));
  }
}

function readTypeNode(node: ts.TypeNode | undefined, context: TypeContext): Shape {
  const read = (inner?: ts.TypeNode) => readTypeNode(inner, context);
  if (!node || ts.isJSDocAllType(node) || ts.isJSDocUnknownType(node)) return shapes.unknown;
  if (ts.isParenthesizedTypeNode(node) || ts.isJSDocNonNullableType(node)) return read(node.type);
  if (ts.isNamedTupleMember(node) || ts.isOptionalTypeNode(node)) return read(node.type);
  if (ts.isJSDocNullableType(node)) return shapes.union([read(node.type), shapes.nothing]);
  if (ts.isUnionTypeNode(node)) return shapes.union(node.types.map(read));
  if (ts.isIntersectionTypeNode(node)) return intersect(node.types.map(read), node.getText());
  if (ts.isArrayTypeNode(node)) return shapes.list(read(node.elementType));
  if (ts.isTupleTypeNode(node)) {
    const fixed = node.elements.filter((item) => !ts.isRestTypeNode(item));
    return shapes.tuple(fixed.map(read), 'list');
  }
  if (ts.isTypeLiteralNode(node)) return readMembers(node.members, context);
  if (ts.isFunctionTypeNode(node) || ts.isJSDocFunctionType(node)) return readFunctionType(node, context);
  if (ts.isTypeOperatorNode(node)) {
    return node.operator === ts.SyntaxKind.KeyOfKeyword ? keyShape(read(node.type)) : read(node.type);
  }
  if (ts.isLiteralTypeNode(node)) return constantShape(readLiteral(node.literal), node.getText());
  if (ts.isTypeQueryNode(node)) return readNamedType(node.exprName.getText(), [], context);
  if (ts.isIndexedAccessTypeNode(node)) return indexedShape(read(node.objectType), node.indexType.getText());
  const copied = ts.isMappedTypeNode(node) && copyingType.exec(node.getText())?.[2];
  if (copied) return readNamedType(copied, [], context);
  const inferred = ts.isTypeReferenceNode(node) && readInferredType(node, context.scope);
  if (inferred) return inferred;
  if (ts.isTypeReferenceNode(node) || ts.isExpressionWithTypeArguments(node)) {
    const name = ts.isTypeReferenceNode(node) ? node.typeName : node.expression;
    return readNamedType(name.getText(), node.typeArguments?.map(read) ?? [], context);
  }
  return libraryTypes.get(node.getText())?.([]) ?? shapes.opaque(node.getText());
}

function readNamedType(name: string, given: Shape[], context: TypeContext): Shape {
  const bound = context.typeArguments.get(name);
  if (bound) return bound;
  const declared = context.scope.find(name);
  if (declared) return readDeclaration(declared, given);
  const known = readEnumMember(name, context) ?? readFrameworkType(name, given, context.scope);
  if (known) return known;
  // A doc comment's `@template T` is in no signature.
  return libraryTypes.get(name)?.(given) ?? (/^[A-Z]$/.test(name) ? shapes.unknown : shapes.opaque(name));
}

/** `Kind.Circle`, as the options of a discriminated union have it. */
function readEnumMember(name: string, { scope }: TypeContext): Shape | undefined {
  const dot = name.lastIndexOf('.');
  const declared = dot > 0 ? scope.find(name.slice(0, dot)) : undefined;
  if (declared?.node.kind !== 'enum') return undefined;
  const member = shapes.findEnumMember(readDeclaration(declared, []), name.slice(dot + 1));
  return member && shapes.choice([member]);
}

function readDeclaration(declared: DeclaredType, given: Shape[]): Shape {
  const { kind, name } = declared.node;
  const context = { scope: declared.scope, typeArguments: new Map<string, Shape>() };
  if (kind === 'class') return readDataClass(declared, context) ?? declared.instances();
  if (kind === 'function') return declared.instances();
  const lacksKeyword = kind === 'variable' && declared.text.startsWith(name);
  const code = lacksKeyword ? `const ${declared.text}` : declared.text;
  for (const node of walkTree(parseSource(declared.node.file.endsWith('x') ? 'type.tsx' : 'type.ts', code))) {
    if (ts.isEnumDeclaration(node)) return readEnum(node, declared);
    if (ts.isVariableDeclaration(node)) return readVariable(node, name);
    if (!ts.isTypeAliasDeclaration(node) && !ts.isInterfaceDeclaration(node)) continue;
    bindTypeParameters(node.typeParameters ?? [], given, context);
    if (ts.isTypeAliasDeclaration(node)) return readTypeNode(node.type, context);
    const bases = node.heritageClauses?.flatMap((clause) => clause.types) ?? [];
    const inherited = bases.map((base) => readTypeNode(base, context));
    return intersect([...inherited, readMembers(node.members, context)], name);
  }
  return shapes.opaque(name);
}

/** A class that only declares public fields, such as a DTO, is a type: callers pass an object that has them. */
function readDataClass({ node, text }: DeclaredType, context: TypeContext): Shape | undefined {
  const [declaration] = parseSource(node.file, text).statements;
  if (!declaration || !ts.isClassDeclaration(declaration)) return undefined;
  const { members, heritageClauses = [], typeParameters = [] } = declaration;
  const fields = members.filter(isPublicField);
  const base = heritageClauses.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0];
  if (fields.length < members.length || (!base && fields.every(({ initializer }) => initializer)))
    return undefined;
  bindTypeParameters(typeParameters, [], context);
  const slots = fields.map(({ name, type, initializer, questionToken }) => {
    const shape = type
      ? readTypeNode(type, context)
      : constantShape(initializer && readLiteral(initializer), '');
    return shapes.field(name.getText(), shape, questionToken !== undefined);
  });
  const whole = intersect([...(base ? [readBaseClass(base, context)] : []), shapes.record(slots)], node.name);
  return whole.kind === 'record' ? whole : undefined;
}

function isPublicField(member: ts.ClassElement): member is ts.PropertyDeclaration {
  if (!ts.isPropertyDeclaration(member) || !ts.isIdentifier(member.name)) return false;
  const isHidden =
    ts.getCombinedModifierFlags(member) &
    (ts.ModifierFlags.NonPublicAccessibilityModifier | ts.ModifierFlags.Static);
  return !isHidden && !(member.initializer && ts.isFunctionLike(member.initializer));
}

/** Nest writes `Partial<Base>` as `PartialType(Base)`. */
function readBaseClass(base: ts.ExpressionWithTypeArguments, context: TypeContext): Shape {
  const partial = /^PartialType\((\w+)\)$/.exec(base.getText())?.[1];
  if (!partial) return readTypeNode(base, context);
  return readNamedType('Partial', [readNamedType(partial, [], context)], context);
}

function readEnum(node: ts.EnumDeclaration, declared: DeclaredType): Shape {
  const reached = declared.reach();
  if (!reached) return shapes.opaque(node.name.text);
  const labels = node.members.map(({ name }) =>
    ts.isComputedPropertyName(name) ? name.getText() : name.text,
  );
  return shapes.enumeration(reached, labels, writeMember);
}

function readMembers(members: readonly ts.TypeElement[], context: TypeContext): Shape {
  const read = (type?: ts.TypeNode) => readTypeNode(type, context);
  const slots: Slot[] = [];
  for (const member of members) {
    if (ts.isCallSignatureDeclaration(member)) return readFunctionType(member, context);
    if (ts.isIndexSignatureDeclaration(member) && members.length === 1)
      return shapes.map(read(member.parameters[0]?.type), read(member.type));
    if (!ts.isPropertySignature(member) && !ts.isMethodSignature(member)) continue;
    if (ts.isComputedPropertyName(member.name)) continue;
    const shape = ts.isMethodSignature(member) ? readFunctionType(member, context) : read(member.type);
    slots.push(shapes.field(member.name.text, shape, member.questionToken !== undefined));
  }
  return { kind: 'record', slots };
}

function readFunctionType(node: ts.SignatureDeclarationBase, context: TypeContext): Shape {
  const { type } = node;
  const async = type !== undefined && ts.isTypeReferenceNode(type) && type.typeName.getText() === 'Promise';
  return {
    kind: 'function',
    parameters: node.parameters.map((parameter) => readTypeNode(parameter.type, context)),
    returns: readTypeNode(async ? type.typeArguments?.[0] : type, context),
    async,
  };
}

function intersect(parts: Shape[], name: string): Shape {
  if (parts.length === 1 && parts[0]) return parts[0];
  const at = parts.findIndex(({ kind }) => kind === 'union');
  const either = parts[at];
  if (either)
    return shapes.union(shapes.listOptions(either).map((option) => intersect(parts.with(at, option), name)));
  if (!parts.every((part) => part.kind === 'record')) return shapes.opaque(name);
  return shapes.record(shapes.inheritFields(parts.flatMap((part) => part.slots)));
}

/** `T[number]`, `T['name']` or `T[keyof T]` */
function indexedShape(shape: Shape, key: string): Shape {
  if (shape.kind === 'list') return shape.item;
  if (shape.kind === 'tuple') return shapes.union(shape.items);
  if (shape.kind === 'unknown') return shape;
  if (shape.kind !== 'record') return shapes.opaque(key);
  const slots = shape.slots.filter(({ name }) => key.startsWith('keyof') || name === key.slice(1, -1));
  return shapes.union(slots.map((slot) => slot.shape));
}

/** Of a table of things that are no plain values, such as icons, the keys are still known. */
function readVariable({ initializer }: ts.VariableDeclaration, name: string): Shape {
  const value = initializer && readLiteral(initializer);
  if (value || !initializer || !ts.isObjectLiteralExpression(initializer)) return constantShape(value, name);
  const keys = initializer.properties.flatMap(({ name: key }) =>
    key && !ts.isComputedPropertyName(key) ? [key.text] : [],
  );
  return shapes.record(keys.map((key) => shapes.field(key, shapes.opaque(name))));
}

/** The type of a constant, as `as const` gives it. */
function constantShape(value: Value | undefined, name: string): Shape {
  if (!value) return shapes.opaque(name);
  const read = (item: Value) => constantShape(item, name);
  if (value.kind === 'list') return shapes.tuple(value.items.map(read), 'list');
  if (value.kind !== 'map') return shapes.choice([value]);
  const slots: Slot[] = [];
  for (const [key, item] of value.entries)
    if (key.kind === 'string') slots.push(shapes.field(key.value, read(item)));
  return shapes.record(slots);
}
