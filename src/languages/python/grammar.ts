// Python's grammar, and the escapes in its strings.
import { type Grammar, loadGrammar } from '../tree-sitter.js';
import { blankBuriedComments } from './tokens.js';

export const grammar: Grammar = await loadGrammar('python', blankBuriedComments);

/** By the one character after the backslash. */
export const escapes: Record<string, string> = {
  n: '\n',
  t: '\t',
  r: '\r',
  a: '\x07',
  b: '\b',
  f: '\f',
  v: '\v',
  '\n': '',
  '\\': '\\',
  "'": "'",
  '"': '"',
};
