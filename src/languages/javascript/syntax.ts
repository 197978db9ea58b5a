// Parses JavaScript, TypeScript, the scripts of components and pieces of tests, and tells what is half typed.

import { ts } from 'ts-morph';
import { isComponent } from '../../project/file-kinds.js';
import type { SyntaxProblem } from '../common/model/broken.js';
import type { ComponentLayout } from './components/markup.js';
import { readSvelteLayout } from './components/svelte.js';
import { readVueLayout } from './components/vue.js';
import { hasModifier } from './tree.js';

/** Ends a `// comment` as a line break does, and does not count as one. */
const lineSeparator = '\u2028';

/** Syntax alone, through ts-morph's compiler: a `Project` would cost three times the memory. */
export function parseSource(path: string, text: string): ts.SourceFile {
  if (isComponent(path)) return parseScripts(path, text, readLayout(path, text));
  return createSourceFile(path.toLowerCase(), text, ts.ScriptTarget.Latest, true);
}

export function createSourceFile(...given: Parameters<typeof ts.createSourceFile>): ts.SourceFile {
  try {
    return ts.createSourceFile(...given);
  } catch (error) {
    // After an overflow of the stack the parser keeps its notes on this text, and would misread the next one.
    ts.createSourceFile('empty.ts', '', ts.ScriptTarget.Latest);
    throw error;
  }
}

/** The scripts of a Vue or Svelte component, at the offsets that they have in its file. */
export function parseScripts(path: string, text: string, layout: ComponentLayout): ts.SourceFile {
  return parseSource(path + scriptExtension(layout), joinScripts(text, layout));
}

export function readLayout(path: string, text: string): ComponentLayout {
  return path.toLowerCase().endsWith('.vue') ? readVueLayout(text) : readSvelteLayout(text);
}

/** The text with the markup blanked out. It ends with the last script, so that an error at its end has that line. */
function joinScripts(text: string, { scripts }: ComponentLayout): string {
  let code = '';
  for (const { start, end } of scripts) {
    const blank = text.slice(code.length, start).replace(/[^\n]/g, ' ');
    // In place of the `</` that closes the script before, so that its last statement does not run on.
    code += code === '' ? blank : `${lineSeparator};${blank.slice(2)}`;
    code += text.slice(start, end);
  }
  return code;
}

/** The extension of a file that holds such code. */
function scriptExtension({ scripts }: ComponentLayout): string {
  const languages = scripts.map(({ language }) => language);
  if (languages.includes('tsx')) return '.tsx';
  if (languages.includes('ts') || languages.includes('typescript')) return '.ts';
  return '.jsx';
}

export function syntaxErrors(source: ts.SourceFile): ts.DiagnosticWithLocation[] {
  // The parser's own list; the public way to it needs a whole program.
  return (source as ts.SourceFile & { parseDiagnostics: ts.DiagnosticWithLocation[] }).parseDiagnostics;
}

/** Reads a piece of any dialect: JSX and `<T>value` exclude each other, so both are tried. */
export function parse(code: string): ts.SourceFile {
  const withJsx = parseSource('test.tsx', code);
  if (parses(withJsx)) return withJsx;
  const without = parseSource('test.ts', code);
  return parses(without) ? without : withJsx;
}

export function parses(source: ts.SourceFile): boolean {
  return syntaxErrors(source).length === 0;
}

/** Without the brackets, `{ a: 1 }` would be read as a block. */
export function parseExpression(code: string): ts.Expression | undefined {
  const source = parse(`(${code}\n)`);
  const [statement, ...others] = source.statements;
  if (!parses(source) || others.length > 0 || !statement || !ts.isExpressionStatement(statement))
    return undefined;
  return ts.isParenthesizedExpression(statement.expression) ? statement.expression.expression : undefined;
}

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
