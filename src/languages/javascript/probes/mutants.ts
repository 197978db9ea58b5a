// Which nodes of JavaScript get a mutant, and which get neither a mutant nor a probe.

import { ts } from 'ts-morph';
import type { DynamicProber } from '../../common/probes/dynamic-prober.js';
import { isErrorClassName, isMessageName, takesMessage } from '../../common/probes/messages.js';
import { mapBothWays, picksEither } from '../../common/probes/operators.js';
import { isBinary, isKey, isLiteral, isText, listStatements, toRange } from '../tree.js';
import { spelling } from './spelling.js';

const methods = mapBothWays([
  ['min', 'max'],
  ['floor', 'ceil'],
  ['some', 'every'],
  ['startsWith', 'endsWith'],
  ['toUpperCase', 'toLowerCase'],
  ['toLocaleUpperCase', 'toLocaleLowerCase'],
  ['trimStart', 'trimEnd'],
  ['padStart', 'padEnd'],
  ['indexOf', 'lastIndexOf'],
  ['push', 'unshift'],
  ['pop', 'shift'],
]);
const oneWayMethods = new Map([
  ['trim', 'trimEnd'],
  ['round', 'floor'],
  ['replaceAll', 'replace'],
]);

export function mutate(node: ts.Node, prober: DynamicProber): void {
  dropResult(node, prober);
  if (ts.isExpressionStatement(node)) dropCall(node.expression, prober);
  else if (ts.isBinaryExpression(node)) mutateBinary(node, prober);
  else if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) mutateUnary(node, prober);
  else if (ts.isPropertyAccessExpression(node)) swapMethod(node, prober);
  else changeConstant(node, prober);
}

function dropResult(node: ts.Node, prober: DynamicProber): void {
  const { parent } = node;
  const isArrowBody = ts.isArrowFunction(parent) && parent.body === node && !ts.isBlock(node);
  if (!(isArrowBody || ts.isReturnStatement(parent)) || isLiteral(node)) return;
  prober.dropResult(toRange(isArrowBody ? node : parent), toRange(node));
}

function dropCall(node: ts.Expression, prober: DynamicProber): void {
  const call = ts.isAwaitExpression(node) ? node.expression : node;
  if (!ts.isCallExpression(call) || call.expression.kind === ts.SyntaxKind.SuperKeyword) return;
  if (isFixedCall(call) || call.expression.getText() === 'Error.captureStackTrace') return;
  prober.dropCall(toRange(node));
}

/** A computed member keeps `this`. */
function swapMethod(node: ts.PropertyAccessExpression, prober: DynamicProber): void {
  const other = methods.get(node.name.text) ?? oneWayMethods.get(node.name.text);
  if (!other || !ts.isCallExpression(node.parent) || node.parent.expression !== node) return;
  const dot = node.name.pos - 1;
  if (prober.splicer.text[dot] !== '.') return;
  const id = prober.offerMutant(toRange(node.parent), other, toRange(node.name));
  if (id === undefined) return;
  const member = `[(${prober.spellMutant(id, `'${other}'`)}'${node.name.text}')]`;
  prober.splicer.replace({ start: node.questionDotToken ? dot + 1 : dot, end: node.end }, member);
}

function changeConstant(node: ts.Node, prober: DynamicProber): void {
  const other = otherConstant(node);
  if (other !== undefined && isPlainValue(node)) prober.replaceValue(toRange(node), other);
}

function otherConstant(node: ts.Node): string | undefined {
  if (node.kind === ts.SyntaxKind.TrueKeyword) return 'false';
  if (node.kind === ts.SyntaxKind.FalseKeyword) return 'true';
  if (ts.isStringLiteralLike(node)) return node.text === '' ? "'XX'" : "''";
  if (ts.isTemplateExpression(node)) return "''";
  if (!ts.isNumericLiteral(node)) return undefined;
  const value = Number(node.text);
  const isRadix = ts.isCallExpression(node.parent) && value === 10 && node.parent.arguments[1] === node;
  if (isRadix) return '8';
  return value + 1 === value ? undefined : String(value + 1);
}

/** Not a name, a directive or a tag's text, where no expression may stand, nor the `true` of `while (true)`. */
function isPlainValue(node: ts.Node): boolean {
  const { parent } = node;
  if (isKey(node)) return false;
  if (ts.isBinaryExpression(parent) && [parent.left, parent.right].some(ts.isTypeOfExpression)) return false;
  return !(
    ts.isExpressionStatement(parent) ||
    ts.isJsxAttribute(parent) ||
    ts.isTaggedTemplateExpression(parent) ||
    ts.isIterationStatement(parent, false) ||
    ts.isVoidExpression(parent) ||
    (ts.isAsExpression(parent) && ts.isConstTypeReference(parent.type))
  );
}

