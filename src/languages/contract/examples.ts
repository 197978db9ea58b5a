import type { CodeSymbol } from '../../graph/model.js';

/** What the reader of documented examples needs to know of a language. */
export interface ExampleSyntax {
  isExpression(text: string): boolean;
  isStatement(text: string): boolean;
  /** The names that the code reads without binding them. */
  freeNames(code: string): string[];
  /** A value as documentation shows it, as source text; nothing if it is no plain value. */
  literal(text: string): string | undefined;
  /** For `print(x)` or `console.log(x)`, the expression for the printed text or value. */
  printed(code: string): string | undefined;
  /** How a call of this symbol is awaited or unwound before its value is compared. */
  settle(expression: string, symbol: CodeSymbol): string;
}
