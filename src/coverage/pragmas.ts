import type { FindComments } from '../contracts/language.js';
import { Lines } from '../graph/lines.js';
import type { Missed } from './survey.js';

/** A comment that tells a coverage tool to look away, and the lines that it means. */
export interface Pragma {
  line: number;
  text: string;
  from: number;
  to: number;
}

const pragma =
  /pragma:? ?no ?cover|(?:istanbul|c8|v8|node:coverage) (?:ignore (?:next(?: \d{1,6})?|if|else|file|start|stop)|disable|enable)/i;

export function pragmasIn(path: string, text: string, findComments: FindComments): Pragma[] {
  if (!pragma.test(text)) return [];
  const [lines, rows] = [new Lines(text), text.split('\n')];
  const found: Pragma[] = [];
  for (const { start, end } of findComments(path, text)) {
    const words = pragma.exec(text.slice(start, Math.min(end, start + 80)))?.[0];
    if (!words || !/^(#|\/)/.test(text.charAt(start))) continue;
    const line = lines.at(start);
    if (/(stop|enable)$/.test(words)) {
      const open = found.findLast((one) => /(start|disable)$/.test(one.text));
      if (open) open.to = Math.min(open.to, line);
      continue;
    }
    const alone = rows[line - 1]?.trim().startsWith(text.slice(start, end).split('\n')[0] ?? '');
    const hasCode = !alone || /^[^\n]*\S/.test(text.slice(end, end + 200));
    found.push({ line, text: words, ...reach(words, hasCode ? line : lines.at(end) + 1, rows) });
  }
  return found;
}

/** `ignore if` and `ignore else` each mean one way of their condition. */
export function leavesOut({ from, to, text }: Pragma, point: Missed): boolean {
  const counted = text.endsWith(' else') ? ' is true' : text.endsWith(' if') ? ' is false' : undefined;
  if (counted && point.line === from && point.text.endsWith(counted)) return false;
  return from <= point.line && point.line <= to;
}

function reach(words: string, from: number, rows: string[]): { from: number; to: number } {
  if (words.endsWith('file')) return { from: 1, to: rows.length };
  if (/(start|disable)$/.test(words)) return { from, to: rows.length };
  const count = /\d+$/.exec(words)?.[0];
  if (count) return { from, to: from + Number(count) - 1 };
  return { from, to: words.endsWith('else') ? from : endOfBlock(rows, from) };
}

/** By indentation, which serves every language. A head may be wrapped, or stand below its decorators. */
function endOfBlock(rows: string[], from: number): number {
  const indentOf = (row = '') => row.search(/\S/);
  const own = indentOf(rows[from - 1]);
  let to = from;
  for (let next = rows[to]; next !== undefined; next = rows[++to]) {
    const goesOn = /^\s*[)\]]/.test(next) || rows[to - 1]?.trimStart().startsWith('@');
    if (indentOf(next) >= 0 && indentOf(next) <= own && !(indentOf(next) === own && goesOn)) break;
  }
  return to;
}
