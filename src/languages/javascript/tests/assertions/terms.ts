// Translates JavaScript expressions into terms.

import { isBuiltin } from 'node:module';
import { posix } from 'node:path';
import { ts } from 'ts-morph';
import {
  type Assignee,
  literal,
  operation,
  outerTerm,
  pureCall,
  type Term,
  type Translator,
} from '../../../common/tests/assertions/steps.js';
import { toleranceOfPlaces } from '../../../common/tests/tolerance.js';
import { bare, isAccess, isFunctionValue, isIdentifier, readNumber } from '../../tree.js';
import { joinPath } from '../guardrails/mentions.js';
import { withoutDefault } from '../guardrails/subject.js';
import { globalName, type MemberPath, resolvePath } from '../paths.js';
import { findDeclaration, findVariables } from '../scope.js';

export type JavaScriptTranslator = Translator<ts.FunctionLikeDeclaration>;

/** The globals that give the same on each run, such as `Math.max` or `JSON.parse`. */
const pure =
  /^(Math(?!\.random)|Number|String|Boolean|BigInt|Array|Object|JSON|Map|Set|Promise|RegExp|Symbol|\w*Error|Infinity|NaN|parse(Int|Float)|is(NaN|Finite)|expect)(\.|$)/;
const operators = new Map(Object.entries({ '===': '==', '!==': '!=', '&&': 'and', '||': 'or', '!': 'not' }));

export function readTerm(expression: ts.Expression, reader: JavaScriptTranslator): Term {
  const node = bare(expression);
  const inner = (part: ts.Expression) => readTerm(part, reader);
  const known = readLiteral(node) ?? readName(node, reader);
  if (known) return known;
  if (isFunctionValue(node)) return reader.readFunction(node);
  if (ts.isPropertyAccessExpression(node))
    return { kind: 'member', object: inner(node.expression), key: node.name.text };
  if (ts.isElementAccessExpression(node)) {
    const key = node.argumentExpression;
    const plain = ts.isStringLiteralLike(key) && isIdentifier(key.text);
    return { kind: 'member', object: inner(node.expression), key: plain ? key.text : inner(key) };
  }
  if (ts.isCallOrNewExpression(node)) {
    const [first, second] = node.arguments ?? [];
    if (first && globalName(node.expression, reader.imports) === 'expect.closeTo')
      return readApproximation(inner(first), second);
    const callee = inner(node.expression);
    const args = node.arguments?.map(inner) ?? [];
    return { kind: 'call', callee, args, constructs: ts.isNewExpression(node) };
  }
  if (ts.isArrayLiteralExpression(node))
    return { kind: 'list', items: node.elements.map(inner), brackets: '[]' };
  if (ts.isObjectLiteralExpression(node))
    return { kind: 'record', entries: node.properties.map((one) => readEntry(one, reader)) };
  if (ts.isBinaryExpression(node))
    return operation(readOperator(node.operatorToken.kind), inner(node.left), inner(node.right));
  if (ts.isPrefixUnaryExpression(node)) return operation(readOperator(node.operator), inner(node.operand));
  if (ts.isConditionalExpression(node))
    return operation('if', ...[node.condition, node.whenTrue, node.whenFalse].map(inner));
  if (ts.isAwaitExpression(node)) return operation('await', inner(node.expression));
  if (ts.isTypeOfExpression(node)) return operation('typeof', inner(node.expression));
  if (ts.isSpreadElement(node)) return operation('...', inner(node.expression));
  return readShape(node, reader);
}

export function readApproximation(value: Term, digits: ts.Expression | undefined): Term {
  const places = digits ? (readNumber(digits) ?? -Infinity) : 2;
  return { kind: 'near', value, absolute: toleranceOfPlaces(places) };
}

function readLiteral(node: ts.Expression): Term | undefined {
  const number = readNumber(node);
  if (number !== undefined) return literal(number, Object.is(number, -0) ? '-0' : String(number));
  if (ts.isStringLiteralLike(node)) return literal(node.text);
  return ts.isToken(node) ? readKeyword(node.getText()) : undefined;
}

