import { ts } from 'ts-morph';

/** The tokens, with JSX and each literal as one. */
export function tokensOf(node: ts.Node): ts.Node[] {
  if (ts.isJSDoc(node)) return [];
  if (ts.isToken(node) || ts.isIdentifier(node)) return [node];
  return node.getChildren().flatMap(tokensOf);
}

export function commentsOf(source: ts.SourceFile): ts.CommentRange[] {
  const found = new Map<number, ts.CommentRange>();
  for (const token of tokensOf(source)) {
    const start = token.getStart();
    if (ts.isJsxText(token) || !source.text.slice(token.pos, start).includes('/')) continue;
    for (const read of [ts.getTrailingCommentRanges, ts.getLeadingCommentRanges]) {
      for (const comment of read(source.text, token.pos) ?? []) found.set(comment.pos, comment);
    }
  }
  return [...found.values()];
}
