// What each kind of top-level statement declares.
import { ts } from 'ts-morph';
import { hasModifier } from '../expressions.js';
import { requireIn } from '../imports.js';
import { namesIn } from '../scopes.js';
import { assign, readExpression } from './assignments.js';
import { readOptions } from './component-parts.js';
import { EXPORTS, type Found, type Place } from './file-outline.js';
import { declareClass, declareFunction } from './symbols.js';

/** `results` is where the value of a `return` goes, inside a wrapper. */
export function readStatement(outline: Found, node: ts.Node, results: Place[] = []): void {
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

function readDeclaration(outline: Found, node: ts.Node): void {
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

function readVariables(outline: Found, statement: ts.VariableStatement): void {
  const { declarations } = statement.declarationList;
  for (const declaration of declarations) {
    const { name, initializer } = declaration;
    const site = declarations.length === 1 ? statement : declaration;
    const places = namesIn(name).map((each) => declare(outline, each, statement));
    if (initializer && requireIn(initializer)) outline.importStatements.push(site);
    else if (initializer && ts.isIdentifier(name)) assign(outline, places, initializer, site);
    else {
      for (const place of places) outline.define('variable', place, site);
      linkDestructured(outline, declaration);
    }
  }
}

function linkDestructured(outline: Found, { name, initializer }: ts.VariableDeclaration): void {
  const source = initializer && outline.findPlace(initializer);
  if (!source?.declared || !ts.isObjectBindingPattern(name)) return;
  for (const element of name.elements) {
    const key = element.propertyName ?? element.name;
    const local = outline.findPlace(element.name);
    if (local && ts.isIdentifier(key) && !element.dotDotDotToken)
      outline.link(local.place, [...source.place, key.text]);
  }
}

function readNamespace(outline: Found, node: ts.ModuleDeclaration, outer?: Place): void {
  if (!ts.isIdentifier(node.name) || !node.body) return;
  const place = outer ? [...outer, node.name.text] : declare(outline, node.name, node);
  if (ts.isModuleDeclaration(node.body)) readNamespace(outline, node.body, place);
  else if (ts.isModuleBlock(node.body)) {
    outline.open(node.body, `${place.join('.')}.`);
    for (const statement of node.body.statements) readStatement(outline, statement);
  }
}

function readImportEquals(outline: Found, node: ts.ImportEqualsDeclaration): void {
  const place = declare(outline, node.name, node);
  const source = outline.findPlace(node.moduleReference);
  if (source) outline.link(place, source.place);
  else outline.importStatements.push(node);
}

function readExportList(outline: Found, node: ts.ExportDeclaration): void {
  if (node.moduleSpecifier) outline.importStatements.push(node);
  else if (node.exportClause && ts.isNamedExports(node.exportClause)) {
    for (const { name, propertyName = name } of node.exportClause.elements) {
      outline.link([EXPORTS, name.text], [propertyName.text]);
    }
  }
}

/** The place of a declared name. Notes whether its statement exports it. */
function declare(outline: Found, name: ts.Identifier, statement: ts.Node): Place {
  const place = (outline.scopes.find(name.text, statement.parent)?.means ?? name.text).split('.');
  const exported = hasModifier(statement, ts.SyntaxKind.ExportKeyword);
  if (ts.isModuleBlock(statement.parent)) {
    if (!exported) outline.hidden.add(place.join('.'));
  } else if (exported) {
    outline.link(
      [EXPORTS, hasModifier(statement, ts.SyntaxKind.DefaultKeyword) ? 'default' : name.text],
      place,
    );
  }
  return place;
}