function mutateBinary(node: ts.BinaryExpression, prober: DynamicProber): void {
  const { left, operatorToken, right } = node;
  const operator = operatorToken.getText();
  const use = { whole: toRange(node), token: toRange(operatorToken), operator };
  if (spelling.negations[operator]) prober.mutateComparison(use, tieMatters(node));
  if (isText(left) || isText(right)) return;
  const assigned = operator.endsWith('=') ? operator.slice(0, -1) : '';
  if (spelling.arithmetic[operator]) prober.mutateArithmetic(use, right.getText());
  else if (spelling.arithmetic[assigned] && canRepeat(left))
    prober.mutateArithmetic({ ...use, operator: assigned }, right.getText(), left.getText());
}

function mutateUnary(
  node: ts.PrefixUnaryExpression | ts.PostfixUnaryExpression,
  prober: DynamicProber,
): void {
  const operator = ts.tokenToString(node.operator) ?? '';
  const range = toRange(node);
  const start = ts.isPrefixUnaryExpression(node) ? range.start : range.end - operator.length;
  const token = { start, end: start + operator.length };
  if (operator === '++' || operator === '--') {
    if (!canRepeat(node.operand)) return;
    const other = operator === '++' ? '--' : '++';
    const id = prober.offerMutant(range, other, token);
    const operand = node.operand.getText();
    const mutated = ts.isPrefixUnaryExpression(node) ? other + operand : operand + other;
    if (id !== undefined) prober.splicer.wrap(range, `(${prober.spellMutant(id, mutated)}`, ')');
  } else if (operator !== '+' && !ts.isNumericLiteral(node.operand)) {
    prober.dropUnary(range, token, spelling.nameOperator(`${operator}x`), spelling.nameOperator('x'));
  }
}

/** Whether naming the target a second time runs no code and takes no line. */
function canRepeat(target: ts.Expression): boolean {
  const isName = (node: ts.Node) => ts.isIdentifier(node) || node.kind === ts.SyntaxKind.ThisKeyword;
  if (target.getText().includes('\n')) return false;
  if (ts.isPropertyAccessExpression(target)) return isName(target.expression);
  if (ts.isElementAccessExpression(target))
    return isName(target.expression) && isName(target.argumentExpression);
  return ts.isIdentifier(target);
}

function tieMatters({ parent, left, right }: ts.BinaryExpression): boolean {
  return !picksEither(
    [left.getText(), right.getText()],
    listPicked(parent).map((node) => node.getText()),
  );
}

function listPicked(decision: ts.Node): ts.Node[] {
  if (ts.isConditionalExpression(decision)) return [decision.whenTrue, decision.whenFalse];
  if (!ts.isIfStatement(decision) || decision.elseStatement) return [];
  const [only, more] = listStatements(decision.thenStatement);
  const action = only && !more && ts.isExpressionStatement(only) ? only.expression : undefined;
  return action && isBinary(action, ts.SyntaxKind.EqualsToken) ? [action.left, action.right] : [];
}

/** Types, names, what a tool must find as it was written, and the text of errors and logs. */
export function isLeftAlone(node: ts.Node): boolean {
  const { parent } = node;
  if (!parent) return false;
  if (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) return true;
  if (ts.isDecorator(node) || ts.isEnumDeclaration(node) || ts.isInterfaceDeclaration(node)) return true;
  if (ts.isCaseClause(parent) && parent.expression === node) return true;
  if (ts.isCallOrNewExpression(parent)) {
    return parent.expression !== node && !ts.isFunctionLike(node) && isFixedCall(parent);
  }
  return ts.isThrowStatement(parent) || isMessageForThrow(node);
}

function isFixedCall(call: ts.CallExpression | ts.NewExpression): boolean {
  const callee = call.expression;
  if (callee.kind === ts.SyntaxKind.ImportKeyword) return true;
  if (callee.kind === ts.SyntaxKind.SuperKeyword) {
    const base = ts.findAncestor(call, ts.isClassLike)?.heritageClauses?.[0]?.types[0];
    return isErrorClassName(base?.expression.getText() ?? '');
  }
  const name = callee.getText();
  return ['require', 'require.resolve', 'assert', 'invariant'].includes(name) || takesMessage(name);
}

/** `const message = '…'; throw new Error(message);` */
function isMessageForThrow(node: ts.Node): boolean {
  if (!ts.isVariableStatement(node) || !ts.isBlock(node.parent)) return false;
  const [before, last] = node.parent.statements.slice(-2);
  if (before !== node || !last || !ts.isThrowStatement(last)) return false;
  return node.declarationList.declarations.every(({ name }) => isMessageName(name.getText()));
}
