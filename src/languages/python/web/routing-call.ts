// Reads the calls by which Python's web frameworks declare routes, and the paths and views in them.
import { markConstant } from '../../../contracts/routes.js';
import { readString } from '../tests/literals.js';
import { findCallee, type Node, readDefinedName, splitArguments } from '../tests/tree.js';

/** One call, as the readers of routes want it. */
export interface RoutingCall {
  node: Node;
  receiver: string;
  name: string;
  /** By position, else by one of the keywords. */
  argument(position: number, ...keywords: string[]): Node | undefined;
  within?: string;
}

export function readCall(node: Node): RoutingCall {
  const parts = findCallee(node).text.split('.');
  const { positional, named } = splitArguments(node);
  const around = node.ancestor('function_definition');
  return {
    node,
    receiver: parts.slice(0, -1).join('.'),
    name: parts.at(-1) ?? '',
    argument: (position, ...keywords) =>
      positional[position] ?? keywords.map((key) => named.get(key)).find(Boolean),
    within: around && qualifiedName(around),
  };
}

/** Through `View.as_view()` and `login_required(view)`. */
export function nameView(node: Node | undefined): string {
  if (!node?.is('call')) return node?.text ?? '';
  const callee = findCallee(node).text;
  if (callee.endsWith('.as_view')) return callee.slice(0, -'.as_view'.length);
  return nameView(splitArguments(node).positional[0]);
}

/** `{id}` for `<int:id>`, `{id:path}` and `(?P<id>\d+)`. */
export function readPath(node: Node | undefined): string | undefined {
  return (node?.is('string') ? readString(node) : undefined)
    ?.replace(/\(\?P<(\w+)>[^)]*\)|<(?:\w+:)?(\w+)>|\{(\w+):\w+\}/g, (_, a, b, c) => `{${a ?? b ?? c}}`)
    .replace(/^\^|\$$/g, '');
}

export function readPrefix(node: Node | undefined): string | undefined {
  if (!node || node.text === 'None') return undefined;
  const [, formatted] = /^f['"](.*)['"]$/.exec(node.text) ?? [];
  if (formatted !== undefined) return formatted.replace(/\{([^{}]*)\}/g, (_, code) => markConstant(code));
  const left = node.field('left');
  const right = node.field('right');
  if (left && right) return `${readPrefix(left)}${readPrefix(right)}`;
  return readPath(node) ?? markConstant(node.text);
}

export function qualifiedName(definition: Node): string {
  const outer = definition.ancestor('function_definition', 'class_definition');
  return outer ? `${qualifiedName(outer)}.${readDefinedName(definition)}` : readDefinedName(definition);
}
