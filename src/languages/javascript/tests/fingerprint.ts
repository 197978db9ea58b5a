// A hash of JavaScript that a formatter does not change. Markers in test files hold it, so it must stay as it is.
import { ts } from 'ts-morph';
import { shortHash } from '../../../project/hash.js';
import { parse } from '../syntax.js';
import { isBinary, listChildren, listComments, sortFlags, unbracketed } from '../tree.js';

export function fingerprint(code: string): string {
  const source = parse(code.replaceAll('\r\n', '\n'));
  const comments = listComments(source).map(({ pos, end }) =>
    source.text.slice(pos, end).replace(/\s+/g, ''),
  );
  return shortHash(normalise(source), ...comments);
}

/** The tree, without all that a formatter may change: brackets, quotes, commas, the spelling of numbers. */
function normalise(node: ts.Node): string {
  if (ts.isParenthesizedExpression(node)) return normalise(node.expression);
  if (ts.isParenthesizedTypeNode(node)) return normalise(node.type);
  if (ts.isEmptyStatement(node) || ts.isSemicolonClassElement(node)) return '';
  if (ts.isJsxElement(node)) return `<${normalise(node.openingElement)}${normaliseJsx(node.children)}>`;
  if (ts.isJsxFragment(node)) return `<${normaliseJsx(node.children)}>`;
  if (ts.isRegularExpressionLiteral(node)) return sortFlags(node);
  if (ts.isMemberName(node) || ts.isLiteralExpression(node) || ts.isTemplateLiteralToken(node)) {
    const isKey = (node.parent as ts.NamedDeclaration).name === node;
    return `${isKey ? 'key' : spellKind(node.kind)}${JSON.stringify(node.text)}`;
  }
  let kind = spellKind(node.kind);
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) kind += spellKind(node.operator);
  if (ts.isVariableDeclarationList(node)) kind += node.flags & ts.NodeFlags.BlockScoped;
  return `${kind}(${listOperands(node).map(normalise).join('')})`;
}

/** Fingerprints are stored, and the numbers of kinds change with each TypeScript release. */
function spellKind(kind: ts.SyntaxKind): string {
  return ts.tokenToString(kind) ?? ts.SyntaxKind[kind];
}

/** Formatters regroup `a && (b && c)`. */
function listOperands(node: ts.Node): ts.Node[] {
  if (!ts.isBinaryExpression(node) || !/^(&&|\|\||\?\?)$/.test(spellKind(node.operatorToken.kind)))
    return listChildren(node);
  const spread = (side: ts.Expression) => {
    const inner = unbracketed(side);
    return isBinary(inner, node.operatorToken.kind) ? listOperands(inner) : [inner];
  };
  return [...spread(node.left), node.operatorToken, ...spread(node.right)];
}

/** A formatter reflows the text, and writes `{' '}` for a space at the end of a line. */
function normaliseJsx(children: readonly ts.JsxChild[]): string {
  const parts = children.map((child) => {
    if (ts.isJsxText(child)) {
      return child.text
        .split(/\s*\n\s*/)
        .filter(Boolean)
        .join(' ');
    }
    const inner = ts.isJsxExpression(child) && child.expression;
    return inner && ts.isStringLiteral(inner) && inner.text === ' ' ? ' ' : `{${normalise(child)}}`;
  });
  return parts.join('').replace(/ +/g, ' ');
}
