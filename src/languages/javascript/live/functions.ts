// Finds and names every function of a file, also those inside a constant or another function.
import { ts } from 'ts-morph';
import type { LiveFunction } from '../../../contracts/live.js';
import { Lines } from '../../../graph/lines.js';
import { caching } from '../../common/live.js';
import { nameKey, readMember, unwrap } from '../analysis/expressions.js';
import { descendants, isAccess, isAssignment, readString } from '../tree.js';

export interface FoundFunction extends LiveFunction {
  node: ts.FunctionLikeDeclaration;
  body: ts.ConciseBody;
}

/** What these are given is a part of the function around it, as the body of a loop is. */
const runsInPlace =
  /^(forEach|map|flatMap|filter|reduce\w*|find\w*|some|every|sort|toSorted|replace\w*|from|then|catch|finally)$/;
const changesReceiver = /^(push|pop|shift|unshift|splice|sort|reverse|set|add|delete|clear)$/;
const ambient = new Set(['window', 'document', 'globalThis', 'global', 'process', 'module', 'exports']);

/** Outer ones first. */
export function findFunctions(source: ts.SourceFile): FoundFunction[] {
  const lines = new Lines(source.text);
  const found: FoundFunction[] = [];
  const visit = (node: ts.Node, around: string[], isNested: boolean): void => {
    let names = around;
    if (ts.isClassLike(node) && node.name) names = [...around, node.name.text];
    const name = isFunction(node) ? nameFunction(node, isNested) : undefined;
    if (isFunction(node) && name) {
      names = [...around, ...name.path];
      const nestedPlace = name.isCallback ? 'callback' : 'nested';
      found.push({
        node,
        body: node.body,
        name: names.join('.'),
        ownName: names.at(-1) ?? '',
        span: lines.span(node.getStart(), node.end),
        parameters: listParameters(node).map((parameter) => parameter.name.getText()),
        place: isNested ? nestedPlace : 'outermost',
        writes: listWrites(node),
      });
    }
    ts.forEachChild(node, (child) => visit(child, names, isNested || isFunction(node)));
  };
  visit(source, [], false);
  return found;
}

export function isFunction(node: ts.Node): node is ts.FunctionLikeDeclaration & { body: ts.ConciseBody } {
  return ts.isFunctionLike(node) && 'body' in node && node.body !== undefined;
}

export function listParameters(node: ts.FunctionLikeDeclaration): ts.ParameterDeclaration[] {
  return node.parameters.filter(({ name }) => name.getText() !== 'this');
}

/** By what holds it: `useCart` for `const useCart = defineStore('cart', () => …)`. */
function nameFunction(
  node: ts.FunctionLikeDeclaration,
  isNested: boolean,
): { path: string[]; isCallback: boolean } | undefined {
  if (ts.isConstructorDeclaration(node)) return { path: ['constructor'], isCallback: false };
  if (ts.isFunctionDeclaration(node)) return { path: [node.name?.text ?? 'default'], isCallback: false };
  const path = node.name && !ts.isFunctionExpression(node) ? [nameKey(node.name)] : [];
  if (ts.isSetAccessor(node)) path[0] += '~setter';
  let isCallback = false;
  for (let outer: ts.Node = node.parent; !isBoundary(outer); outer = outer.parent) {
    if (ts.isCallExpression(outer) && path.length === 0) {
      const callee = readMember(outer.expression)?.name ?? outer.expression.getText().slice(0, 40);
      if (isNested && runsInPlace.test(callee)) return undefined;
      if (isHeld(outer)) continue;
      path.unshift(`${callee}(${readString(outer.arguments[0]) ?? ''})`);
      isCallback = true;
    }
    const holder = nameHolder(outer);
    if (holder) path.unshift(holder);
  }
  if (path.length > 0) return { path, isCallback: isCallback || ts.isJsxExpression(node.parent) };
  return { path: [isNested ? 'returned()' : 'default'], isCallback: false };
}

function isBoundary(node: ts.Node): boolean {
  return ts.isSourceFile(node) || ts.isBlock(node) || ts.isClassLike(node) || isFunction(node);
}

function isHeld(call: ts.Node): boolean {
  return (
    ts.isVariableDeclaration(call.parent) || ts.isExportAssignment(call.parent) || isAssignment(call.parent)
  );
}

function nameHolder(node: ts.Node): string | undefined {
  if (ts.isVariableDeclaration(node)) return ts.isIdentifier(node.name) ? node.name.text : undefined;
  if (ts.isPropertyAssignment(node) || ts.isPropertyDeclaration(node)) return nameKey(node.name);
  if (ts.isJsxAttribute(node)) return node.name.getText();
  if (!isAssignment(node)) return undefined;
  return node.left.getText().replace(/^(module\.)?exports\.|prototype\./g, '');
}

function listWrites(node: ts.FunctionLikeDeclaration): string[] {
  const declared = new Set<string>();
  const written = new Set<string>();
  for (const inner of descendants(node)) {
    if (ts.isVariableDeclaration(inner) || ts.isParameter(inner) || ts.isBindingElement(inner))
      declared.add(inner.name.getText());
    let root = findChanged(inner);
    while (root && isAccess(unwrap(root))) root = (unwrap(root) as ts.AccessExpression).expression;
    if (root && ts.isIdentifier(unwrap(root))) written.add(unwrap(root).getText());
  }
  return [...written].filter((name) => !declared.has(name) && !ambient.has(name) && !caching.test(name));
}

function findChanged(node: ts.Node): ts.Node | undefined {
  if (ts.isPostfixUnaryExpression(node)) return node.operand;
  if (ts.isDeleteExpression(node)) return node.expression;
  if (ts.isPrefixUnaryExpression(node)) return /^(\+\+|--)/.test(node.getText()) ? node.operand : undefined;
  if (ts.isCallExpression(node)) {
    const method = readMember(node.expression);
    return method && changesReceiver.test(method.name) ? method.object : undefined;
  }
  return isAssignment(node) ? node.left : undefined;
}
