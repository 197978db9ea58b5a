// Small questions about Python's syntax tree.
import type { Node } from './parse.js';
import { parse, syntaxError } from './parse.js';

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

export function splitArguments(call: Node): { positional: Node[]; named: Map<string, Node> } {
  const list = call.field('arguments');
  const all = list?.is('generator_expression') ? [list] : (list?.children ?? []);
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
