// The values of strings, numbers and docstrings.

import type { Lines } from '../../../graph/lines.js';
import { cleanDocs, type Docs } from '../../common/model/text.js';
import type { Syntax } from '../../syntax.js';
import { escapes } from '../grammar.js';

/** `\x41`, `\u00e9`, `\101`, `\n` */
const escapeSequence = /\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|[0-7]{1,3}|[\\'"\nabfnrtv])/g;

export function isString(node: Syntax | undefined): node is Syntax & { _: never } {
  return node?.type === 'string' || node?.type === 'concatenated_string';
}

/** The letters before the quote, in lower case. */
export function readPrefix(string: Syntax): string {
  const first = string.type === 'string' ? string : string.children[0];
  return first?.children[0]?.text.replace(/['"]/g, '').toLowerCase() ?? '';
}

/** The value of a string, or of several in a row, as text between its interpolations. */
export function splitString(node: Syntax): (string | Syntax)[] {
  const pieces: (string | Syntax)[] = [];
  for (const string of node.type === 'string' ? [node] : node.named) {
    const { children, text, start } = string;
    const prefix = readPrefix(string);
    let at = children[0]?.end ?? start;
    const addText = (end: number) => {
      const value = valueOfText(text.slice(at - start, end - start), prefix);
      pieces.push(typeof pieces.at(-1) === 'string' ? pieces.pop() + value : value);
    };
    for (const child of children.filter(({ type }) => type === 'interpolation')) {
      addText(child.start);
      pieces.push(child);
      at = child.end;
    }
    addText(string.end - ((children[0]?.text.length ?? 0) - prefix.length));
  }
  return pieces;
}

function valueOfText(written: string, prefix: string): string {
  const text = /[ft]/.test(prefix) ? written.replace(/\{\{|\}\}/g, (pair) => pair.charAt(0)) : written;
  if (prefix.includes('r')) return text;
  return text.replace(escapeSequence, (whole, body: string) => {
    if (/^[0-7]/.test(body)) return String.fromCharCode(Number.parseInt(body, 8));
    if (body.length === 1) return escapes[body] ?? whole;
    const point = Number.parseInt(body.slice(1), 16);
    const isEscape = point <= 0x10ffff && (!prefix.includes('b') || body.startsWith('x'));
    return isEscape ? String.fromCodePoint(point) : whole;
  });
}

/** One spelling for each number. `1`, `1.0` and `1j` stay apart. */
export function readNumber({ type, text }: Syntax): { token: string; value?: number } {
  const digits = text.replaceAll('_', '').toLowerCase().replace(/l$/, '');
  if (digits.endsWith('j')) return { token: `=${Number(digits.slice(0, -1))}j` };
  const value = Number(digits);
  if (type === 'float') return { token: `=${value}f`, ...(Number.isFinite(value) && { value }) };
  return { token: `=${BigInt(digits)}`, ...(Number.isSafeInteger(value) && { value }) };
}

export function withoutParentheses(node: Syntax | undefined): Syntax | undefined {
  return node?.type === 'parenthesized_expression' ? withoutParentheses(node.named[0]) : node;
}

/** The string, if this statement is nothing else. Python keeps the first of a body and drops the others. */
export function bareString(statement: Syntax | undefined): Syntax | undefined {
  if (statement?.type !== 'expression_statement' || statement.children.length !== 1) return undefined;
  const string = withoutParentheses(statement.children[0]);
  if (!isString(string) || /[fbt]/.test(readPrefix(string))) return undefined;
  return splitString(string).length === 1 ? string : undefined;
}

export function readDocstring(body: Syntax, lines: Lines): Docs {
  // A docstring that slipped below an import is lost to Python, but it still says what its author meant.
  const string = bareString(body.named.find(({ type }) => !type.startsWith('import_')));
  if (!string) return { docs: '' };
  const skipsLine = !readPrefix(string).includes('r') && /^\w?['"]+\\\n/.test(string.text);
  const text = splitString(string).join('').split('\n').map(expandTabs);
  return cleanDocs(skipsLine ? ['', ...text] : text, lines.at(string.start));
}

function expandTabs(line: string): string {
  return line.split('\t').reduce((done, part) => done + ' '.repeat(8 - (done.length % 8)) + part);
}
