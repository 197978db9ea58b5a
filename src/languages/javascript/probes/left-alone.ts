// The JavaScript that gets no probe and no mutant.
import { ts } from 'ts-morph';
import { isErrorClassName, isMessageName, takesMessage } from '../../common/probes/messages.js';

/** Types, names, what a tool must find as it was written, and the text of errors and logs. */
export function isLeftAlone(node: ts.Node): boolean {
  const { parent } = node;
  if (!parent) return false;
  if (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) return true;
  if (ts.isDecorator(node) || ts.isEnumDeclaration(node) || ts.isInterfaceDeclaration(node)) return true;
  if (ts.isCaseClause(parent) && parent.expression === node) return true;
  if (ts.isCallExpression(parent) || ts.isNewExpression(parent)) {
    return parent.expression !== node && !ts.isFunctionLike(node) && isFixedCall(parent);
  }
  return ts.isThrowStatement(parent) || isMessageForThrow(node);
}

export function isFixedCall(call: ts.CallExpression | ts.NewExpression): boolean {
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
