// Where the branches of JavaScript are, and where a probe can stand in each.
import { ts } from 'ts-morph';
import type { DynamicProber } from '../../common/probes/dynamic-prober.js';
import type { Splicer } from '../../common/probes/prober.js';
import { isBinary, isLiteral, toRange, unbracketed } from '../tree.js';
import { ghost } from './spelling.js';

const shortCircuits = new Map([
  [ts.SyntaxKind.AmpersandAmpersandToken, { probe: 'and', mutated: '||' }],
  [ts.SyntaxKind.BarBarToken, { probe: 'or', mutated: '&&' }],
  [ts.SyntaxKind.QuestionQuestionToken, { probe: 'coalesce', mutated: '&&' }],
]);

export function runFirst({ body }: ts.FunctionLikeDeclaration, probe: string, splicer: Splicer): void {
  if (body && ts.isBlock(body)) splicer.insert(firstFreePlace(body), `;${probe};`);
  else if (body) splicer.wrap(toRange(body), `(${probe}, `, ')');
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

/** For a node that decides a branch. */
export function probeCondition(node: ts.Node, prober: DynamicProber): void {
  if (isLiteral(node)) return;
  if (findCondition(node.parent) === node) {
    prober.probeCondition(toRange(node), ts.isIterationStatement(node.parent, false) ? 'loop' : 'if');
  } else if (isLastOperandOfCondition(node)) prober.probeCondition(toRange(node), 'last-operand');
}

/** `a && b` becomes `and(a) ? b : left`, which copies no code and leaves `b` lazy. */
export function probeShortCircuit(node: ts.Node, prober: DynamicProber): void {
  if (!ts.isBinaryExpression(node)) return;
  const found = shortCircuits.get(node.operatorToken.kind);
  if (!found) return;
  const branch = prober.addBothWays(toRange(node.left));
  const swap = prober.offerMutant(toRange(node), found.mutated, toRange(node.operatorToken));
  prober.splicer.wrap(toRange(node), `(${ghost}.${found.probe}(${branch}, `, ` : ${ghost}.left)`);
  prober.splicer.replace(toRange(node.operatorToken), `, ${swap ?? -1}) ? `);
}

export function probeBlock(node: ts.Node, prober: DynamicProber): void {
  const { splicer } = prober;
  const head = (end: number) => ({ start: node.getStart(), end });
  if (ts.isIterationStatement(node, false)) {
    splicer.wrap(toRange(node.statement), `{${prober.probeLoop(head(node.statement.pos))};`, '}');
  } else if (ts.isCaseClause(node) || ts.isDefaultClause(node)) {
    const afterColon = node.statements.pos;
    splicer.insert(afterColon, ` ${prober.probeBlock('hit', head(afterColon - 1))};`);
  } else if (ts.isCatchClause(node)) {
    splicer.insert(node.block.getStart() + 1, `${prober.probeBlock('caught', head(node.block.pos))};`);
  }
}

function findCondition(node: ts.Node): ts.Node | undefined {
  if (ts.isIfStatement(node) || ts.isWhileStatement(node) || ts.isDoStatement(node)) return node.expression;
  return ts.isForStatement(node) || ts.isConditionalExpression(node) ? node.condition : undefined;
}

/** The `b` of `if (a && b)`. Elsewhere its value is needed, and it decides nothing. */
function isLastOperandOfCondition(node: ts.Node): boolean {
  if (!isAndOr(node.parent) || node.parent.right !== node || isAndOr(unbracketed(node.parent.right)))
    return false;
  let condition: ts.Node = node.parent;
  while (isAndOr(condition.parent) || ts.isParenthesizedExpression(condition.parent)) {
    condition = condition.parent;
  }
  return findCondition(condition.parent) === condition;
}

function isAndOr(node: ts.Node) {
  return isBinary(node, ts.SyntaxKind.AmpersandAmpersandToken, ts.SyntaxKind.BarBarToken);
}
