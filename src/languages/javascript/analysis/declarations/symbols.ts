// Makes symbols of functions and classes, and of those nested in them.

import { ts } from 'ts-morph';
import type { CodeSymbol } from '../../../../contracts/code-model.js';
import type { Lines } from '../../../../graph/lines.js';
import { findOnlyVariable, hasModifier, isFunctionValue } from '../../tree.js';
import { nameKey, unwrap } from '../expressions.js';
import { joinPlace, type NodeDraft, type OutlineBuilder, type QualifiedName } from './file-outline.js';
import { describeFunction, findDocs, readHead } from './signatures.js';

const { AbstractKeyword, StaticKeyword, PrivateKeyword, ProtectedKeyword, ExtendsKeyword } = ts.SyntaxKind;
// Each of the compiler's names is behind a getter, which is slow where every node meets it.
const { VariableDeclaration, FunctionDeclaration, ClassDeclaration, LastToken } = ts.SyntaxKind;
const { forEachChild } = ts;

type Details = Omit<NodeDraft, 'kind' | 'name' | 'ownName'>;

const nowhere = { start: 0, end: 0, line: 1, endLine: 1 };
export const noDetails: Details = {
  signature: '',
  parameters: [],
  async: false,
  generator: false,
  stub: false,
  docs: '',
  span: nowhere,
  body: nowhere,
  nodes: [],
};

/** `site` is the whole declaration: the function itself, or the statement or property that holds it. */
export function declareFunction(
  outline: OutlineBuilder,
  place: QualifiedName,
  node: ts.FunctionLikeDeclaration,
  site: ts.Node,
  role: CodeSymbol['role'] = accessorRole(node),
): void {
  const symbol = addFunction(outline, place, node, site);
  if (role) symbol.role = role;
  const owner = joinPlace(place.slice(0, -1));
  if (owner) outline.members.push({ symbol, owner, onPrototype: place.at(-2) === 'prototype' });
  if (!ts.isArrowFunction(node)) outline.receivers.set(node, owner || symbol.name);
}

export function declareClass(
  outline: OutlineBuilder,
  place: QualifiedName,
  node: ts.ClassLikeDeclaration,
  site: ts.Node,
  parent?: NodeDraft,
) {
  const base = node.heritageClauses?.find(({ token }) => token === ExtendsKeyword)?.types[0];
  const basePlace = base && outline.findPlace(base.expression)?.place;
  const bodyStart = node.members.pos - 1;
  const symbol: NodeDraft = {
    kind: 'class',
    ...nameSymbol(outline, place, node),
    ...(basePlace && { bases: [joinPlace(basePlace)] }),
    signature: readHead(site, bodyStart),
    parameters: [],
    async: false,
    generator: false,
    ...(outline.detail === 'all' ? findDocs([site], outline.lines) : { docs: '' }),
    span: outline.lines.span(site.getStart(), site.end),
    body: outline.lines.span(bodyStart, node.end),
    stub: node.members.length === 0,
    ...(hasModifier(node, AbstractKeyword) && { abstract: true }),
    nodes: [site],
    parent,
  };
  const inherited = basePlace && outline.symbols.findLast(({ name }) => name === joinPlace(basePlace));
  if (inherited) symbol.parameters = inherited.parameters;
  outline.symbols.push(symbol);
  outline.receivers.set(node, symbol.name);
  for (const member of node.members) declareMethod(outline, symbol, member);
}

function declareMethod(outline: OutlineBuilder, owner: NodeDraft, member: ts.ClassElement): void {
  const value = ts.isPropertyDeclaration(member) && member.initializer ? unwrap(member.initializer) : member;
  if (!ts.isFunctionLike(value) || !(value as ts.FunctionLikeDeclaration).body) return;
  const key = member.name ? nameKey(member.name) : 'constructor';
  const symbol = addFunction(outline, [owner.name, key], value as ts.FunctionLikeDeclaration, member, owner);
  const isStatic = hasModifier(member, StaticKeyword);
  symbol.kind = 'method';
  if (member.name) symbol.role = accessorRole(member) ?? (isStatic ? 'static' : 'instance');
  else {
    symbol.role = 'constructor';
    owner.parameters = symbol.parameters;
  }
  outline.receivers.set(value, owner.name);
  const isPrivate = hasModifier(member, PrivateKeyword) || hasModifier(member, ProtectedKeyword);
  if (isPrivate || (isStatic && symbol.role !== 'static')) outline.hidden.add(symbol.name);
}

