import { ts } from 'ts-morph';
import { hashOf } from '../../../project/hash.js';
import { parse } from './parse.js';
import { commentsOf } from './tokens.js';
import { childrenOf, unbracketed } from './tree.js';

export function fingerprint(code: string): string {
  const source = parse(code.replaceAll('\r\n', '\n'));
  const comments = commentsOf(source).map(({ pos, end }) => source.text.slice(pos, end).replace(/\s+/g, ''));
  return hashOf(shapeOf(source), ...comments);
}

/** The tree, without all that a formatter may change: brackets, quotes, commas, the spelling of numbers. */
function shapeOf(node: ts.Node): string {
  if (ts.isParenthesizedExpression(node)) return shapeOf(node.expression);
  if (ts.isParenthesizedTypeNode(node)) return shapeOf(node.type);
  if (ts.isEmptyStatement(node) || ts.isSemicolonClassElement(node)) return '';
  if (ts.isJsxElement(node)) return `<${shapeOf(node.openingElement)}${jsxShape(node.children)}>`;
  if (ts.isJsxFragment(node)) return `<${jsxShape(node.children)}>`;
  if (ts.isRegularExpressionLiteral(node)) {
    const flags = node.text.lastIndexOf('/') + 1;
    return node.text.slice(0, flags) + [...node.text.slice(flags)].sort().join('');
  }
  if (ts.isMemberName(node) || ts.isLiteralExpression(node) || ts.isTemplateLiteralToken(node)) {
    const isKey = (node.parent as ts.NamedDeclaration).name === node;
    return `${isKey ? 'key' : nameOf(node.kind)}${JSON.stringify(node.text)}`;
  }
  const unary = ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node);
  const detail = unary
    ? nameOf(node.operator)
    : ts.isVariableDeclarationList(node)
      ? node.flags & ts.NodeFlags.BlockScoped
      : '';
  return `${nameOf(node.kind)}${detail}(${operandsOf(node).map(shapeOf).join('')})`;
}

/** Fingerprints are stored, and the numbers of kinds change with each TypeScript release. */
function nameOf(kind: ts.SyntaxKind): string {
  return ts.tokenToString(kind) ?? ts.SyntaxKind[kind];
}

/** Formatters regroup `a && (b && c)`. */
function operandsOf(node: ts.Node): ts.Node[] {
  if (!ts.isBinaryExpression(node) || !/^(&&|\|\||\?\?)$/.test(nameOf(node.operatorToken.kind)))
    return childrenOf(node);
  const spread = (side: ts.Expression) => {
    const inner = unbracketed(side);
    const same = ts.isBinaryExpression(inner) && inner.operatorToken.kind === node.operatorToken.kind;
    return same ? operandsOf(inner) : [inner];
  };
  return [...spread(node.left), node.operatorToken, ...spread(node.right)];
}

/** A formatter reflows the text, and writes `{' '}` for a space at the end of a line. */
function jsxShape(children: readonly ts.JsxChild[]): string {
  const parts = children.map((child) => {
    if (ts.isJsxText(child)) {
      const lines = child.text.split('\n');
      const starts = lines.map((line, index) => (index > 0 ? line.trimStart() : line));
      return starts
        .map((line, index) => (index < lines.length - 1 ? line.trimEnd() : line))
        .filter(Boolean)
        .join(' ');
    }
    const inner = ts.isJsxExpression(child) && child.expression;
    return inner && ts.isStringLiteral(inner) && inner.text === ' ' ? ' ' : `{${shapeOf(child)}}`;
  });
  return parts.join('').replace(/ +/g, ' ');
}
