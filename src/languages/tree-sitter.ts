// Loads a grammar from grammars/, and copies the trees that it gives out of WebAssembly.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Language, type Node, Parser, Query, type TreeCursor } from 'web-tree-sitter';
import { ghostRoot } from '../project/shipped.js';
import { Syntax } from './syntax.js';

export interface Grammar {
  /** The tree lives in WebAssembly memory and is freed on return, so `read` must give back plain data. Giving up throws a `RangeError`. */
  withTree<T>(text: string, read: (root: Node) => T, givesUp?: () => boolean): T;
  /** Compiles `grammars/<language>/<name>.scm`. */
  query(name: string): Query;
}

interface CopyRules {
  keeps(node: Syntax): boolean;
  /** Whether to copy what is inside a named node. The cursor is on it. */
  opens(node: Syntax, cursor: TreeCursor): boolean;
  afterChildren?(node: Syntax): void;
}

/** An overflow of the stack inside WebAssembly would leave the parser in an unknown state. */
const maxDepth = 1500;

let runtime: Promise<void> | undefined;

/** `simplify` gives what is parsed in a text's place, at the same offsets. A node's `text` is still the real one. */
export async function loadGrammar(name: string, simplify = (text: string) => text): Promise<Grammar> {
  runtime ??= Parser.init();
  await runtime;
  const folder = join(ghostRoot, 'grammars', name);
  const language = await Language.load(join(folder, `tree-sitter-${name}.wasm`));
  const parser = new Parser().setLanguage(language);
  return {
    withTree(text, read, givesUp) {
      let shown = simplify(text);
      const tree = parser.parse((at) => shown.slice(at), null, givesUp && { progressCallback: givesUp });
      shown = text;
      if (!tree) {
        parser.reset();
        throw new RangeError(`The ${name} parser gave up.`);
      }
      try {
        return read(tree.rootNode);
      } finally {
        tree.delete();
      }
    },
    query: (query) => new Query(language, readFileSync(join(folder, `${query}.scm`), 'utf8')),
  };
}

/** Copies all that is in `top` into `root`. */
export function copyTree(top: Node, root: Syntax, rules: CopyRules): void {
  const { text } = root;
  const cursor = top.walk();
  const copyChildren = (parent: Syntax, depth: number): void => {
    if (depth > maxDepth) throw new RangeError('The tree is too deep.');
    if (!cursor.gotoFirstChild()) return;
    do {
      const { nodeType, nodeIsNamed, currentFieldName, startIndex, endIndex } = cursor;
      const node = new Syntax(text, nodeType, nodeIsNamed, currentFieldName, startIndex, endIndex, parent);
      if (!rules.keeps(node)) continue;
      parent.children.push(node);
      if (nodeIsNamed && rules.opens(node, cursor)) copyChildren(node, depth + 1);
    } while (cursor.gotoNextSibling());
    cursor.gotoParent();
    rules.afterChildren?.(parent);
  };
  try {
    copyChildren(root, 0);
  } finally {
    cursor.delete();
  }
}
