// Parses a piece of a test, whose dialect is not known.
import { ts } from 'ts-morph';
import { parseSource, syntaxErrors } from '../syntax.js';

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
