// What assignments declare and export: `exports.total = …`, `Cart.prototype.add = …`, `Object.assign(…)`.
import { ts } from 'ts-morph';
import { isBinary, isFunctionValue, readString } from '../../tree.js';
import { findProperty, nameCallee, nameKey, readWrapperCall, unwrap } from '../expressions.js';
import { findRequire } from '../imports.js';
import { EXPORTS, type OutlineBuilder, type QualifiedName } from './file-outline.js';
import {
  declareHandlers,
  findStoreFunction,
  readComputed,
  unwrapFrameworkCall,
  wrappedHandler,
} from './frameworks.js';
import { declareClass, declareFunction, markClass } from './symbols.js';

const { EqualsToken, CommaToken, BarBarToken, AmpersandAmpersandToken } = ts.SyntaxKind;
/** What sets `_load`, `rawLoad` and `loadImpl` apart from `load`. */
const innerNameMarks = /^_+|^(raw|base|uncached)(?=[A-Z])|(_|Impl|Internal|Raw|Uncached)$/g;

/** Reads an expression that the module runs for its effect. `site` is the syntax that a declaration in it spans. */
export function readExpression(
  outline: OutlineBuilder,
  expression: ts.Node,
  site: ts.Node = expression,
): void {
  const node = unwrap(expression);
  if (isBinary(node, EqualsToken)) assign(outline, [], node, site);
  else if (isBinary(node, CommaToken, BarBarToken, AmpersandAmpersandToken)) {
    for (const side of [node.left, node.right]) readExpression(outline, unwrap(side));
  } else if (ts.isConditionalExpression(node)) {
    for (const side of [node.whenTrue, node.whenFalse]) readExpression(outline, unwrap(side));
  } else if (ts.isPrefixUnaryExpression(node)) readExpression(outline, node.operand, site);
  else if (ts.isVoidExpression(node)) readExpression(outline, node.expression, site);
  else if (readWrapperCall(node)) outline.readWrapper(outline, node, []);
  else {
    declareHandlers(outline, node, site);
    readObjectCall(outline, node, site);
  }
}

export function assign(
  outline: OutlineBuilder,
  places: QualifiedName[],
  expression: ts.Node,
  site: ts.Node,
): void {
  const targets = [...places];
  let isOwn = targets.length > 0;
  let value = assignedValue(expression);
  for (; isBinary(value, EqualsToken); value = assignedValue(value.right)) {
    const target = outline.findPlace(value.left);
    if (target) targets.push(target.place);
    isOwn ||= !!target?.declared;
  }
  const first =
    targets.find((place) => place.at(-1) === 'prototype') ?? targets.find((place) => place[0] !== EXPORTS);
  const main = first ?? targets[0];
  // Compilers announce each export with `exports.a = void 0`.
  if (!main || ts.isVoidExpression(value) || main.at(-1) === '__esModule') return;
  if (assignImport(outline, targets, value) || assignReference(outline, targets, value, site)) return;

  if (outline.component && readComputed(outline, main, value, site)) return;
  if (ts.isObjectLiteralExpression(value) && main.length === 1 && main[0] === EXPORTS) {
    assignProperties(outline, main, value);
    return;
  }
  const callable =
    isFunctionValue(value) || ts.isClassExpression(value)
      ? value
      : (unwrapFrameworkCall(value) ??
        wrappedHandler(main.at(-1), value) ??
        findStoreFunction(main.at(-1), value));
  const home = outline.findHome(main, callable?.name?.text);
  for (const target of targets) if (target !== main) outline.link(target, home);
  if (home.at(-1) === 'prototype') assignPrototype(outline, home, targets, value);
  else if (callable && ts.isClassExpression(callable)) declareClass(outline, home, callable, site);
  else if (callable) declareFunction(outline, home, callable, site);
  else {
    const made = ts.isNewExpression(value) ? outline.findPlace(value.expression) : undefined;
    if (isOwn && !isInsideDefinition(home, site)) outline.define('variable', home, site, made?.place);
    if (ts.isObjectLiteralExpression(value)) assignProperties(outline, home, value);
    else if (readWrapperCall(value)) outline.readWrapper(outline, value, [home]);
    else if (nameCallee(value) === 'Object.assign') readObjectCall(outline, value, site, home);
    else linkDecorated(outline, home, value, main[0] === EXPORTS && (main[1] ?? 'default') === 'default');
  }
}

