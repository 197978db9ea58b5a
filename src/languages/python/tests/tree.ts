// Small questions about Python's syntax tree.
import type { Node } from './node.js';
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
  const wholes = (clause?.children ?? []).map((item) => bare(item.children[0] ?? item));
  const items = wholes.flatMap((whole) => (whole.is('tuple') ? whole.children : whole));
  return items.map((item) => {
    if (!item.is('as_pattern')) return { value: item };
    return { value: bare(item.children[0] ?? item), alias: item.field('alias')?.children[0] };
  });
}