export function readKeyword(word: string): Term | undefined {
  if (word === 'true' || word === 'false') return literal(word === 'true');
  if (word === 'NaN') return literal(Number.NaN, word);
  return word === 'null' || word === 'undefined' ? literal(null, word) : undefined;
}

function readName(node: ts.Expression, { imports }: JavaScriptTranslator): Term | undefined {
  const path = resolvePath(node, imports);
  if (path && !path.members.includes('?') && !isReassigned(node)) return readOuterName(path);
  const declared = ts.isIdentifier(node) ? findDeclaration(node) : undefined;
  return declared && { kind: 'variable', id: declared };
}

/** A `let` that began as an alias may be anything by now, and a constant's value keeps its own history. */
function isReassigned(node: ts.Expression): boolean {
  let root = node;
  while (isAccess(root)) root = bare(root.expression);
  const declared = ts.isIdentifier(root) ? findDeclaration(root) : undefined;
  return !!declared && !(ts.getCombinedNodeFlags(declared.parent) & ts.NodeFlags.Const);
}

function readOuterName(path: MemberPath): Term {
  if (path.module === '' || isBuiltin(path.module)) {
    const text = joinPath(path);
    return outerTerm(text, pure.test(text) ? 'pure' : 'other');
  }
  const named = withoutDefault(path.members);
  if (named.length > 0) return outerTerm(named.join('.'), 'project');
  return outerTerm(posix.parse(path.module).name.replace(/\W/g, '_'), 'project');
}

function readEntry(property: ts.ObjectLiteralElementLike, reader: JavaScriptTranslator): [Term, Term] {
  if (ts.isSpreadAssignment(property))
    return [{ kind: 'compound', parts: ['...'] }, readTerm(property.expression, reader)];
  const { name } = property;
  const key = ts.isComputedPropertyName(name) ? readTerm(name.expression, reader) : literal(name.text);
  if (ts.isShorthandPropertyAssignment(property)) return [key, readTerm(property.name, reader)];
  if (ts.isPropertyAssignment(property)) return [key, readTerm(property.initializer, reader)];
  return [key, reader.readFunction(property)];
}

function readOperator(kind: ts.SyntaxKind): string {
  const sign = ts.tokenToString(kind) ?? '';
  return operators.get(sign) ?? (sign === '==' || sign === '!=' ? `loosely ${sign}` : sign);
}

/** Its tokens and the terms between them, without types and what a formatter adds. */
export function readShape(root: ts.Node, reader: JavaScriptTranslator): Term {
  const listParts = (node: ts.Node): (string | Term)[] => {
    const isType = ts.isTypeNode(node) && !ts.isExpression(node) && !ts.isExpressionWithTypeArguments(node);
    if (isType || ts.isJSDoc(node)) return [];
    if (ts.isIdentifier(node)) return findVariables(node).length > 0 ? [readTerm(node, reader)] : [node.text];
    if (ts.isToken(node) && (node === root || !ts.isLiteralExpression(node))) {
      const text = ts.isJsxText(node) ? node.text.trim().replace(/\s+/g, ' ') : node.getText();
      return /^[;,:()]?$/.test(text) ? [] : [text];
    }
    if (node !== root && ts.isExpression(node) && !ts.isJsxAttributes(node)) return [readTerm(node, reader)];
    return node.getChildren().flatMap(listParts);
  };
  const shape: Term = { kind: 'compound', parts: listParts(root) };
  return ts.isJsxElement(root) || ts.isJsxSelfClosingElement(root) ? pureCall('jsx', shape) : shape;
}

export function readTargets(name: ts.BindingName, path: Assignee['path'] = []): Assignee[] {
  if (ts.isIdentifier(name)) return [{ id: findDeclaration(name) ?? name, path }];
  return [...name.elements].flatMap((element, index) => {
    if (ts.isOmittedExpression(element)) return [];
    const key = ts.isArrayBindingPattern(name) ? index : (element.propertyName ?? element.name).getText();
    return readTargets(element.name, [...path, element.dotDotDotToken ? 'rest' : key]);
  });
}
