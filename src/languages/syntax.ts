// A syntax tree that outlives its parser.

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
    let code = '';
    let at = this.start;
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
