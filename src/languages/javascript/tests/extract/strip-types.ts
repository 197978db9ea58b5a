// Makes JavaScript of TypeScript.

import { ts } from 'ts-morph';
import type { TextRange } from '../../../../contracts/code-model.js';
import { cutLines } from '../../../common/tests/lines.js';
import { applySplices } from '../../../common/tests/splice.js';
import { parse } from '../../syntax.js';
import { descendants, toRange } from '../../tree.js';

/** Leaves the layout alone, unless the code needs more than erasing. */
export function stripTypes(code: string): string {
  const nodes = descendants(parse(code));
  const needsCompiler = (node: ts.Node) =>
    ts.isEnumDeclaration(node) || ts.isParameterPropertyDeclaration(node, node.parent);
  if (nodes.some(needsCompiler)) {
    const options = { target: ts.ScriptTarget.ESNext, jsx: ts.JsxEmit.Preserve, alwaysStrict: false };
    return ts.transpile(code, options, 'test.tsx').trimEnd();
  }
  const declaration = nodes.find(
    (node) => ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node),
  );
  if (declaration) return stripTypes(cutLines(code, toRange(declaration)));
  const splices = nodes.flatMap((node) => typeRanges(node, code)).map((range) => ({ ...range, text: '' }));
  return applySplices(code, splices);
}

const typeModifiers = /^(public|private|protected|readonly|override|abstract)$/;

function typeRanges(node: ts.Node, code: string): TextRange[] {
  if (ts.isAsExpression(node) || ts.isSatisfiesExpression(node) || ts.isNonNullExpression(node)) {
    return [{ start: node.expression.end, end: node.end }];
  }
  if (ts.isTypeAssertionExpression(node))
    return [{ start: node.getStart(), end: node.expression.getStart() }];
  if (ts.isHeritageClause(node) && node.token === ts.SyntaxKind.ImplementsKeyword)
    return [{ start: node.pos, end: node.end }];
  if (ts.isModifier(node) && typeModifiers.test(node.getText()))
    return [{ start: node.getStart(), end: node.end + 1 }];
  const { type, typeArguments, typeParameters, questionToken, exclamationToken } = node as {
    type?: ts.Node;
    typeArguments?: ts.NodeArray<ts.Node>;
    typeParameters?: ts.NodeArray<ts.Node>;
    questionToken?: ts.Node;
    exclamationToken?: ts.Node;
  };
  const list = typeArguments ?? typeParameters;
  const mark = ts.isConditionalExpression(node) ? undefined : (questionToken ?? exclamationToken);
  const ranges = mark ? [toRange(mark)] : [];
  if (type) ranges.push({ start: type.pos - 1, end: type.end });
  if (list) ranges.push({ start: list.pos - 1, end: code.indexOf('>', list.end) + 1 });
  return ranges;
}
