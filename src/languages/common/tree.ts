// The syntax tree of a language that has a `LanguageShape`, and the common questions about it.

import type { Node } from 'web-tree-sitter';
import { Syntax } from '../syntax.js';
import { copyTree } from '../tree-sitter.js';
import type { LanguageShape, Tree } from './shape.js';

/** Types of nodes, in all the grammars: `interpreted_string_literal`, `char`, `heredoc_body`. */
const textual = /^(\w+_)?(string|char(acter)?|rune)(_literal)?$|^(text_block|heredoc(_body)?|nowdoc|regex)$/;
const atomic = /^(variable_name|primitive_type|predefined_type)$/;
const nameTypes = /identifier$|^(name|variable_name|constant|instance_variable|self|this|crate|super)$/;
const nameKeywords = /^(this|self|Self)$/;

export const isText = ({ isNamed, type }: Syntax): boolean => isNamed && textual.test(type);
export const isName = ({ isNamed, type }: Syntax): boolean => (isNamed ? nameTypes : nameKeywords).test(type);

export function readTree({ grammar, mend }: LanguageShape, text: string, givesUp?: () => boolean): Tree {
  const sound =
    mend && grammar.withTree(text, (top) => (top.hasError ? undefined : copyFile(top, text)), givesUp);
  return sound ?? grammar.withTree(mend?.(text) ?? text, (top) => copyFile(top, text), givesUp);
}

function copyFile(top: Node, text: string): Tree {
  const tree: Tree = { root: new Syntax(text, 'file', true, null, 0, text.length, undefined), comments: [] };
  if (top.hasError) tree.errorAt = firstError(top).startIndex;
  copyTree(top, tree.root, {
    keeps({ type, isNamed, start, end }) {
      if (!type.endsWith('comment'))
        return isNamed || text.slice(start, Math.min(end, start + 200)).trim() !== '';
      tree.comments.push({ start, end });
      return false;
    },
    opens: ({ type }) => !atomic.test(type),
  });
  return tree;
}

function firstError(top: Node): Node {
  for (let node = top; ; ) {
    const inner = node.isError ? undefined : node.children.find((child) => child?.hasError);
    if (!inner) return node;
    node = inner;
  }
}

/** Brackets that do not pair are a sure sign of half-typed code. Any other error may be the grammar's. */
export function isUnbalanced({ root }: Tree): boolean {
  const marks = listTokens(root)
    .filter(({ isNamed }) => !isNamed)
    .flatMap(({ type }) => [...type]);
  const count = (mark: string) => marks.filter((one) => one === mark).length;
  return ['()', '[]', '{}'].some(([open = '', close = '']) => count(open) !== count(close));
}

/** A string is one token. What `skips` takes is left out with all that is in it. */
export function listTokens(node: Syntax, skips?: (node: Syntax) => boolean, into: Syntax[] = []): Syntax[] {
  if (isText(node) || node.children.length === 0) into.push(node);
  else for (const child of node.children) if (!skips?.(child)) listTokens(child, skips, into);
  return into;
}

/** The parts of a file's comments that match. */
export function matchComments({ root, comments }: Tree, pattern: RegExp): string[] {
  return comments.flatMap(({ start, end }) => root.text.slice(start, end).match(pattern) ?? []);
}

/** The outermost nodes of these types. */
export function findAll(node: Syntax, types: RegExp, into: Syntax[] = []): Syntax[] {
  for (const child of node.named) {
    if (types.test(child.type)) into.push(child);
    else findAll(child, types, into);
  }
  return into;
}

export const findChild = (node: Syntax, types: RegExp): Syntax | undefined =>
  node.named.find(({ type }) => types.test(type));
