// Reads a file's declarations, statement by statement. The body of a function that is called at once counts as top-level:
// that is how UMD modules, and compiled classes and namespaces, are written.
import { ts } from 'ts-morph';
import type { Lines } from '../../../../graph/lines.js';
import type { FunctionValue } from '../../tree.js';
import { hasModifier, isBinary, isFunctionValue } from '../../tree.js';
import { readWrapperCall, unwrap } from '../expressions.js';
import { findRequire } from '../imports.js';
import { listBoundNames } from '../scopes.js';
import { assign, readExpression, readObjectCall } from './assignments.js';
import { EXPORTS, OutlineBuilder, type QualifiedName } from './file-outline.js';
import { readOptions } from './frameworks.js';
import { attachMembers, declareClass, declareFunction } from './symbols.js';

export function readTopLevel(
  source: ts.SourceFile,
  lines: Lines,
  detail: OutlineBuilder['detail'],
  component?: string,
): OutlineBuilder {
  const outline = new OutlineBuilder(lines, detail, readWrapper, component);
  outline.open(source);
  for (const statement of source.statements) readStatement(outline, statement);
  attachMembers(outline);
  return outline;
}

/** `results` is where the value of a `return` goes, inside a wrapper. */
function readStatement(outline: OutlineBuilder, node: ts.Node, results: QualifiedName[] = []): void {
  if (ts.isImportDeclaration(node)) outline.importStatements.push(node);
  else if (ts.isImportEqualsDeclaration(node)) readImportEquals(outline, node);
  else if (ts.isExportDeclaration(node)) readExportList(outline, node);
  else if (ts.isExportAssignment(node)) {
    if (outline.component && readOptions(outline, outline.component, node.expression)) return;
    assign(outline, [node.isExportEquals ? [EXPORTS] : [EXPORTS, 'default']], node.expression, node);
  } else if (ts.isVariableStatement(node)) readVariables(outline, node);
  else if (ts.isExpressionStatement(node)) readExpression(outline, node.expression, node);
  else if (ts.isReturnStatement(node)) {
    if (node.expression && results.length > 0) assign(outline, results, node.expression, node);
  } else if (ts.isModuleDeclaration(node)) readNamespace(outline, node);
  else if (ts.isBlock(node) || ts.isIfStatement(node) || ts.isTryStatement(node) || ts.isCatchClause(node)) {
    if (ts.isBlock(node)) outline.open(node);
    ts.forEachChild(node, (child) => readStatement(outline, child, results));
  } else readDeclaration(outline, node);
}

function readDeclaration(outline: OutlineBuilder, node: ts.Node): void {
  if (ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node)) {
    const place = node.name ? declare(outline, node.name, node) : outline.findHome([EXPORTS, 'default']);
    if (ts.isClassDeclaration(node)) declareClass(outline, place, node, node);
    else if (node.body) declareFunction(outline, place, node, node);
  } else if (
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isEnumDeclaration(node)
  ) {
    outline.define(ts.isEnumDeclaration(node) ? 'enum' : 'type', declare(outline, node.name, node), node);
  }
}

function readVariables(outline: OutlineBuilder, statement: ts.VariableStatement): void {
  const { declarations } = statement.declarationList;
  for (const declaration of declarations) {
    const { name, initializer } = declaration;
    const site = declarations.length === 1 ? statement : declaration;
    const places = listBoundNames(name).map((each) => declare(outline, each, statement));
    if (initializer && findRequire(initializer)) outline.importStatements.push(site);
    else if (initializer && ts.isIdentifier(name)) assign(outline, places, initializer, site);
    else {
      for (const place of places) outline.define('variable', place, site);
      linkDestructured(outline, declaration);
    }
  }
}

function linkDestructured(outline: OutlineBuilder, { name, initializer }: ts.VariableDeclaration): void {
  const source = initializer && outline.findPlace(initializer);
  if (!source?.declared || !ts.isObjectBindingPattern(name)) return;
  for (const element of name.elements) {
    const key = element.propertyName ?? element.name;
    const local = outline.findPlace(element.name);
    if (local && ts.isIdentifier(key) && !element.dotDotDotToken)
      outline.link(local.place, [...source.place, key.text]);
  }
}

