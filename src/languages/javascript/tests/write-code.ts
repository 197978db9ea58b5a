// Writes small pieces of JavaScript: blocks, strings, operands and wrapped lines.

import { ts } from 'ts-morph';
import type { Import } from '../../../contracts/cases.js';
import type { TextRange } from '../../../contracts/code-model.js';
import { dedent, indent } from '../../common/tests/lines.js';
import { type BracketedList, unwrap, wrap } from '../../common/tests/module/wrap.js';
import type { Splice } from '../../common/tests/splice.js';
import { parse, parseExpression } from '../syntax.js';
import { descendants, listTokens, toRange } from '../tree.js';

/** How a case gets a folder of its own, and how the test that holds it clears that away. */
export const temporaryFolder = {
  imports: ['fs', 'os', 'path'].map((name): Import => ({ module: `node:${name}`, local: name })),
  create: "const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'ghost-'));",
  remove: 'fs.rmSync(folder, { recursive: true, force: true });',
};

export function replacing(node: ts.Node, text: string): Splice {
  return { ...toRange(node), text };
}

/** Its text with no indent. */
export function dedentNode(node: ts.Node, range: TextRange = toRange(node)): string {
  return dedent(node.getSourceFile().text, range, findStrings(node));
}

export function indented(code: string, margin = '  '): string {
  return indent(code, margin, /[`\\]/.test(code) ? findStrings(parse(code)) : []);
}

export function block(statements: string[]): string {
  return `{\n${statements.map((statement) => `${indented(statement)}\n`).join('')}}`;
}

function findStrings(root: ts.Node): TextRange[] {
  return descendants(root)
    .filter((node) => ts.isStringLiteralLike(node) || ts.isTemplateLiteralToken(node))
    .map(toRange);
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

/** For a statement that stands one level deep. */
export function wrapped(statement: string): string {
  return wrap(statement, findLists, { width: 98, step: '  ' });
}

/** The code on one line, unless line breaks mean something in it. */
export function oneLine(node: ts.Node): string {
  const needsLines = descendants(node).some(
    (one) => ts.isBlock(one) || ts.isClassLike(one) || ts.isJsxText(one) || ts.isTypeLiteralNode(one),
  );
  if (needsLines || !node.getText().includes('\n')) return dedentNode(node);
  const tokens = listTokens(node).map((token) => ({ ...toRange(token), text: token.getText() }));
  return unwrap(node.getSourceFile().text, tokens, ' ');
}

function findLists(code: string): BracketedList[] {
  const lists: BracketedList[] = [];
  for (const node of descendants(parse(code))) {
    const items = readItems(node);
    if (!items || items.some(ts.isOmittedExpression) || ts.findAncestor(node, ts.isTemplateSpan)) continue;
    const call = ts.isCallOrNewExpression(node);
    lists.push({ start: items.pos - 1, end: node.end, items: items.map(toRange), call });
  }
  return lists;
}

function readItems(node: ts.Node): ts.NodeArray<ts.Node> | undefined {
  if (ts.isCallOrNewExpression(node)) return node.arguments;
  if (ts.isArrayLiteralExpression(node)) return node.elements;
  return ts.isObjectLiteralExpression(node) ? node.properties : undefined;
}
