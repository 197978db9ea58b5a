// The comments that tell a coverage tool to look away, and the lines that each means.
import type { FindComments } from '../contracts/language.js';
import { Lines } from '../graph/lines.js';
import type { Missed } from './survey.js';

export interface Pragma {
  line: number;
  text: string;
  from: number;
  to: number;
}

/** Such as `pragma: no cover`, `istanbul ignore else` and `c8 ignore next 3`. */
const pragma =
  /pragma:? ?no ?cover|(?:istanbul|c8|v8|node:coverage) (?:ignore (?:next(?: \d{1,6})?|if|else|file|start|stop)|disable|enable)/i;
const opensRange = /(start|disable)$/;
const closesRange = /(stop|enable)$/;

export function findPragmas(path: string, text: string, findComments: FindComments): Pragma[] {
  if (!pragma.test(text)) return [];
  const lines = new Lines(text);
  const rows = text.split('\n');
  const found: Pragma[] = [];
  for (const { start, end } of findComments(path, text)) {
    const words = pragma.exec(text.slice(start, Math.min(end, start + 80)))?.[0];
    if (!words || !/^(#|\/)/.test(text.charAt(start))) continue;
    const line = lines.at(start);
    if (closesRange.test(words)) {
      const open = found.findLast((one) => opensRange.test(one.text));
      if (open) open.to = Math.min(open.to, line);
      continue;
    }
    const alone = rows[line - 1]?.trim().startsWith(text.slice(start, end).split('\n')[0] ?? '');
    const hasCode = !alone || /^[^\n]*\S/.test(text.slice(end, end + 200));
    found.push({ line, text: words, ...findRange(words, hasCode ? line : lines.at(end) + 1, rows) });
  }
  return found;
}

/** `ignore if` and `ignore else` each mean one way of their condition. */
export function leavesOut({ from, to, text }: Pragma, point: Missed): boolean {
  if (point.line === from && text.endsWith(' else') && point.text.endsWith(' is true')) return false;
  if (point.line === from && text.endsWith(' if') && point.text.endsWith(' is false')) return false;
  return from <= point.line && point.line <= to;
}

function findRange(words: string, from: number, rows: string[]): { from: number; to: number } {
  if (words.endsWith('file')) return { from: 1, to: rows.length };
  if (opensRange.test(words)) return { from, to: rows.length };
  const count = /\d+$/.exec(words)?.[0];
  if (count) return { from, to: from + Number(count) - 1 };
  return { from, to: words.endsWith('else') ? from : endOfBlock(rows, from) };
}

/** By indentation, which serves every language. A head may be wrapped, or stand below its decorators. */
function endOfBlock(rows: string[], from: number): number {
  const measureIndent = (row = '') => row.search(/\S/);
  const own = measureIndent(rows[from - 1]);
  let to = from;
  for (let next = rows[to]; next !== undefined; next = rows[++to]) {
    const goesOn = /^\s*[)\]]/.test(next) || rows[to - 1]?.trimStart().startsWith('@');
    if (measureIndent(next) >= 0 && measureIndent(next) <= own && !(measureIndent(next) === own && goesOn))
      break;
  }
  return to;
}
