// Reads the values of Python's strings and numbers.
import { escapes } from '../grammar.js';
import type { Node } from './tree.js';
import { bare } from './tree.js';

/** `\x41`, `\u0041`, `\U00000041`, `\101`, `\N{DASH}`, `\n`. */
const escapeSequence = /\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00[01][\da-fA-F]{5}|[0-7]{1,3}|N\{[^}\\]*\}|.)/gs;

export function readStringPrefix(string: Node): string {
  return (string.all[0]?.text ?? '').replace(/["'u]/gi, '').toLowerCase();
}

/** The text of a string between its interpolations, and those. Strings side by side count as one. */
export function splitString(node: Node): (string | Node)[] {
  const parts: (string | Node)[] = [''];
  for (const string of node.is('string') ? [node] : node.children) {
    for (const child of string.children) {
      if (child.is('interpolation')) parts.push(child, '');
      else if (child.is('string_content'))
        parts.push(`${parts.pop()}${decode(child.text, readStringPrefix(string))}`);
    }
  }
  return parts;
}

function decode(written: string, prefix: string): string {
  const lines = written.replaceAll('\r\n', '\n');
  const text = prefix.includes('f') ? lines.replace(/\{\{|\}\}/g, (pair) => pair.charAt(0)) : lines;
  if (prefix.includes('r')) return text;
  return text.replace(escapeSequence, (whole, code: string) => {
    if (/^[0-7]/.test(code)) return String.fromCodePoint(Number.parseInt(code, 8));
    if (code.length === 1) return escapes[code] ?? whole;
    if (code.startsWith('N')) return whole.toUpperCase();
    return String.fromCodePoint(Math.min(0x10ffff, Number.parseInt(code.slice(1), 16)));
  });
}

export function readString(node: Node | undefined): string | undefined {
  const [only, ...others] = node?.is('string', 'concatenated_string') ? splitString(node) : [];
  return typeof only === 'string' && others.length === 0 ? only : undefined;
}

export function readNumber(written: Node | undefined): number | undefined {
  const node = written && bare(written);
  if (node?.is('unary_operator') && node.text.startsWith('-')) {
    const size = readNumber(node.children[0]);
    return size === undefined ? undefined : -size;
  }
  const value = node?.is('integer', 'float') ? Number(node.text.replaceAll('_', '')) : Number.NaN;
  return Number.isNaN(value) ? undefined : value;
}

export function isSingleton(node: Node): boolean {
  return node.is('none', 'true', 'false');
}

export function isPrimitive(node: Node): boolean {
  return isSingleton(node) || readNumber(node) !== undefined || readString(node) !== undefined;
}

/** JSON's escapes are Python's too. */
export function quote(text: string): string {
  return JSON.stringify(text);
}
