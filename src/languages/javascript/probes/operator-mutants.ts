import { ts } from 'ts-morph';
import { arithmetic, boundaries, isNeutral, negations, picksEither } from '../../common/probes/operators.js';
import { isText } from '../syntax.js';
import { ghost, isOn, switched } from './runtime-access.js';
import { rangeOf, type Scope } from './scope.js';

const comparisons: Record<string, string> = { ...negations, '===': '!==', '!==': '===' };
const operations: Record<string, string> = { ...arithmetic, '**': '*', '>>>': '<<' };

export function mutateBinary(node: ts.BinaryExpression, scope: Scope): void {
  const operator = node.operatorToken.getText();
  if (comparisons[operator]) compare(node, operator, scope);
  else if (operations[operator]) calculate(node, operator, scope);
  else if (operator.endsWith('=') && operations[operator.slice(0, -1)] && canRepeat(node.left)) {
    calculate(node, operator.slice(0, -1), scope);
  }
}

export function mutateUnary(node: ts.PrefixUnaryExpression | ts.PostfixUnaryExpression, scope: Scope): void {
  const { splicer, symbol } = scope;
  const operator = ts.tokenToString(node.operator) ?? '';
  const range = rangeOf(node);
  const start = ts.isPrefixUnaryExpression(node) ? range.start : range.end - operator.length;
  const token = { start, end: start + operator.length };
  if (operator === '++' || operator === '--') {
    if (!canRepeat(node.operand)) return;
    const other = operator === '++' ? '--' : '++';
    const id = splicer.mutant(symbol, range, other, token);
    const operand = node.operand.getText();
    const mutated = ts.isPrefixUnaryExpression(node) ? other + operand : operand + other;
    if (id !== undefined) splicer.wrap(range, `(${isOn(id)} ? ${mutated} : `, ')');
  } else if (operator !== '+' && !ts.isNumericLiteral(node.operand)) {
    const id = splicer.mutant(symbol, range, '', token);
    if (id === undefined) return;
    splicer.wrap(range, `${switched(named(`${operator}x`), [[id, named('x')]])}(`, ')');
    splicer.replace(token, ' ');
  }
}

function compare(node: ts.BinaryExpression, operator: string, { splicer, symbol }: Scope): void {
  const token = rangeOf(node.operatorToken);
  const others = [tieMatters(node) ? boundaries[operator] : undefined, comparisons[operator]];
  const chosen = switched(
    named(operator),
    others.flatMap((other) =>
      other ? [[splicer.mutant(symbol, rangeOf(node), other, token), named(other)]] : [],
    ),
  );
  splicer.wrap(rangeOf(node), `${ghost}.compare(${splicer.comparison(symbol, token)}, ${chosen}, `, ')');
  splicer.replace(token, ',');
}

function calculate(node: ts.BinaryExpression, operator: string, { splicer, symbol }: Scope): void {
  if (isText(node.left) || isText(node.right) || isNeutral(operator, node.right.getText())) return;
  const token = rangeOf(node.operatorToken);
  const assigns = token.end - token.start > operator.length;
  const other = operations[operator] ?? operator;
  const id = splicer.mutant(symbol, rangeOf(node), assigns ? `${other}=` : other, token);
  if (id === undefined) return;
  const call = `${switched(named(operator), [[id, named(other)]])}(`;
  splicer.wrap(rangeOf(node), assigns ? '' : call, ')');
  splicer.replace(token, assigns ? `= ${call}${node.left.getText()},` : ',');
}

function named(operator: string): string {
  return `${ghost}.operators['${operator}']`;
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
    pickedBy(parent).map((node) => node.getText()),
  );
}

function pickedBy(decision: ts.Node): ts.Node[] {
  if (ts.isConditionalExpression(decision)) return [decision.whenTrue, decision.whenFalse];
  if (!ts.isIfStatement(decision) || decision.elseStatement) return [];
  const { thenStatement } = decision;
  const [only, more] = ts.isBlock(thenStatement) ? thenStatement.statements : [thenStatement];
  const action = only && !more && ts.isExpressionStatement(only) ? only.expression : undefined;
  const assigns = action && ts.isBinaryExpression(action) && action.operatorToken.getText() === '=';
  return assigns ? [action.left, action.right] : [];
}
