// Parses a piece of a Python test, and finds its first syntax error.
import type { TreeCursor } from 'web-tree-sitter';
import { readIndent, startsLine } from '../../common/tests/lines.js';
import type { Range } from '../../common/tests/splice.js';
import { grammar } from '../grammar.js';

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

export class Node implements Range {
  /** With punctuation and comments. */
  readonly all: Node[] = [];
  /** Without them. */
  readonly children: Node[] = [];
  readonly type: string;
  readonly role: string | null;
  readonly start: number;
  readonly end: number;
  readonly missing: boolean;

  constructor(
    cursor: TreeCursor,
    readonly source: string,
    readonly parent?: Node,
  ) {
    // A keyword such as `await` has the same type as the expression that it begins.
    const named = cursor.nodeIsNamed;
    this.type = named ? cursor.nodeType : 'token';
    this.role = cursor.currentFieldName;
    this.start = cursor.startIndex;
    this.end = cursor.endIndex;
    this.missing = this.start === this.end && cursor.nodeIsMissing;
    parent?.all.push(this);
    if (named && !this.is('comment', 'line_continuation')) parent?.children.push(this);
    if (!cursor.gotoFirstChild()) return;
    do new Node(cursor, source, this);
    while (cursor.gotoNextSibling());
    cursor.gotoParent();
  }

  get text(): string {
    return this.source.slice(this.start, this.end);
  }

  is(...types: string[]): boolean {
    return types.includes(this.type);
  }

  field(role: string): Node | undefined {
    return this.all.find((child) => child.role === role);
  }

  /** Itself and all below it, in the order of the text. */
  descendants(...types: string[]): Node[] {
    const found: Node[] = [];
    const visit = (node: Node) => {
      if (types.length === 0 || types.includes(node.type)) found.push(node);
      node.all.forEach(visit);
    };
    visit(this);
    return found;
  }

  ancestor(...types: string[]): Node | undefined {
    return this.parent?.is(...types) ? this.parent : this.parent?.ancestor(...types);
  }
}
