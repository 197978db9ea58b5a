// Python's syntax tree, with the definitions and imports that the queries in grammars/python/ find in it.
import type { Node, Query } from 'web-tree-sitter';
import { Syntax } from '../../syntax.js';
import { copyTree } from '../../tree-sitter.js';
import { grammar } from '../grammar.js';
import { endOfToken } from '../tokens.js';

const queries = { definitions: grammar.query('definitions'), imports: grammar.query('imports') };

export interface PythonTree {
  root: Syntax;
  /** Where the parser found something wrong or missing. */
  errorAt?: number;
  definitions: Capture[];
  imports: Capture[];
}

interface Capture {
  name: string;
  node: Syntax;
}

export function readTree(text: string): PythonTree {
  const tree = grammar.withTree(text, (root) => copyModule(root, text));
  if (tree.errorAt === undefined) return tree;
  // The grammar takes a line inside brackets for the end of the block if it is indented less.
  const second = grammar.withTree(joinBracketedLines(text), (root) => copyModule(root, text));
  return second.errorAt === undefined ? second : tree;
}

function copyModule(top: Node, text: string): PythonTree {
  const root = new Syntax(text, 'module', true, null, 0, text.length, undefined);
  if (top.hasError) return { root, errorAt: findError(top), definitions: [], imports: [] };
  const byId = new Map<number, Syntax>();
  copyTree(top, root, {
    keeps: ({ type }) => type !== 'comment' && type !== 'line_continuation',
    opens(node, cursor) {
      if (node.type === 'identifier') return false;
      byId.set(cursor.nodeId, node);
      return true;
    },
    afterChildren(node) {
      // Comments after a block's last statement are not part of it.
      const last = node.children.at(-1);
      if (last && (node.type === 'block' || last.isNamed) && !isStringPart(node)) node.end = last.end;
    },
  });
  const captures = (query: Query): Capture[] =>
    query.captures(top).flatMap(({ name, node: { id } }) => {
      const node = byId.get(id);
      return node ? [{ name, node }] : [];
    });
  return { root, definitions: captures(queries.definitions), imports: captures(queries.imports) };
}

/** These hold text that is in none of their children. */
function isStringPart({ type }: Syntax): boolean {
  return type === 'string_content' || type === 'format_specifier';
}

function findError(node: Node): number {
  for (let outer = node; ; ) {
    const inner = outer.children.find((child) => child.hasError || child.isMissing);
    if (!inner) return outer.startIndex;
    outer = inner;
  }
}

/** The same text at the same offsets, with spaces for the comments and line breaks inside brackets. */
function joinBracketedLines(text: string): string {
  let joined = '';
  let depth = 0;
  for (let at = 0; at < text.length; ) {
    const character = text.charAt(at);
    const end = endOfToken(text, at);
    if ('([{'.includes(character)) depth++;
    else if (')]}'.includes(character)) depth--;
    joined += depth > 0 && '#\n\\'.includes(character) ? ' '.repeat(end - at) : text.slice(at, end);
    at = end;
  }
  return joined;
}
