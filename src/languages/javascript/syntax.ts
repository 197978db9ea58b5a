import { ts } from 'ts-morph';

/** Syntax alone, through ts-morph's compiler: a `Project` would cost three times the memory. */
export function parseSource(path: string, text: string): ts.SourceFile {
  return ts.createSourceFile(path.toLowerCase(), text, ts.ScriptTarget.Latest, true);
}

export function syntaxErrors(source: ts.SourceFile): ts.DiagnosticWithLocation[] {
  // The parser's own list; the public way to it needs a whole program.
  return (source as ts.SourceFile & { parseDiagnostics: ts.DiagnosticWithLocation[] }).parseDiagnostics;
}

/** A string, or a chain of `+` with one in it. */
export function isText(node: ts.Node): boolean {
  let first = node;
  while (ts.isBinaryExpression(first) && first.operatorToken.kind === ts.SyntaxKind.PlusToken) {
    if (ts.isStringLiteralLike(first.right)) return true;
    first = first.left;
  }
  return ts.isStringLiteralLike(first) || ts.isTemplateExpression(first);
}
