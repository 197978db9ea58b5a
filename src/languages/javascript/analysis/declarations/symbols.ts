import { ts } from 'ts-morph';
import type { CodeSymbol } from '../../../../contracts/code-model.js';
import { docsOf } from '../docs.js';
import { hasModifier, isFunctionValue, keyOf, unwrap } from '../expressions.js';
import { type Draft, type Found, nameAt, type Place } from './found.js';
import { describeFunction, headOf } from './signatures.js';

const { AbstractKeyword, StaticKeyword, PrivateKeyword, ProtectedKeyword, ExtendsKeyword } = ts.SyntaxKind;
// Each of the compiler's names is behind a getter, which is slow where every node meets it.
const { VariableDeclaration, FunctionDeclaration, ClassDeclaration, LastToken } = ts.SyntaxKind;
const { forEachChild } = ts;

type Details = Omit<Draft, 'kind' | 'name' | 'ownName'>;

const nowhere = { start: 0, end: 0, line: 1, endLine: 1 };
const noDetails: Details = {
  ...{ signature: '', parameters: [], async: false, generator: false, stub: false, docs: '' },
  ...{ span: nowhere, body: nowhere, nodes: [] },
};

/** `site` is the whole declaration: the function itself, or the statement or property that holds it. */
export function declareFunction(
  found: Found,
  place: Place,
  node: ts.FunctionLikeDeclaration,
  site: ts.Node,
  role: CodeSymbol['role'] = accessorRole(node),
): void {
  const symbol = addFunction(found, place, node, site);
  if (role) symbol.role = role;
  const owner = nameAt(place.slice(0, -1));
  if (owner) found.members.push({ symbol, owner, onPrototype: place.at(-2) === 'prototype' });
  if (!ts.isArrowFunction(node)) found.receivers.set(node, owner || symbol.name);
}

export function declareClass(
  found: Found,
  place: Place,
  node: ts.ClassLikeDeclaration,
  site: ts.Node,
  parent?: Draft,
) {
  const base = node.heritageClauses?.find(({ token }) => token === ExtendsKeyword)?.types[0];
  const basePlace = base && found.placeOf(base.expression)?.place;
  const bodyStart = node.members.pos - 1;
  const symbol: Draft = {
    kind: 'class',
    ...namesAt(found, place, node),
    ...(basePlace && { bases: [nameAt(basePlace)] }),
    signature: headOf(site, bodyStart),
    parameters: [],
    async: false,
    generator: false,
    ...(found.detail === 'all' ? docsOf([site], found.lines) : { docs: '' }),
    span: found.lines.span(site.getStart(), site.end),
    body: found.lines.span(bodyStart, node.end),
    stub: node.members.length === 0,
    ...(hasModifier(node, AbstractKeyword) && { abstract: true }),
    nodes: [site],
    parent,
  };
  const inherited = basePlace && found.symbols.findLast(({ name }) => name === nameAt(basePlace));
  if (inherited) symbol.parameters = inherited.parameters;
  found.symbols.push(symbol);
  found.receivers.set(node, symbol.name);
  for (const member of node.members) declareMethod(found, symbol, member);
}

function declareMethod(found: Found, owner: Draft, member: ts.ClassElement): void {
  const value = ts.isPropertyDeclaration(member) && member.initializer ? unwrap(member.initializer) : member;
  if (!ts.isFunctionLike(value) || !(value as ts.FunctionLikeDeclaration).body) return;
  const key = member.name ? keyOf(member.name) : 'constructor';
  const symbol = addFunction(found, [owner.name, key], value as ts.FunctionLikeDeclaration, member, owner);
  const isStatic = hasModifier(member, StaticKeyword);
  symbol.kind = 'method';
  symbol.role = member.name ? (accessorRole(member) ?? (isStatic ? 'static' : 'instance')) : 'constructor';
  if (!member.name) owner.parameters = symbol.parameters;
  found.receivers.set(value, owner.name);
  const isPrivate = hasModifier(member, PrivateKeyword) || hasModifier(member, ProtectedKeyword);
  if (isPrivate || (isStatic && symbol.role !== 'static')) found.hidden.add(symbol.name);
}

