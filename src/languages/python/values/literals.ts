// Reads plain values, and the calls that are written with them, from Python source.
import type { Node } from 'web-tree-sitter';
import type { Value, WrittenCall } from '../../../contracts/values.js';
import { type AssignedValues, completeList, completeMap, negate } from '../../common/values/literals.js';
import { grammar } from '../grammar.js';

export function readValue(text: string): Value | undefined {
  return withExpression(text, readLiteral);
}

export function readCalls(code: string): WrittenCall[] {
  return grammar.withTree(code, (root) => {
    const variables: AssignedValues = new Map();
    const calls: WrittenCall[] = [];
    for (const node of root.descendantsOfType(['assignment', 'call'])) {
      if (node.type === 'assignment') {
        variables.set(part(node, 'left')?.text ?? '', readLiteral(part(node, 'right'), variables));
        continue;
      }
      const callee = part(node, 'function');
      const given = readArguments(node).map((one) => ({
        name: one.name,
        value: readLiteral(one.node, variables),
      }));
      calls.push({ name: (part(callee, 'attribute') ?? callee)?.text ?? '', arguments: given });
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

export function readArguments(call: Node): { name?: string; node?: Node }[] {
  const list = part(call, 'arguments');
  if (list?.type !== 'argument_list') return [{ node: list }];
  return children(list).map((node) =>
    node.type === 'keyword_argument'
      ? { name: part(node, 'name')?.text, node: part(node, 'value') }
      : { node },
  );
}

export function readLiteral(wrapped: Node | undefined, variables?: AssignedValues): Value | undefined {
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
    case 'unary_operator':
      return node.text.startsWith('-') ? negate(readLiteral(part(node, 'argument'), variables)) : undefined;
    case 'string':
      return readString(node);
    case 'identifier':
      return variables?.get(node.text);
    case 'list':
    case 'tuple':
    case 'set': {
      const items = children(node).map((item) => readLiteral(item, variables));
      return completeList(items, node.type);
    }
    case 'dictionary': {
      const entries = children(node).map((pair) =>
        ['key', 'value'].map((field) => readLiteral(part(pair, field), variables)),
      );
      return completeMap(entries);
    }
    default:
      return undefined;
  }
}

/** `\x00`, `\u00e9`, `\U0001f600` or `\n` */
const escapeSequence = /\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|U000[\da-fA-F]{5}|.)/g;
const escapes: Record<string, string> = {
  n: '\n',
  t: '\t',
  r: '\r',
  0: '\0',
  '\\': '\\',
  "'": "'",
  '"': '"',
};

function readString(node: Node): Value | undefined {
  const opening = node.firstChild?.text ?? '';
  const closing = node.lastChild?.text ?? '';
  if (/[ft]/i.test(opening)) return undefined;
  const raw = node.text.slice(opening.length, -closing.length);
  const value = /r/i.test(opening) ? raw : raw.replace(escapeSequence, readEscape);
  return /b/i.test(opening) ? { kind: 'string', value, bytes: true } : { kind: 'string', value };
}

function readEscape(whole: string, code: string): string {
  if (code.length === 1) return escapes[code] ?? whole;
  return String.fromCodePoint(Number.parseInt(code.slice(1), 16));
}
