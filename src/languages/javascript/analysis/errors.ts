import { ts } from 'ts-morph';
import { syntaxErrors } from '../syntax.js';
import { hasModifier } from './expressions.js';

/** Octal literals and escapes, which TypeScript refuses and a script outside strict mode may have. */
const legacyOctals = [1121, 1487, 1488, 1489];

interface SyntaxProblem {
  at: number;
  message: string;
}

export function firstError(source: ts.SourceFile): SyntaxProblem | undefined {
  const isScript = /\.c?js$/.test(source.fileName);
  const error = syntaxErrors(source).find(({ code }) => !(isScript && legacyOctals.includes(code)));
  if (error) return { at: error.start, message: ts.flattenDiagnosticMessageText(error.messageText, ' ') };
  return source.isDeclarationFile ? undefined : unfinished(source);
}

/** What is left while typing, and what the parser leaves for the type checker to refuse. */
function unfinished(node: ts.Node): SyntaxProblem | undefined {
  if (ts.isTypeNode(node) || hasModifier(node, ts.SyntaxKind.DeclareKeyword)) return undefined;
  if (ts.isVariableStatement(node)) {
    const { declarations, flags } = node.declarationList;
    const needsValue = flags & ts.NodeFlags.Const && declarations.some((each) => !each.initializer);
    if (needsValue || declarations.length === 0)
      return { at: node.getStart(), message: 'A value is expected.' };
  }
  if (lacksBody(node)) return { at: node.getStart(), message: 'A function body is expected.' };
  return ts.forEachChild(node, unfinished);
}

function lacksBody(node: ts.Node): boolean {
  if (
    !ts.isFunctionDeclaration(node) &&
    !ts.isMethodDeclaration(node) &&
    !ts.isConstructorDeclaration(node)
  ) {
    return false;
  }
  if (node.body || node.questionToken || hasModifier(node, ts.SyntaxKind.AbstractKeyword)) return false;
  const implemented = (other: ts.Node) =>
    other.kind === node.kind &&
    (other as typeof node).body &&
    (other as typeof node).name?.getText() === node.name?.getText();
  return !ts.forEachChild(node.parent, implemented);
}
