// Parses JavaScript, TypeScript, the scripts of components, and pieces of tests.

import { ts } from 'ts-morph';
import { isComponent } from '../../project/file-kinds.js';
import type { ComponentLayout } from './components/markup.js';
import { readSvelteLayout } from './components/svelte.js';
import { readVueLayout } from './components/vue.js';

/** Ends a `// comment` as a line break does, and does not count as one. */
const lineSeparator = '\u2028';

/** Syntax alone, through ts-morph's compiler: a `Project` would cost three times the memory. */
export function parseSource(path: string, text: string): ts.SourceFile {
  if (isComponent(path)) return parseScripts(path, text, readLayout(path, text));
  return ts.createSourceFile(path.toLowerCase(), text, ts.ScriptTarget.Latest, true);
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
