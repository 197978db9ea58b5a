// Parses JavaScript, TypeScript and the scripts of components.
import { ts } from 'ts-morph';
import { isComponent } from '../../project/file-kinds.js';
import type { ComponentLayout } from './components/layout.js';
import { joinScripts, readLayout, scriptExtension } from './components/scripts.js';

/** Syntax alone, through ts-morph's compiler: a `Project` would cost three times the memory. */
export function parseSource(path: string, text: string): ts.SourceFile {
  if (isComponent(path)) return parseScripts(path, text, readLayout(path, text));
  return ts.createSourceFile(path.toLowerCase(), text, ts.ScriptTarget.Latest, true);
}

/** The scripts of a Vue or Svelte component, at the offsets that they have in its file. */
export function parseScripts(path: string, text: string, layout: ComponentLayout): ts.SourceFile {
  return parseSource(path + scriptExtension(layout), joinScripts(text, layout));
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
