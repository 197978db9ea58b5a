// Parses a piece of a Python test, and finds its first syntax error.
import { readIndent, startsLine } from '../../common/tests/lines.js';
import { grammar } from '../grammar.js';
import { Node } from './node.js';

const trees = new Map<string, { root: Node; hasError: boolean }>();

const treesKept = 32;

export function parse(code: string): Node {
  return parsed(code).root;
}

/** Each step reads the same few pieces of code again, and copying a tree costs more than parsing. */
function parsed(code: string): { root: Node; hasError: boolean } {
  const tree =
    trees.get(code) ??
    grammar.withTree(code, (root) => {
      const cursor = root.walk();
      try {
        return { root: new Node(cursor, code), hasError: root.hasError };
      } finally {
        cursor.delete();
      }
    });
  if (trees.size >= treesKept) trees.clear();
  trees.set(code, tree);
  return tree;
}

/** The grammar forgives what Python does not: Python 2, an empty block, a stray indent. */
export function syntaxError(code: string): string | undefined {
  const { root, hasError } = parsed(code);
  for (const node of root.descendants()) {
    const line = (at: Node) => `on line ${code.slice(0, at.start).split('\n').length}`;
    if (node.missing || node.is('ERROR', 'print_statement', 'exec_statement'))
      return `invalid syntax ${line(node)}`;
    if (!node.is('block', 'module')) continue;
    const [first] = node.children;
    if (node.is('block') && !first) return `expected an indented block ${line(node)}`;
    const margin = first && node.is('block') ? readIndent(code, first.start) : '';
    const stray = node.children.find(
      (child) => startsLine(code, child.start) && readIndent(code, child.start) !== margin,
    );
    if (stray) return `unexpected indent ${line(stray)}`;
  }
  return hasError ? 'invalid syntax' : undefined;
}
