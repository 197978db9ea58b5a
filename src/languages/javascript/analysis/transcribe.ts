// Writes down a file's tokens, uses and constants.
import { ts } from 'ts-morph';
import type { FileImport } from '../../../contracts/code-model.js';
import type { Transcript } from '../../common/model/transcript.js';
import type { Found } from './declarations/file-outline.js';
import { importAt } from './imports.js';
import { isLayout, jsxChildrenOf, operandsOf, tokenOf, transparentChildOf } from './tokens.js';
import { useAt } from './uses.js';

const { Identifier, ThisKeyword, SuperKeyword, NewExpression } = ts.SyntaxKind;

/** Writes down the file's code, and gives the imports met on the way. */
export function transcribe(source: ts.SourceFile, outline: Found, code: Transcript<ts.Node>): FileImport[] {
  const imports: FileImport[] = [];
  const visit = (node: ts.Node | string): void => {
    if (typeof node === 'string') {
      code.token(JSON.stringify(node));
      return;
    }
    if (isLayout(node)) return;
    const part = code.enter(node);
    const inner = transparentChildOf(node);
    if (inner) visit(inner);
    else {
      note(node);
      code.token(tokenOf(node));
      const children = operandsOf(node) ?? jsxChildrenOf(node);
      if (children) children.forEach(visit);
      else ts.forEachChild(node, visit);
      if (!ts.isToken(node)) code.token(')');
    }
    code.leave(part);
  };
  const note = (node: ts.Node): void => {
    const { kind } = node;
    const mayUse =
      kind === Identifier || kind === ThisKeyword || kind === SuperKeyword || kind === NewExpression;
    const use = mayUse && useAt(outline, node);
    if (use) code.use(use);
    const constant = constantOf(node);
    if (constant !== undefined) code.constant(constant);
    const imported = importAt(outline, node);
    if (imported) imports.push(imported);
  };
  source.statements.forEach(visit);
  return imports;
}

function constantOf(node: ts.Node): number | string | undefined {
  if (ts.isNumericLiteral(node)) {
    const negated =
      ts.isPrefixUnaryExpression(node.parent) && node.parent.operator === ts.SyntaxKind.MinusToken;
    const value = Number(node.text);
    if (!Number.isFinite(value)) return undefined;
    return negated ? 0 - value : value;
  }
  if (ts.isStringLiteralLike(node)) {
    const isDirective = ts.isExpressionStatement(node.parent);
    return isDirective || (node.parent as ts.NamedDeclaration).name === node ? undefined : node.text;
  }
  return ts.isTemplateLiteralToken(node) && node.text ? node.text : undefined;
}