/**
 * After `const load = memoize(_load)`, tests reach `_load` as `load`. The names must say that the two are one, unless a
 * class is wrapped to be the module's own value: `module.exports = callable(Cart)`.
 */
function linkDecorated(
  outline: OutlineBuilder,
  home: QualifiedName,
  value: ts.Node,
  isModuleValue: boolean,
): void {
  const source = findWrapped(outline, value);
  if (!source) return;
  const bare = (place: QualifiedName) => place.at(-1)?.replace(innerNameMarks, '').toLowerCase();
  const name = source.join('.');
  const isClass = outline.symbols.some((symbol) => symbol.name === name && symbol.kind === 'class');
  if (bare(source) === bare(home) || (isModuleValue && isClass)) outline.link(home, source);
}

/** The declaration in `wrap(name)`, `outer(inner(name))` or `new Proxy(name, …)`. */
function findWrapped(outline: OutlineBuilder, value: ts.Node): QualifiedName | undefined {
  const isProxy = ts.isNewExpression(value) && value.expression.getText() === 'Proxy';
  const [first] = ts.isCallExpression(value) || isProxy ? ((value as ts.NewExpression).arguments ?? []) : [];
  if (!first) return undefined;
  const inner = unwrap(first);
  if (!ts.isIdentifier(inner)) return findWrapped(outline, inner);
  const source = outline.findPlace(inner);
  return source?.declared ? source.place : undefined;
}

function assignProperties(
  outline: OutlineBuilder,
  owner: QualifiedName,
  object: ts.ObjectLiteralExpression,
): void {
  for (const property of object.properties) {
    if (ts.isSpreadAssignment(property)) {
      const spread = unwrap(property.expression);
      if (!assignImport(outline, [owner], spread)) assignReference(outline, [owner], spread, property);
      continue;
    }
    // A dot in a key would make it two names.
    const place = [...owner, nameKey(property.name).replaceAll('.', '·')];
    if (ts.isPropertyAssignment(property)) assign(outline, [place], property.initializer, property);
    else if (ts.isShorthandPropertyAssignment(property)) assign(outline, [place], property.name, property);
    else declareFunction(outline, outline.findHome(place), property, property);
  }
}

function assignedValue(expression: ts.Node): ts.Node {
  const node = unwrap(expression);
  const frozen = /^Object\.(freeze|seal)$/.test(nameCallee(node)) && (node as ts.CallExpression).arguments[0];
  return frozen ? assignedValue(frozen) : node;
}

/** Data in an object literal belongs to the variable that holds it; so does a wrapper's result. */
function isInsideDefinition(home: QualifiedName, site: ts.Node): boolean {
  return (
    ts.isReturnStatement(site) ||
    (ts.isObjectLiteralElement(site) && home.length > 1 && !home.includes('prototype'))
  );
}

function assignImport(outline: OutlineBuilder, targets: QualifiedName[], value: ts.Node): boolean {
  const required = findRequire(value);
  if (!required) return false;
  const exported = targets.filter((place) => place[0] === EXPORTS);
  const locals = exported.length > 0 ? exported.map((place) => place.slice(1)) : targets;
  const { call, name } = required;
  const bindings = locals.map((local) => {
    if (local.length === 0 && !name) return { name: '*', local: '*' };
    return { ...(name && { name }), local: local.join('.') };
  });
  outline.required.set(call, { bindings, reexport: exported.length > 0 });
  return true;
}

function assignReference(
  outline: OutlineBuilder,
  targets: QualifiedName[],
  value: ts.Node,
  site: ts.Node,
): boolean {
  const source = outline.findPlace(value);
  if (!source?.declared) return false;
  const isVariable = ts.isVariableStatement(site) || ts.isVariableDeclaration(site);
  const [first] = targets;
  if (isVariable && first && (source.place.at(-1) === 'prototype' || source.place.join() === EXPORTS)) {
    bindVariable(outline, first, source.place, value);
    return true;
  }
  for (const target of targets) outline.link(target, source.place);
  if (isVariable && first) outline.define('variable', first, site);
  return true;
}

function assignPrototype(
  outline: OutlineBuilder,
  home: QualifiedName,
  targets: QualifiedName[],
  value: ts.Node,
): void {
  const created =
    nameCallee(value) === 'Object.create' ? (value as ts.CallExpression).arguments[0] : undefined;
  const base = ts.isNewExpression(value) ? value.expression : created;
  markClass(outline, home, base);
  for (const target of targets) if (target.length === 1) bindVariable(outline, target, home, value);
  if (ts.isObjectLiteralExpression(value)) assignProperties(outline, home, value);
}

