import { ts } from 'ts-morph';
import { paired } from '../../common/probes/operators.js';
import { isFixedCall } from './left-alone.js';
import { mutateBinary, mutateUnary } from './operator-mutants.js';
import { ghost, isOn, switched } from './runtime-access.js';
import { isLiteral, rangeOf, type Scope } from './scope.js';

const methods = paired([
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

export function mutate(node: ts.Node, scope: Scope): void {
  dropResult(node, scope);
  if (ts.isExpressionStatement(node)) dropCall(node.expression, scope);
  else if (ts.isBinaryExpression(node)) mutateBinary(node, scope);
  else if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) mutateUnary(node, scope);
  else if (ts.isPropertyAccessExpression(node)) swapMethod(node, scope);
  else changeConstant(node, scope);
}

function dropResult(node: ts.Node, { splicer, symbol }: Scope): void {
  const { parent } = node;
  const returned = ts.isArrowFunction(parent) && parent.body === node && !ts.isBlock(node);
  if (!(returned || ts.isReturnStatement(parent)) || isLiteral(node)) return;
  const id = splicer.mutant(symbol, rangeOf(returned ? node : parent), 'undefined', rangeOf(node));
  if (id !== undefined) splicer.wrap(rangeOf(node), `${ghost}.returned(${id}, (`, '))');
}

function dropCall(node: ts.Expression, { splicer, symbol }: Scope): void {
  const call = ts.isAwaitExpression(node) ? node.expression : node;
  if (!ts.isCallExpression(call) || call.expression.kind === ts.SyntaxKind.SuperKeyword) return;
  if (isFixedCall(call) || call.expression.getText() === 'Error.captureStackTrace') return;
  const id = splicer.mutant(symbol, rangeOf(node), ';');
  if (id !== undefined) splicer.wrap(rangeOf(node), `${isOn(id)} || `, '');
}

/** A computed member keeps `this`. */
function swapMethod(node: ts.PropertyAccessExpression, { splicer, symbol }: Scope): void {
  const other = methods.get(node.name.text) ?? oneWayMethods.get(node.name.text);
  if (!other || !ts.isCallExpression(node.parent) || node.parent.expression !== node) return;
  const dot = node.name.pos - 1;
  if (splicer.text[dot] !== '.') return;
  const id = splicer.mutant(symbol, rangeOf(node.parent), other, rangeOf(node.name));
  if (id === undefined) return;
  const member = `[${switched(`'${node.name.text}'`, [[id, `'${other}'`]])}]`;
  splicer.replace({ start: node.questionDotToken ? dot + 1 : dot, end: node.end }, member);
}

function changeConstant(node: ts.Node, { splicer, symbol }: Scope): void {
  const other = otherConstant(node);
  if (other === undefined || !isPlainValue(node)) return;
  const id = splicer.mutant(symbol, rangeOf(node), other);
  if (id !== undefined) splicer.wrap(rangeOf(node), `(${isOn(id)} ? ${other} : `, ')');
}

function otherConstant(node: ts.Node): string | undefined {
  if (node.kind === ts.SyntaxKind.TrueKeyword) return 'false';
  if (node.kind === ts.SyntaxKind.FalseKeyword) return 'true';
  if (ts.isStringLiteralLike(node)) return node.text === '' ? "'XX'" : "''";
  if (ts.isTemplateExpression(node)) return "''";
  if (!ts.isNumericLiteral(node)) return undefined;
  const value = Number(node.text);
  const isRadix = ts.isCallExpression(node.parent) && value === 10 && node.parent.arguments[1] === node;
  return value + 1 === value ? undefined : String(isRadix ? 8 : value + 1);
}

/** Not a name, a directive or a tag's text, where no expression may stand, nor the `true` of `while (true)`. */
function isPlainValue(node: ts.Node): boolean {
  const { parent } = node;
  if (
    ('name' in parent && parent.name === node) ||
    ('propertyName' in parent && parent.propertyName === node)
  ) {
    return false;
  }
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
