import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Language, type Node, Parser, Query } from 'web-tree-sitter';
import { ghostRoot } from '../project/shipped.js';

export interface Grammar {
  /** The tree lives in WebAssembly memory and is freed on return, so `read` must give back plain data. Giving up throws a `RangeError`. */
  withTree<T>(text: string, read: (root: Node) => T, givesUp?: () => boolean): T;
  /** Compiles `grammars/<language>/<name>.scm`. */
  query(name: string): Query;
}

let runtime: Promise<void> | undefined;

export async function loadGrammar(name: string): Promise<Grammar> {
  runtime ??= Parser.init();
  await runtime;
  const folder = join(ghostRoot, 'grammars', name);
  const language = await Language.load(join(folder, `tree-sitter-${name}.wasm`));
  const parser = new Parser().setLanguage(language);
  return {
    withTree(text, read, givesUp) {
      const tree = parser.parse(text, null, givesUp && { progressCallback: givesUp });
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
