import { ts } from 'ts-morph';
import { hasModifier } from '../expressions.js';
import { requireIn } from '../imports.js';
import { namesIn } from '../scopes.js';
import { assign, readExpression } from './assignments.js';
import { readOptions } from './component-parts.js';
import { EXPORTS, type Found, type Place } from './found.js';
import { declareClass, declareFunction } from './symbols.js';

/** `results` is where the value of a `return` goes, inside a wrapper. */
export function readStatement(found: Found, node: ts.Node, results: Place[] = []): void {
  if (ts.isImportDeclaration(node)) found.importStatements.push(node);
  else if (ts.isImportEqualsDeclaration(node)) readImportEquals(found, node);
  else if (ts.isExportDeclaration(node)) readExportList(found, node);
  else if (ts.isExportAssignment(node)) {
    if (found.component && readOptions(found, found.component, node.expression)) return;
    assign(found, [node.isExportEquals ? [EXPORTS] : [EXPORTS, 'default']], node.expression, node);
  } else if (ts.isVariableStatement(node)) readVariables(found, node);
  else if (ts.isExpressionStatement(node)) readExpression(found, node.expression, node);
  else if (ts.isReturnStatement(node)) {
    if (node.expression && results.length > 0) assign(found, results, node.expression, node);
  } else if (ts.isModuleDeclaration(node)) readNamespace(found, node);
  else if (ts.isBlock(node) || ts.isIfStatement(node) || ts.isTryStatement(node) || ts.isCatchClause(node)) {
    if (ts.isBlock(node)) found.open(node);
    ts.forEachChild(node, (child) => readStatement(found, child, results));
  } else readDeclaration(found, node);
}

function readDeclaration(found: Found, node: ts.Node): void {
  if (ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node)) {
    const place = node.name ? declare(found, node.name, node) : found.homeOf([EXPORTS, 'default']);
    if (ts.isClassDeclaration(node)) declareClass(found, place, node, node);
    else if (node.body) declareFunction(found, place, node, node);
  } else if (
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isEnumDeclaration(node)
  ) {
    found.define(ts.isEnumDeclaration(node) ? 'enum' : 'type', declare(found, node.name, node), node);
  }
}

function readVariables(found: Found, statement: ts.VariableStatement): void {
  const { declarations } = statement.declarationList;
  for (const declaration of declarations) {
    const { name, initializer } = declaration;
    const site = declarations.length === 1 ? statement : declaration;
    const places = namesIn(name).map((each) => declare(found, each, statement));
    if (initializer && requireIn(initializer)) found.importStatements.push(site);
    else if (initializer && ts.isIdentifier(name)) assign(found, places, initializer, site);
    else {
      for (const place of places) found.define('variable', place, site);
      linkDestructured(found, declaration);
    }
  }
}

function linkDestructured(found: Found, { name, initializer }: ts.VariableDeclaration): void {
  const source = initializer && found.placeOf(initializer);
  if (!source?.declared || !ts.isObjectBindingPattern(name)) return;
  for (const element of name.elements) {
    const [key, local] = [element.propertyName ?? element.name, found.placeOf(element.name)];
    if (local && ts.isIdentifier(key) && !element.dotDotDotToken)
      found.link(local.place, [...source.place, key.text]);
  }
}

function readNamespace(found: Found, node: ts.ModuleDeclaration, outer?: Place): void {
  if (!ts.isIdentifier(node.name) || !node.body) return;
  const place = outer ? [...outer, node.name.text] : declare(found, node.name, node);
  if (ts.isModuleDeclaration(node.body)) readNamespace(found, node.body, place);
  else if (ts.isModuleBlock(node.body)) {
    found.open(node.body, `${place.join('.')}.`);
    for (const statement of node.body.statements) readStatement(found, statement);
  }
}

function readImportEquals(found: Found, node: ts.ImportEqualsDeclaration): void {
  const [place, source] = [declare(found, node.name, node), found.placeOf(node.moduleReference)];
  if (source) found.link(place, source.place);
  else found.importStatements.push(node);
}

function readExportList(found: Found, node: ts.ExportDeclaration): void {
  if (node.moduleSpecifier) found.importStatements.push(node);
  else if (node.exportClause && ts.isNamedExports(node.exportClause)) {
    for (const { name, propertyName = name } of node.exportClause.elements) {
      found.link([EXPORTS, name.text], [propertyName.text]);
    }
  }
}

/** The place of a declared name. Notes whether its statement exports it. */
function declare(found: Found, name: ts.Identifier, statement: ts.Node): Place {
  const place = (found.scopes.find(name.text, statement.parent)?.means ?? name.text).split('.');
  const exported = hasModifier(statement, ts.SyntaxKind.ExportKeyword);
  if (ts.isModuleBlock(statement.parent)) {
    if (!exported) found.hidden.add(place.join('.'));
  } else if (exported) {
    found.link(
      [EXPORTS, hasModifier(statement, ts.SyntaxKind.DefaultKeyword) ? 'default' : name.text],
      place,
    );
  }
  return place;
}