function addFunction(
  outline: OutlineBuilder,
  place: QualifiedName,
  node: ts.FunctionLikeDeclaration,
  site: ts.Node,
  parent?: NodeDraft,
) {
  const symbol: NodeDraft = {
    kind: 'function',
    ...nameSymbol(outline, place, node),
    ...(outline.detail === 'all' ? readDetails(outline.lines, node, site) : noDetails),
    parent,
  };
  outline.symbols.push(symbol);
  const visit = (inner: ts.Node): void => {
    const { kind } = inner;
    const declares =
      kind === VariableDeclaration || kind === FunctionDeclaration || kind === ClassDeclaration;
    if (kind > LastToken && !(declares && declareNested(outline, symbol, inner as ts.NamedDeclaration)))
      forEachChild(inner, visit);
  };
  visit(node.body as ts.Node);
  return symbol;
}

function readDetails(lines: Lines, node: ts.FunctionLikeDeclaration, site: ts.Node): Details {
  const overloads = findOverloads(node);
  const body = node.body as ts.Node;
  return {
    signature: readHead(site, body.getStart()),
    ...describeFunction(node, site),
    ...findDocs([site, ...overloads], lines),
    span: lines.span((overloads[0] ?? site).getStart(), site.end),
    body: lines.span(body.getStart(), body.end),
    nodes: [...overloads, site],
  };
}

/** False if it declares no function or class. */
function declareNested(outline: OutlineBuilder, parent: NodeDraft, node: ts.NamedDeclaration): boolean {
  const value = ts.isVariableDeclaration(node) && node.initializer ? unwrap(node.initializer) : node;
  const callable =
    isFunctionValue(value) || ts.isClassLike(value) || (ts.isFunctionDeclaration(value) && value.body);
  if (!callable || !node.name || !ts.isIdentifier(node.name)) return false;
  const place = [parent.name, node.name.text];
  const binding = outline.scopes.find(node.name.text, node.parent);
  if (binding) binding.means = joinPlace(place);
  const site = findOnlyVariable(node.parent.parent) === node ? node.parent.parent : node;
  outline.hidden.add(joinPlace(place));
  if (ts.isClassLike(value)) declareClass(outline, place, value, site, parent);
  else addFunction(outline, place, value as ts.FunctionLikeDeclaration, site, parent);
  return true;
}

function nameSymbol(
  outline: OutlineBuilder,
  place: QualifiedName,
  node: ts.Node,
): Pick<CodeSymbol, 'name' | 'ownName'> {
  const name = joinPlace(place);
  // An expression's own name, by which it calls itself.
  for (const binding of outline.scopes.getBindings(node).values())
    if (binding.declaration === node) binding.means = name;
  return { name, ownName: place.at(-1)?.replace(/~\d+$/, '') ?? name };
}

function findOverloads(node: ts.FunctionLikeDeclaration): ts.Node[] {
  if (!ts.isFunctionDeclaration(node) && !ts.isClassLike(node.parent)) return [];
  const { statements, members } = node.parent as { statements?: ts.Node[]; members?: ts.Node[] };
  const siblings = statements ?? members ?? [];
  const isOverload = (other: typeof node | undefined) =>
    other?.kind === node.kind && !other.body && other.name?.getText() === node.name?.getText();
  const end = Math.max(0, siblings.indexOf(node));
  let start = end;
  while (isOverload(siblings[start - 1] as typeof node | undefined)) start--;
  return siblings.slice(start, end);
}

function accessorRole(node: ts.Node): CodeSymbol['role'] {
  if (ts.isGetAccessor(node)) return 'getter';
  return ts.isSetAccessor(node) ? 'setter' : undefined;
}

export function markClass(outline: OutlineBuilder, place: QualifiedName, base?: ts.Node): void {
  const basePlace = base && outline.findPlace(base)?.place;
  const known = outline.prototypes.get(joinPlace(place)) ?? [];
  outline.prototypes.set(joinPlace(place), basePlace ? [joinPlace(basePlace)] : known);
}

/** A function with methods on its prototype is a class, and the functions assigned to a class are its methods. */
export function attachMembers(outline: OutlineBuilder): void {
  const byName = new Map(outline.symbols.map((symbol) => [symbol.name, symbol]));
  for (const { owner, onPrototype } of outline.members) if (onPrototype) markClass(outline, [owner]);
  for (const [name, bases] of outline.prototypes) {
    const symbol = byName.get(name);
    if (symbol) Object.assign(symbol, { kind: 'class', stub: false }, bases.length > 0 && { bases });
  }
  for (const { symbol, owner, onPrototype } of outline.members) {
    const parent = byName.get(owner);
    const isMethod = parent?.kind === 'class' && symbol.kind !== 'class';
    if (onPrototype ? !isMethod : symbol.role) outline.hidden.add(symbol.name);
    const role = symbol.role ?? (onPrototype ? 'instance' : 'static');
    if (isMethod) Object.assign(symbol, { kind: 'method', parent, role });
  }
}
