import type { TreeCursor } from 'web-tree-sitter';
import { dedent, indent, indentAt, startsLine } from '../../test-syntax/lines.js';
import type { Range, Splice } from '../../test-syntax/splice.js';
import { grammar } from '../grammar.js';

/** A copy of tree-sitter's node that outlives the tree. */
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
    const margin = first && node.is('block') ? indentAt(code, first.start) : '';
    const stray = node.children.find(
      (child) => startsLine(code, child.start) && indentAt(code, child.start) !== margin,
    );
    if (stray) return `unexpected indent ${line(stray)}`;
  }
  return hasError ? 'invalid syntax' : undefined;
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
export function expressionOf(statement: Node | undefined): Node | undefined {
  const [only, ...others] = statement?.is('expression_statement') ? statement.children : [];
  return only && others.length === 0 ? bare(only) : undefined;
}

export function definitionOf(statement: Node): Node {
  return statement.field('definition') ?? statement;
}

export function decoratorsOf(statement: Node): Node[] {
  return statement.children.filter((child) => child.is('decorator')).flatMap((one) => one.children);
}

export function nameOf(statement: Node): string {
  return definitionOf(statement).field('name')?.text ?? '';
}

export function bodyOf(statement: Node): Node[] {
  const node = definitionOf(statement);
  return (node.field('body') ?? node.children.find((child) => child.is('block')))?.children ?? [];
}

export function parametersOf(statement: Node): Node[] {
  const parameters = definitionOf(statement).field('parameters')?.children ?? [];
  return parameters.flatMap((parameter) => parameter.descendants('identifier').slice(0, 1));
}

export function isAsync(statement: Node): boolean {
  return definitionOf(statement).all[0]?.text === 'async';
}

export function isDocstring(statement: Node | undefined): boolean {
  return statement?.parent?.children[0] === statement && !!expressionOf(statement)?.is('string');
}

export function calleeOf(node: Node): Node {
  return (node.is('call') && node.field('function')) || node;
}

export function argumentsOf(call: Node): { positional: Node[]; named: Map<string, Node> } {
  const list = call.field('arguments');
  const all = list?.is('generator_expression') ? [list] : (list?.children ?? []);
  const named = all.filter((one) => one.is('keyword_argument'));
  return {
    positional: all.filter((one) => !named.includes(one)).map(bare),
    named: new Map(named.map((one) => [one.children[0]?.text ?? '', bare(one.children[1] ?? one)])),
  };
}

/** What a `with` statement enters, each with the name that it gets. */
export function itemsOf(statement: Node): { value: Node; alias?: Node }[] {
  const clause = statement.is('with_statement') ? statement.children[0] : undefined;
  return (clause?.children ?? []).flatMap((item) => {
    const whole = bare(item.children[0] ?? item);
    return (whole.is('tuple') ? whole.children : [whole]).map((one) =>
      one.is('as_pattern')
        ? { value: bare(one.children[0] ?? one), alias: one.field('alias')?.children[0] }
        : { value: one },
    );
  });
}

export function replacing({ start, end }: Range, text: string): Splice {
  return { start, end, text };
}

/** Its text with no indent. */
export function codeOf(node: Node, range: Range = node): string {
  return dedent(node.source, range, dataStrings(node));
}

export function indented(code: string, margin = '    '): string {
  return indent(code, margin, /"""|'''|\\\n/.test(code) ? dataStrings(parse(code)) : []);
}

/** A statement in place of `node`, with the indent of `node` on its later lines. */
export function replacingStatement(node: Node, code: string): Splice {
  return replacing(node, indented(code, indentAt(node.source, node.start)).trimStart());
}

export function compound(head: string, statements: string[]): string {
  return `${head}:\n${(statements.length > 0 ? statements : ['pass']).map((one) => indented(one)).join('\n')}`;
}

function dataStrings(root: Node): Range[] {
  return root.descendants('string').filter((node) => !isDocstring(node.parent));
}

const loose = [
  'conditional_expression',
  'lambda',
  'boolean_operator',
  'not_operator',
  'comparison_operator',
  'named_expression',
  'yield',
];

/** The code, in brackets unless it can stand beside `==`, or with `tight` before a dot. */
export function operand(code: string, tight = false): string {
  const node = parseExpression(code);
  if (!node) return code;
  if (node.start === 0) return `(${code})`;
  const needs =
    node.is(...loose) || (tight && node.is('await', 'binary_operator', 'unary_operator', 'integer'));
  return node.start === 1 && (needs || (code.includes('\n') && syntaxError(code))) ? `(${code})` : code;
}
