// A copy of tree-sitter's node that outlives the tree.
import type { TreeCursor } from 'web-tree-sitter';
import type { Range } from '../../common/tests/splice.js';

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
