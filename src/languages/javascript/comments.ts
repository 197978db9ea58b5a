// Finds comments.
import { ts } from 'ts-morph';
import type { FindComments } from '../../contracts/language.js';
import { parseSource } from './syntax.js';

export const findComments: FindComments = (path, text) => {
  const source = parseSource(path, text);
  const ends = new Map<number, number>();
  const visit = (node: ts.Node): void => {
    if (ts.isJsxText(node) || ts.isJSDoc(node)) return;
    const children = node.getChildren(source);
    for (const child of children) visit(child);
    if (children.length > 0 || node.kind === ts.SyntaxKind.SyntaxList) return;
    const before = [
      ts.getTrailingCommentRanges(source.text, node.pos),
      ts.getLeadingCommentRanges(source.text, node.pos),
    ];
    for (const { pos, end } of before.flatMap((ranges) => ranges ?? [])) ends.set(pos, end);
  };
  visit(source);
  return [...ends].sort(([a], [b]) => a - b).map(([start, end]) => ({ start, end }));
};
