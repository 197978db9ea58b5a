import type { Node, Query } from 'web-tree-sitter';
import { grammar } from '../grammar.js';
import { joinBracketedLines } from './brackets.js';

const DEEPEST = 1500;
const queries = { definitions: grammar.query('definitions'), imports: grammar.query('imports') };

/** A node as plain data. Each question to a tree-sitter node is a call into WebAssembly; this asks once. */
export class Syntax {
  /** Without comments and line continuations. */
  readonly children: Syntax[] = [];

  constructor(
    private readonly source: string,
    readonly type: string,
    readonly isNamed: boolean,
    readonly field: string | null,
    readonly start: number,
    public end: number,
    readonly parent: Syntax | undefined,
  ) {}

  get text(): string {
    return this.source.slice(this.start, this.end);
  }

  get named(): Syntax[] {
    return this.children.filter(({ isNamed }) => isNamed);
  }

  get(field: string): Syntax | undefined {
    return this.children.find((child) => child.field === field);
  }

  has(type: string): boolean {
    return this.children.some((child) => child.type === type);
  }

  /** The nearest node around this one that is of one of these types. */
  inside(...types: string[]): Syntax | undefined {
    let node = this.parent;
    while (node && !types.includes(node.type)) node = node.parent;
    return node;
  }

  /** The text up to `end`, without the comments and line continuations in it. */
  code(end = this.end): string {
    let [code, at] = ['', this.start];
    for (const leaf of this.leaves(end)) {
      const gap = this.source.slice(at, leaf.start);
      code += (gap.includes('\n') ? '\n' : gap) + leaf.text;
      at = leaf.end;
    }
    return code;
  }

  /** A string counts as one. */
  leaves(end = this.end, into: Syntax[] = []): Syntax[] {
    if (this.type === 'string' || (this.children.length === 0 && this.end > this.start)) into.push(this);
    else for (const child of this.children) if (child.start < end) child.leaves(end, into);
    return into;
  }
}

export interface Tree {
  root: Syntax;
  /** Where the parser found something wrong or missing. */
  errorAt?: number;
  definitions: Capture[];
  imports: Capture[];
}

export interface Capture {
  name: string;
  node: Syntax;
}

export function readTree(text: string): Tree {
  const tree = grammar.withTree(text, (root) => copyTree(root, text));
  if (tree.errorAt === undefined) return tree;
  // The grammar takes a line inside brackets for the end of the block if it is indented less.
  const second = grammar.withTree(joinBracketedLines(text), (root) => copyTree(root, text));
  return second.errorAt === undefined ? second : tree;
}

function copyTree(top: Node, text: string): Tree {
  const root = new Syntax(text, 'module', true, null, 0, text.length, undefined);
  if (top.hasError) return { root, errorAt: errorIn(top), definitions: [], imports: [] };
  const byId = new Map<number, Syntax>();
  const cursor = top.walk();
  const copyChildren = (parent: Syntax, depth: number): void => {
    // An overflow of the stack inside WebAssembly would leave the parser in an unknown state.
    if (depth > DEEPEST) throw new RangeError('The tree is too deep.');
    if (!cursor.gotoFirstChild()) return;
    do {
      const { nodeType, nodeIsNamed } = cursor;
      if (nodeType === 'comment' || nodeType === 'line_continuation') continue;
      const node = new Syntax(
        text,
        nodeType,
        nodeIsNamed,
        cursor.currentFieldName,
        cursor.startIndex,
        cursor.endIndex,
        parent,
      );
      parent.children.push(node);
      if (nodeType === 'identifier' || !nodeIsNamed) continue;
      byId.set(cursor.nodeId, node);
      copyChildren(node, depth + 1);
    } while (cursor.gotoNextSibling());
    cursor.gotoParent();
    // Comments after a block's last statement are not part of it.
    const last = parent.children.at(-1);
    if (last && (parent.type === 'block' || last.isNamed) && !isStringPart(parent)) parent.end = last.end;
  };
  try {
    copyChildren(root, 0);
  } finally {
    cursor.delete();
  }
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

function errorIn(top: Node): number {
  let node = top;
  for (
    let next: Node | undefined = top;
    next;
    next = node.children.find((child) => child.hasError || child.isMissing)
  ) {
    node = next;
  }
  return node.startIndex;
}
