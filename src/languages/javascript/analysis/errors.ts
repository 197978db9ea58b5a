// Tells half-typed JavaScript from code that parses.
import { ts } from 'ts-morph';
import type { SyntaxProblem } from '../../common/model/broken.js';
import { syntaxErrors } from '../syntax.js';
import { hasModifier } from '../tree.js';

/** Octal literals and escapes, which TypeScript refuses and a script outside strict mode may have. */
const legacyOctals = [1121, 1487, 1488, 1489];

const { forEachChild, SyntaxKind: Kind } = ts;
const {
  LastToken,
  FirstTypeNode,
  LastTypeNode,
  InterfaceDeclaration,
  ImportDeclaration,
  DeclareKeyword,
  VariableStatement,
} = Kind;
const needsBody = new Set([Kind.FunctionDeclaration, Kind.MethodDeclaration, Kind.Constructor]);

export function findSyntaxProblem(source: ts.SourceFile): SyntaxProblem | undefined {
  const isScript = /\.c?js$/.test(source.fileName);
  const error = syntaxErrors(source).find(({ code }) => !(isScript && legacyOctals.includes(code)));
  if (error) return { at: error.start, message: ts.flattenDiagnosticMessageText(error.messageText, ' ') };
  return source.isDeclarationFile ? undefined : findUnfinished(source);
}

/** What is left while typing, and what the parser leaves for the type checker to refuse. */
function findUnfinished(node: ts.Node): SyntaxProblem | undefined {
  const { kind } = node;
  if (kind <= LastToken || (kind >= FirstTypeNode && kind <= LastTypeNode)) return undefined;
  if (kind === InterfaceDeclaration || kind === ImportDeclaration || hasModifier(node, DeclareKeyword))
    return undefined;
  if (kind === VariableStatement) {
    const { declarations, flags } = (node as ts.VariableStatement).declarationList;
    const needsValue = flags & ts.NodeFlags.Const && declarations.some((each) => !each.initializer);
    if (needsValue || declarations.length === 0)
      return { at: node.getStart(), message: 'A value is expected.' };
  }
  if (needsBody.has(kind) && lacksBody(node as ts.MethodDeclaration))
    return { at: node.getStart(), message: 'A function body is expected.' };
  return forEachChild(node, findUnfinished);
}

function lacksBody(node: ts.FunctionDeclaration | ts.MethodDeclaration): boolean {
  if (node.body || node.questionToken || hasModifier(node, ts.SyntaxKind.AbstractKeyword)) return false;
  const implemented = (other: ts.Node) =>
    other.kind === node.kind &&
    (other as typeof node).body &&
    (other as typeof node).name?.getText() === node.name?.getText();
  return !ts.forEachChild(node.parent, implemented);
}
