// Parses a piece of a Python test, and answers small questions about its tree.
import type { TreeCursor } from 'web-tree-sitter';
import type { TextRange } from '../../../contracts/code-model.js';
import { readIndent, startsLine } from '../../common/tests/lines.js';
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
    if (node.missing || node.is('ERROR', 'print_statement', 'exec_statement'))
      return `invalid syntax on line ${node.line}`;
    if (!node.is('block', 'module')) continue;
    const [first] = node.children;
    if (node.is('block') && !first) return `expected an indented block on line ${node.line}`;
    const margin = first && node.is('block') ? readIndent(code, first.start) : '';
    const stray = node.children.find(
      (child) => startsLine(code, child.start) && readIndent(code, child.start) !== margin,
    );
    if (stray) return `unexpected indent on line ${stray.line}`;
  }
  return hasError ? 'invalid syntax' : undefined;
}

export class Node implements TextRange {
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

  get line(): number {
    return this.source.slice(0, this.start).split('\n').length;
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

export function parseExpression(code: string): Node | undefined {
  const [statement, ...others] = parse(`(${code}\n)`).children;
  const node = others.length === 0 && !syntaxError(`(${code}\n)`) ? statement?.children[0] : undefined;
  return node && bare(node);
}

export function bare(node: Node): Node {
  const [inner] = node.children;
  return node.is('parenthesized_expression') && inner ? bare(inner) : node;
}

/** The expression of a statement that is nothing else. */
export function asExpression(statement: Node | undefined): Node | undefined {
  const [only, ...others] = statement?.is('expression_statement') ? statement.children : [];
  return only && others.length === 0 ? bare(only) : undefined;
}

export function skipDecorators(statement: Node): Node {
  return statement.field('definition') ?? statement;
}

export function listDecorators(statement: Node): Node[] {
  return statement.children.filter((child) => child.is('decorator')).flatMap((one) => one.children);
}

export function readDefinedName(statement: Node): string {
  return skipDecorators(statement).field('name')?.text ?? '';
}

export function listBodyStatements(statement: Node): Node[] {
  const node = skipDecorators(statement);
  return (node.field('body') ?? node.children.find((child) => child.is('block')))?.children ?? [];
}

export function listParameters(statement: Node): Node[] {
  const parameters = skipDecorators(statement).field('parameters')?.children ?? [];
  return parameters.flatMap((parameter) => parameter.descendants('identifier').slice(0, 1));
}

export function isAsync(statement: Node): boolean {
  return skipDecorators(statement).all[0]?.text === 'async';
}

export function isDocstring(statement: Node | undefined): boolean {
  return statement?.parent?.children[0] === statement && !!asExpression(statement)?.is('string');
}

export function findCallee(node: Node): Node {
  return (node.is('call') && node.field('function')) || node;
}

export function listArguments(call: Node): Node[] {
  const list = call.field('arguments');
  return list?.is('generator_expression') ? [list] : (list?.children ?? []);
}

export function splitArguments(call: Node): { positional: Node[]; named: Map<string, Node> } {
  const all = listArguments(call);
  const named = all.filter((one) => one.is('keyword_argument'));
  return {
    positional: all.filter((one) => !named.includes(one)).map(bare),
    named: new Map(named.map((one) => [one.children[0]?.text ?? '', bare(one.children[1] ?? one)])),
  };
}

/** What a `with` statement enters, each with the name that it gets. */
export function listWithItems(statement: Node): { value: Node; alias?: Node }[] {
  const clause = statement.is('with_statement') ? statement.children[0] : undefined;
  const wholes = (clause?.children ?? []).map((item) => bare(item.children[0] ?? item));
  const items = wholes.flatMap((whole) => (whole.is('tuple') ? whole.children : whole));
  return items.map((item) => {
    if (!item.is('as_pattern')) return { value: item };
    return { value: bare(item.children[0] ?? item), alias: item.field('alias')?.children[0] };
  });
}