function addFunction(
  found: Found,
  place: Place,
  node: ts.FunctionLikeDeclaration,
  site: ts.Node,
  parent?: Draft,
) {
  const symbol: Draft = {
    kind: 'function',
    ...namesAt(found, place, node),
    ...(found.detail === 'all' ? detailsOf(found, node, site) : noDetails),
    parent,
  };
  found.symbols.push(symbol);
  const visit = (inner: ts.Node): void => {
    const { kind } = inner;
    const declares =
      kind === VariableDeclaration || kind === FunctionDeclaration || kind === ClassDeclaration;
    if (kind > LastToken && !(declares && declareNested(found, symbol, inner as ts.NamedDeclaration)))
      forEachChild(inner, visit);
  };
  visit(node.body as ts.Node);
  return symbol;
}

function detailsOf({ lines }: Found, node: ts.FunctionLikeDeclaration, site: ts.Node): Details {
  const overloads = overloadsOf(node);
  const body = node.body as ts.Node;
  return {
    signature: headOf(site, body.getStart()),
    ...describeFunction(node, site),
    ...docsOf([site, ...overloads], lines),
    span: lines.span((overloads[0] ?? site).getStart(), site.end),
    body: lines.span(body.getStart(), body.end),
    nodes: [...overloads, site],
  };
}

/** False if it declares no function or class. */
function declareNested(found: Found, parent: Draft, node: ts.NamedDeclaration): boolean {
  const value = ts.isVariableDeclaration(node) && node.initializer ? unwrap(node.initializer) : node;
  const callable =
    isFunctionValue(value) || ts.isClassLike(value) || (ts.isFunctionDeclaration(value) && value.body);
  if (!callable || !node.name || !ts.isIdentifier(node.name)) return false;
  const place = [parent.name, node.name.text];
  const binding = found.scopes.find(node.name.text, node.parent);
  if (binding) binding.means = nameAt(place);
  const alone = ts.isVariableDeclarationList(node.parent) && node.parent.declarations.length === 1;
  const site = alone && ts.isVariableStatement(node.parent.parent) ? node.parent.parent : node;
  found.hidden.add(nameAt(place));
  if (ts.isClassLike(value)) declareClass(found, place, value, site, parent);
  else addFunction(found, place, value as ts.FunctionLikeDeclaration, site, parent);
  return true;
}

function namesAt(found: Found, place: Place, node: ts.Node): Pick<CodeSymbol, 'name' | 'ownName'> {
  const name = nameAt(place);
  // An expression's own name, by which it calls itself.
  for (const binding of found.scopes.of(node).values())
    if (binding.declaration === node) binding.means = name;
  return { name, ownName: place.at(-1)?.replace(/~\d+$/, '') ?? name };
}

function overloadsOf(node: ts.FunctionLikeDeclaration): ts.Node[] {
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

export function markClass(found: Found, place: Place, base?: ts.Node): void {
  const basePlace = base && found.placeOf(base)?.place;
  const known = found.prototypes.get(nameAt(place)) ?? [];
  found.prototypes.set(nameAt(place), basePlace ? [nameAt(basePlace)] : known);
}

/** A function with methods on its prototype is a class, and the functions assigned to a class are its methods. */
export function attachMembers(found: Found): void {
  const byName = new Map(found.symbols.map((symbol) => [symbol.name, symbol]));
  for (const { owner, onPrototype } of found.members) if (onPrototype) markClass(found, [owner]);
  for (const [name, bases] of found.prototypes) {
    const symbol = byName.get(name);
    if (symbol) Object.assign(symbol, { kind: 'class', stub: false }, bases.length > 0 && { bases });
  }
  for (const { symbol, owner, onPrototype } of found.members) {
    const parent = byName.get(owner);
    const isMethod = parent?.kind === 'class' && symbol.kind !== 'class';
    if (onPrototype ? !isMethod : symbol.role) found.hidden.add(symbol.name);
    if (isMethod)
      Object.assign(symbol, {
        kind: 'method',
        parent,
        role: symbol.role ?? (onPrototype ? 'instance' : 'static'),
      });
  }
}
