import { ts } from 'ts-morph';
import { ghost } from './runtime-access.js';
import { isLiteral, rangeOf, type Scope, withoutParentheses } from './scope.js';

const shortCircuits = new Map([
  [ts.SyntaxKind.AmpersandAmpersandToken, { probe: 'and', mutated: '||' }],
  [ts.SyntaxKind.BarBarToken, { probe: 'or', mutated: '&&' }],
  [ts.SyntaxKind.QuestionQuestionToken, { probe: 'coalesce', mutated: '&&' }],
]);

export function probeEntry({ body }: ts.FunctionLikeDeclaration, { splicer, entry }: Scope): void {
  const probe = `${ghost}.called(${entry})`;
  if (body && ts.isBlock(body)) splicer.insert(firstFreePlace(body), `;${probe};`);
  else if (body) splicer.wrap(rangeOf(body), `(${probe}, `, ')');
}

/** After the directives, and after a leading `super()`, which older compilers insist on finding first. */
export function firstFreePlace(body: ts.Block): number {
  let place = body.getStart() + 1;
  for (const statement of body.statements) {
    if (!ts.isExpressionStatement(statement)) break;
    const { expression } = statement;
    const isSuper =
      ts.isCallExpression(expression) && expression.expression.kind === ts.SyntaxKind.SuperKeyword;
    if (!isSuper && !ts.isStringLiteral(expression)) break;
    place = statement.end;
  }
  return place;
}

/** Records both ways of a node that decides a branch, and holds the mutants that force it. */
export function probeCondition(node: ts.Node, { splicer, symbol }: Scope): void {
  const whole = conditionOf(node.parent) === node;
  if (!(whole || isLastOperandOfCondition(node)) || isLiteral(node)) return;
  const range = rangeOf(node);
  const branch = splicer.bothWays(symbol, range);
  const isLoop = ts.isIterationStatement(node.parent, false);
  const forcedTrue = whole && !isLoop ? splicer.mutant(symbol, range, 'true') : undefined;
  const forcedFalse = whole ? splicer.mutant(symbol, range, 'false') : undefined;
  splicer.wrap(range, `${ghost}.test(${branch}, (`, `), ${forcedTrue ?? -1}, ${forcedFalse ?? -1})`);
}

/** `a && b` becomes `and(a) ? b : left`, which copies no code and leaves `b` lazy. */
export function probeShortCircuit(node: ts.Node, { splicer, symbol }: Scope): void {
  if (!ts.isBinaryExpression(node)) return;
  const found = shortCircuits.get(node.operatorToken.kind);
  if (!found) return;
  const branch = splicer.bothWays(symbol, rangeOf(node.left));
  const swap = splicer.mutant(symbol, rangeOf(node), found.mutated, rangeOf(node.operatorToken));
  splicer.wrap(rangeOf(node), `(${ghost}.${found.probe}(${branch}, `, ` : ${ghost}.left)`);
  splicer.replace(rangeOf(node.operatorToken), `, ${swap ?? -1}) ? `);
}

export function probeBlock(node: ts.Node, { splicer, symbol, entry }: Scope): void {
  const block = (end: number) => splicer.branch(symbol, 'block', { start: node.getStart(), end });
  if (ts.isIterationStatement(node, false)) {
    const probe = `${ghost}.loop(${block(node.statement.pos)}, ${entry});`;
    splicer.wrap(rangeOf(node.statement), `{${probe}`, '}');
  } else if (ts.isCaseClause(node) || ts.isDefaultClause(node)) {
    const afterColon = node.statements.pos;
    splicer.insert(afterColon, ` ${ghost}.hit(${block(afterColon - 1)});`);
  } else if (ts.isCatchClause(node)) {
    splicer.insert(node.block.getStart() + 1, `${ghost}.caught(${block(node.block.pos)});`);
  }
}

function conditionOf(node: ts.Node): ts.Node | undefined {
  if (ts.isIfStatement(node) || ts.isWhileStatement(node) || ts.isDoStatement(node)) return node.expression;
  return ts.isForStatement(node) || ts.isConditionalExpression(node) ? node.condition : undefined;
}

/** The `b` of `if (a && b)`. Elsewhere its value is needed, and it decides nothing. */
function isLastOperandOfCondition(node: ts.Node): boolean {
  if (!isAndOr(node.parent) || node.parent.right !== node || isAndOr(withoutParentheses(node))) return false;
  let condition: ts.Node = node.parent;
  while (isAndOr(condition.parent) || ts.isParenthesizedExpression(condition.parent)) {
    condition = condition.parent;
  }
  return conditionOf(condition.parent) === condition;
}

function isAndOr(node: ts.Node): node is ts.BinaryExpression {
  return (
    ts.isBinaryExpression(node) &&
    node.operatorToken.kind !== ts.SyntaxKind.QuestionQuestionToken &&
    shortCircuits.has(node.operatorToken.kind)
  );
}
