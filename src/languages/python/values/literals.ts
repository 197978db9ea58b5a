import type { Node } from 'web-tree-sitter';
import type { Value, WrittenCall } from '../../../contracts/values.js';
import { tableOf } from '../../common/values/shapes.js';
import { grammar } from '../grammar.js';

type Bindings = Map<string, Value | undefined>;

export function readValue(text: string): Value | undefined {
  return withExpression(text, (node) => literalOf(node));
}

export function readCalls(code: string): WrittenCall[] {
  return grammar.withTree(code, (root) => {
    const bindings: Bindings = new Map();
    const calls: WrittenCall[] = [];
    for (const node of root.descendantsOfType(['assignment', 'call'])) {
      if (node.type === 'assignment') {
        bindings.set(part(node, 'left')?.text ?? '', literalOf(part(node, 'right'), bindings));
        continue;
      }
      const callee = part(node, 'function');
      calls.push({
        name: (part(callee, 'attribute') ?? callee)?.text ?? '',
        arguments: argumentsOf(node).map(({ name, node: given }) => ({
          name,
          value: literalOf(given, bindings),
        })),
      });
    }
    return calls;
  });
}

export function withExpression<T>(text: string, read: (node: Node) => T): T | undefined {
  return grammar.withTree(`(${text}\n)`, (root) => {
    const node = root.hasError ? undefined : unwrap(root.firstNamedChild?.firstNamedChild ?? undefined);
    return node && read(node);
  });
}

export const part = (node: Node | undefined, field: string) => node?.childForFieldName(field) ?? undefined;
export const children = (node: Node | undefined) =>
  node?.namedChildren.filter(({ type }) => type !== 'comment') ?? [];

export function unwrap(node: Node | undefined): Node | undefined {
  return node?.type === 'parenthesized_expression' ? unwrap(children(node)[0]) : node;
}

export function argumentsOf(call: Node): { name?: string; node?: Node }[] {
  const list = part(call, 'arguments');
  if (list?.type !== 'argument_list') return [{ node: list }];
  return children(list).map((node) =>
    node.type === 'keyword_argument'
      ? { name: part(node, 'name')?.text, node: part(node, 'value') }
      : { node },
  );
}

export function literalOf(wrapped: Node | undefined, bindings?: Bindings): Value | undefined {
  const node = unwrap(wrapped);
  switch (node?.type) {
    case 'none':
      return { kind: 'nothing' };
    case 'true':
    case 'false':
      return { kind: 'boolean', value: node.type === 'true' };
    case 'integer':
    case 'float': {
      const value = Number(node.text.replaceAll('_', ''));
      const exact = node.type === 'float' ? Number.isFinite(value) : Number.isSafeInteger(value);
      return exact ? { kind: 'number', value, form: node.type } : undefined;
    }
    case 'unary_operator': {
      const operand = node.text.startsWith('-') ? literalOf(part(node, 'argument'), bindings) : undefined;
      return operand?.kind === 'number' ? { ...operand, value: -operand.value } : undefined;
    }
    case 'string':
      return stringOf(node);
    case 'identifier':
      return bindings?.get(node.text);
    case 'list':
    case 'tuple':
    case 'set': {
      const items = children(node).map((item) => literalOf(item, bindings));
      return items.every((item) => item !== undefined) ? { kind: 'list', form: node.type, items } : undefined;
    }
    case 'dictionary': {
      const entries = children(node).map((pair) =>
        ['key', 'value'].map((field) => literalOf(part(pair, field), bindings)),
      );
      const plain = entries.every((entry): entry is [Value, Value] => entry.every(Boolean));
      return plain ? { kind: 'map', form: 'plain', entries } : undefined;
    }
    default:
      return undefined;
  }
}

const escapes = tableOf([
  ['n', '\n'],
  ['t', '\t'],
  ['r', '\r'],
  ['0', '\0'],
  ['\\', '\\'],
  ["'", "'"],
  ['"', '"'],
]);

function stringOf(node: Node): Value | undefined {
  const [opening = '', closing = ''] = [node.firstChild?.text, node.lastChild?.text];
  if (/[ft]/i.test(opening)) return undefined;
  const raw = node.text.slice(opening.length, -closing.length);
  const value = /r/i.test(opening)
    ? raw
    : raw.replace(/\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|U000[\da-fA-F]{5}|.)/g, (whole, code: string) =>
        code.length > 1
          ? String.fromCodePoint(Number.parseInt(code.slice(1), 16))
          : (escapes.get(code) ?? whole),
      );
  return /b/i.test(opening) ? { kind: 'string', value, bytes: true } : { kind: 'string', value };
}