function readNamespace(outline: OutlineBuilder, node: ts.ModuleDeclaration, outer?: QualifiedName): void {
  if (!ts.isIdentifier(node.name) || !node.body) return;
  const place = outer ? [...outer, node.name.text] : declare(outline, node.name, node);
  if (ts.isModuleDeclaration(node.body)) readNamespace(outline, node.body, place);
  else if (ts.isModuleBlock(node.body)) {
    outline.open(node.body, `${place.join('.')}.`);
    for (const statement of node.body.statements) readStatement(outline, statement);
  }
}

function readImportEquals(outline: OutlineBuilder, node: ts.ImportEqualsDeclaration): void {
  const place = declare(outline, node.name, node);
  const source = outline.findPlace(node.moduleReference);
  if (source) outline.link(place, source.place);
  else outline.importStatements.push(node);
}

function readExportList(outline: OutlineBuilder, node: ts.ExportDeclaration): void {
  if (node.moduleSpecifier) outline.importStatements.push(node);
  else if (node.exportClause && ts.isNamedExports(node.exportClause)) {
    for (const { name, propertyName = name } of node.exportClause.elements) {
      outline.link([EXPORTS, name.text], [propertyName.text]);
    }
  }
}

/** The place of a declared name. Notes whether its statement exports it. */
function declare(outline: OutlineBuilder, name: ts.Identifier, statement: ts.Node): QualifiedName {
  const place = (outline.scopes.find(name.text, statement.parent)?.means ?? name.text).split('.');
  const exported = hasModifier(statement, ts.SyntaxKind.ExportKeyword);
  if (ts.isModuleBlock(statement.parent)) {
    if (!exported) outline.hidden.add(place.join('.'));
  } else if (exported) {
    const isDefault = hasModifier(statement, ts.SyntaxKind.DefaultKeyword);
    outline.link([EXPORTS, isDefault ? 'default' : name.text], place);
  }
  return place;
}

function readWrapper(outline: OutlineBuilder, call: ts.Node, results: QualifiedName[]): void {
  const { wrapper, given = [] } = readWrapperCall(call) ?? {};
  if (!wrapper) return;
  const factory = given.findLast(isFunctionValue);
  // In UMD the wrapper only picks a module system; the module is the function that it is given.
  if (factory && /\bexports\b/.test(wrapper.getText())) {
    readBody(outline, factory, [[EXPORTS]]);
    return;
  }
  for (const [index, { name }] of wrapper.parameters.entries()) {
    const binding = ts.isIdentifier(name) ? outline.scopes.getBindings(wrapper).get(name.text) : undefined;
    const places = findPlaces(outline, given[index]);
    const home = places.find((place) => place[0] !== EXPORTS) ?? places[0];
    if (!binding || !home) continue;
    binding.means = home.join('.');
    for (const place of places) if (place !== home) outline.link(place, home);
  }
  readBody(outline, wrapper, results);
}

function readBody(outline: OutlineBuilder, wrapper: FunctionValue, results: QualifiedName[]): void {
  const { body } = wrapper;
  const last = ts.isBlock(body) ? body.statements.findLast(ts.isReturnStatement)?.expression : undefined;
  // A compiled class is `var Cart = (function () { function Cart() {} … return Cart; })()`.
  const returned = last && ts.isCallExpression(last) ? last.arguments[0] : last;
  const name = returned && ts.isIdentifier(returned) ? returned.text : undefined;
  const shared = results[0]?.join('.') === name ? name : undefined;
  outline.open(wrapper, '', shared);
  if (ts.isBlock(body))
    for (const statement of body.statements) readStatement(outline, statement, shared ? [] : results);
  else if (results.length > 0) assign(outline, results, body, body);
  else readExpression(outline, body);
  if (shared && last) readObjectCall(outline, last, last);
}

/** The names for one object in an argument such as `Shapes || (exports.Shapes = Shapes = {})`. */
function findPlaces(outline: OutlineBuilder, argument: ts.Node | undefined): QualifiedName[] {
  if (!argument) return [];
  const node = unwrap(argument);
  if (isBinary(node, ts.SyntaxKind.BarBarToken, ts.SyntaxKind.EqualsToken)) {
    return [node.left, node.right].flatMap((side) => findPlaces(outline, side));
  }
  if (ts.isConditionalExpression(node))
    return [node.whenTrue, node.whenFalse].flatMap((side) => findPlaces(outline, side));
  const target = outline.findPlace(node);
  return target?.declared ? [target.place] : [];
}
