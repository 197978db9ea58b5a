// Writes small pieces of JavaScript: blocks, strings, operands and wrapped lines.
import { ts } from 'ts-morph';
import { dedent, indent } from '../../common/tests/lines.js';
import type { Range, Splice } from '../../common/tests/splice.js';
import { parse, parseExpression } from './parse.js';
import { descendants, rangeOf } from './tree.js';

export function replacing(node: ts.Node, text: string): Splice {
  return { ...rangeOf(node), text };
}

/** Its text with no indent. */
export function codeOf(node: ts.Node, range: Range = rangeOf(node)): string {
  return dedent(node.getSourceFile().text, range, findStrings(node));
}

export function indented(code: string, margin = '  '): string {
  return indent(code, margin, /[`\\]/.test(code) ? findStrings(parse(code)) : []);
}

export function block(statements: string[]): string {
  return `{\n${statements.map((statement) => `${indented(statement)}\n`).join('')}}`;
}

function findStrings(root: ts.Node): Range[] {
  return descendants(root)
    .filter((node) => ts.isStringLiteralLike(node) || ts.isTemplateLiteralToken(node))
    .map(rangeOf);
}

export function quote(text: string): string {
  const json = JSON.stringify(text).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029');
  if (text.includes("'") && !text.includes('"')) return json;
  const respelled: Record<string, string> = { "'": "\\'", '\\"': '"' };
  return `'${json.slice(1, -1).replace(/\\.|'/g, (found) => respelled[found] ?? found)}'`;
}

/** The code, in brackets unless it can stand before a dot. */
export function operand(code: string): string {
  const node = parseExpression(code);
  const tight =
    node && ts.isLeftHandSideExpression(node) && !ts.isNumericLiteral(node) && !code.startsWith('{');
  return tight && !(ts.isNewExpression(node) && !node.arguments) ? code : `(${code})`;
}

/** The code, in brackets if it would otherwise be read as a block or a declaration. */
export function leading(code: string): string {
  return /^(\{|function\b|class\b)/.test(code) ? `(${code})` : code;
}