/** After `var proto = Cart.prototype`, what is assigned to `proto.add` is a method. */
function bindVariable(
  outline: OutlineBuilder,
  [variable = '']: QualifiedName,
  place: QualifiedName,
  at: ts.Node,
): void {
  const binding = outline.scopes.find(variable, at);
  if (binding) binding.means = place.join('.');
}

/** Calls that put members on an object: `Object`'s own, and the ones that TypeScript and Babel emit. */
export function readObjectCall(
  outline: OutlineBuilder,
  node: ts.Node,
  site: ts.Node,
  result?: QualifiedName,
): void {
  if (!ts.isCallExpression(node)) return;
  const callee = nameCallee(node);
  const [first, second, ...others] = node.arguments.map(unwrap);
  if (!first || !second) {
    if (callee === '__export' && first) assignImport(outline, [[EXPORTS]], first);
    else readBabelStar(outline, node);
    return;
  }
  if (callee.endsWith('__exportStar')) assignImport(outline, [[EXPORTS]], first);
  const owner = outline.findPlace(first)?.place ?? result;
  if (!owner) return;
  if (callee === 'Object.assign') {
    if (result && owner !== result) outline.link(result, owner);
    for (const source of [first, second, ...others]) {
      if (ts.isObjectLiteralExpression(source)) assignProperties(outline, owner, source);
      else assignImport(outline, [owner], source);
    }
  } else if (callee === 'Object.defineProperty' && ts.isStringLiteralLike(second)) {
    readDescriptor(outline, [...owner, second.text], others[0], site);
  } else if (callee === 'Object.defineProperties' && ts.isObjectLiteralExpression(second)) {
    for (const each of second.properties.filter(ts.isPropertyAssignment)) {
      readDescriptor(outline, [...owner, nameKey(each.name)], each.initializer, each);
    }
  } else if (callee === '_createClass') {
    markClass(outline, owner);
    readDescriptorList(outline, [...owner, 'prototype'], second);
    readDescriptorList(outline, owner, others[0]);
  } else if (/(^_?|\.)inherits$|__extends$|^Object\.setPrototypeOf$/.test(callee))
    markClass(outline, owner, second);
}

function readDescriptorList(outline: OutlineBuilder, owner: QualifiedName, list: ts.Node | undefined): void {
  for (const descriptor of list && ts.isArrayLiteralExpression(list) ? list.elements : []) {
    const key = readString(findProperty(descriptor, 'key'));
    if (key !== undefined) readDescriptor(outline, [...owner, key], descriptor, descriptor);
  }
}

function readDescriptor(
  outline: OutlineBuilder,
  place: QualifiedName,
  descriptor: ts.Node | undefined,
  site: ts.Node,
): void {
  const value = findProperty(descriptor, 'value');
  if (value) assign(outline, [place], value, site);
  for (const role of ['getter', 'setter'] as const) {
    const accessor = findProperty(descriptor, role.slice(0, 3));
    if (!accessor || !(isFunctionValue(accessor) || ts.isMethodDeclaration(accessor)) || !accessor.body)
      continue;
    if (place[0] !== EXPORTS) {
      const isAlone = role === 'getter' && !findProperty(descriptor, 'set');
      declareFunction(outline, place, accessor, isAlone ? site : accessor, role);
      continue;
    }
    const [statement] = ts.isBlock(accessor.body) ? accessor.body.statements : [];
    const result = statement && ts.isReturnStatement(statement) ? statement.expression : accessor.body;
    const source = result && outline.findPlace(result);
    if (source) outline.link(place, source.place);
  }
}

/** Babel writes `export *` as `Object.keys(_module).forEach(key => { … exports … })`. */
function readBabelStar(
  outline: OutlineBuilder,
  { expression, arguments: [callback] }: ts.CallExpression,
): void {
  if (!ts.isPropertyAccessExpression(expression) || nameCallee(expression.expression) !== 'Object.keys')
    return;
  const [module] = (expression.expression as ts.CallExpression).arguments;
  const source = module && outline.findPlace(module);
  if (source && callback?.getText().includes('__esModule')) outline.link([EXPORTS], source.place);
}
