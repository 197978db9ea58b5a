// A hash of Python that a formatter does not change. Markers in test files hold it, so it must stay as it is.
import { shortHash } from '../../../project/hash.js';
import { readNumber, readStringPrefix, splitString } from './literals.js';
import type { Node } from './tree.js';
import { bare, isDocstring, listWithItems, parse } from './tree.js';

export function fingerprint(code: string): string {
  const root = parse(code);
  const comments = root.descendants('comment').map((comment) => comment.text.replace(/\s+/g, ''));
  return shortHash(normalise(root), ...comments);
}

const tuples = ['tuple', 'expression_list', 'pattern_list', 'tuple_pattern'];

/** The tree, without all that a formatter may change: brackets, quotes, commas, the spelling of numbers. */
function normalise(written: Node): string {
  const node = bare(written);
  if (node.is('comment', 'line_continuation')) return '';
  // A project's type checker may want `-> None` on a test, which changes nothing that it does.
  const returnsNone = node.text === '->' || (node.is('type') && node.text === 'None');
  if (returnsNone && node.parent?.is('function_definition')) return '';
  if (node.is('token')) return /^[(),;]$/.test(node.text) ? '' : `${node.text.replace(/\s+/g, ' ')} `;
  if (node.is('string', 'concatenated_string')) return normaliseString(node);
  if (node.is('float')) return `float ${readNumber(node) ?? node.text.toLowerCase()} `;
  if (node.is('integer')) return `${node.text.toLowerCase()} `;
  if (node.is('with_clause') && node.parent) {
    return listWithItems(node.parent)
      .map(({ value, alias }) => `${normalise(value)} as ${alias ? normalise(alias) : ''}`)
      .join();
  }
  if (node.is('argument_list') && node.parent?.is('class_definition') && node.children.length === 0)
    return '';
  const [only] = node.children;
  const hasComma = node.all.some((child) => child.text === ',');
  if (node.is('tuple_pattern') && only && !hasComma) return normalise(only);
  if (node.all.length === 0) return `${node.text} `;
  let type = node.is(...tuples) ? 'tuple' : node.type;
  if (node.is('subscript') && hasComma) type = 'subscripts';
  return `${type}(${node.all.map(normalise).join('')})`;
}

function normaliseString(node: Node): string {
  const parts = splitString(node).map((part) =>
    typeof part === 'string' ? JSON.stringify(part) : normalise(part),
  );
  if (isDocstring(node.parent)) return parts.join('').replace(/\s|\\[nt]/g, '');
  const first = node.is('string') ? node : (node.children[0] ?? node);
  return (readStringPrefix(first).includes('b') ? 'b' : '') + parts.join('');
}
