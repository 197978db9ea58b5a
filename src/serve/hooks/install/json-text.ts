// Edits JSON as text, so that a removal undoes an addition to the byte. The parser's own `modify` lays out the
// neighbouring lines anew.

import { type Node, parseTree } from 'jsonc-parser';

export function parseJsonTree(text: string): Node {
  return parseTree(text) as Node;
}

/** Of two with one name, the last counts. */
export function findMember(object: Node | undefined, key: string): Node | undefined {
  if (object?.type !== 'object') return undefined;
  return object.children?.findLast(({ children }) => children?.[0]?.value === key)?.children?.[1];
}

export function listItems(array: Node | undefined): Node[] {
  return (array?.type === 'array' && array.children) || [];
}

export function isEmpty(node: Node | undefined, text: string): boolean {
  return node !== undefined && /^[[{]\s*[\]}]$/.test(text.slice(node.offset, endOffset(node)));
}

export function replaceValue(text: string, node: Node, value: unknown): string {
  return text.slice(0, node.offset) + JSON.stringify(value) + text.slice(endOffset(node));
}

/** Adds a last item to an array, or with `key` a last member to an object, laid out like its neighbours. */
export function appendValue(text: string, parent: Node, value: unknown, key?: string): string {
  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  const unit = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const last = parent.children?.at(-1);
  const name = key === undefined ? '' : `${JSON.stringify(key)}: `;
  const isInLine = last ? !startsLine(text, last) : parent.parent && !startsLine(text, parent.parent);
  const outer = newline + lineIndent(text, parent.offset);
  const indented = last ? newline + lineIndent(text, last.offset) : outer + unit;
  const line = isInLine ? '' : indented;
  const item = line + name + JSON.stringify(value, null, isInLine ? '' : unit).replaceAll('\n', line);
  if (!last) {
    const closesBelow = isInLine || text.slice(parent.offset, endOffset(parent)).includes('\n');
    return (
      text.slice(0, parent.offset + 1) + item + (closesBelow ? '' : outer) + text.slice(parent.offset + 1)
    );
  }
  // A comment at the end of the line stays with its own member.
  const comment = /^[ \t]*\/\/.*/.exec(text.slice(endOffset(last)))?.[0] ?? '';
  const before = `${text.slice(0, endOffset(last))},${comment}${comment && isInLine ? newline : ''}`;
  return before + item + text.slice(endOffset(last) + comment.length);
}

/** Takes away an item, or the member that has this value, with one comma. Comments stay. */
export function removeValue(text: string, value: Node): string {
  const node = value.parent?.type === 'property' ? value.parent : value;
  const siblings = node.parent?.children ?? [];
  const at = siblings.indexOf(node);
  const previous = siblings[at - 1];
  const next = siblings[at + 1];
  const from = previous ? endOffset(previous) : (node.parent?.offset ?? 0) + 1;
  const to = next ? next.offset : endOffset(node.parent ?? node) - 1;
  let before = text.slice(from, node.offset);
  let after = text.slice(endOffset(node), to);
  if (previous) before = withoutComma(before);
  else after = withoutComma(after);
  // Only a line end closes a `//` comment.
  const needsBreak = before.includes('//') && !/^[ \t]*\r?\n/.test(after);
  const gap = (needsBreak ? before : before.trimEnd()) + after;
  return text.slice(0, from) + (siblings.length === 1 && gap.trim() === '' ? '' : gap) + text.slice(to);
}

function withoutComma(gap: string): string {
  return gap.replace(/\/\/.*|\/\*[\s\S]*?\*\/|,/g, (found) => (found === ',' ? '' : found));
}

function endOffset({ offset, length }: Node): number {
  return offset + length;
}

function lineIndent(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', offset) + 1, offset))?.[0] ?? '';
}

function startsLine(text: string, { offset }: Node): boolean {
  return text.slice(text.lastIndexOf('\n', offset) + 1, offset).trim() === '';
}
