// Reads the calls in a JavaScript body, and what becomes of their answers.
import { ts } from 'ts-morph';
import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { TypeScope, Usage } from '../../../contracts/values.js';
import { parseSource } from '../syntax.js';
import { walkTree } from '../values/literals.js';
import { readAllUsages, readPath } from '../values/usages.js';

export function readUsagesThroughCalls(symbol: CodeSymbol, text: string, scope: TypeScope): Usage[] {
  const body = text.slice(symbol.body.start, symbol.body.end);
  const isExpression = text.slice(0, symbol.body.start).trimEnd().endsWith('=>') && !body.startsWith('{');
  const source = parseSource(symbol.file, `async function* f() { ${isExpression ? 'return ' : ''}${body}\n}`);
  const usages = readAllUsages(symbol, text, scope);
  for (const node of walkTree(source)) {
    const isOwn = ts.findAncestor(node, ts.isFunctionLike)?.parent === source;
    const returned = ts.isReturnStatement(node) && isOwn && node.expression && readPath(node.expression);
    if (returned) usages.push({ kind: 'alias', at: ['return'], of: returned });
    const tested = findTested(node);
    const at = tested && readPath(tested);
    if (at) usages.push({ kind: 'tested', at });
    if (ts.isCallExpression(node)) usages.push(...fromCall(node, isOwn && symbol.async));
  }
  return usages;
}

function fromCall(call: ts.CallExpression, isInAsync: boolean): Usage[] {
  const at = readPath(call.expression);
  if (!at) return [];
  const isAwaited = ts.isAwaitExpression(call.parent);
  const user = isAwaited ? call.parent.parent : call.parent;
  const isDropped = ts.isExpressionStatement(user) || ts.isVoidExpression(user);
  return [
    { kind: 'called', at, isAwaited: isAwaited || (isInAsync && ts.isReturnStatement(user)), isDropped },
  ];
}

/** What the node asks about, to see whether it is there. */
function findTested(node: ts.Node): ts.Node | undefined {
  if (ts.isIfStatement(node)) return node.expression;
  if (ts.isConditionalExpression(node)) return node.condition;
  if (ts.isPropertyAccessExpression(node) && node.questionDotToken) return node.expression;
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken)
    return node.operand;
  if (!ts.isBinaryExpression(node)) return undefined;
  const operator = node.operatorToken.getText();
  const meetsNull = /^[!=]==?$/.test(operator) && node.right.kind === ts.SyntaxKind.NullKeyword;
  return meetsNull || ['&&', '||', '??'].includes(operator) ? node.left : undefined;
}
