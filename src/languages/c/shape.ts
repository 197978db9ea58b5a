// The `LanguageShape` that C and C++ share.
import { memoize } from '../common/memoize.js';
import { importEverything, type LanguageShape } from '../common/shape.js';
import { findAll } from '../common/tree.js';
import type { Syntax } from '../syntax.js';
import { loadGrammar } from '../tree-sitter.js';

/** The innermost declarator of a definition, which may be `shop::Cart::total`. */
function findDeclarator(node: Syntax): Syntax | undefined {
  return findAll(node, /^(function_declarator|compound_statement)$/)[0]?.get('declarator');
}

/** A namespace is no part of a name, and a linker finds a function in any file. */
const family: Omit<LanguageShape, 'id' | 'grammar'> = {
  family: 'c',
  types: /^(struct|class|union|enum)_specifier$/,
  functions: /^function_definition$/,
  fields: /^field_declaration$/,
  aliases: /^alias_declaration$/,
  dropsNamespaces: true,
  order: 'type name',
  findName(node) {
    if (node.type !== 'function_definition')
      return node.get('body') && (node.get('name') ?? node.parent?.get('declarator'));
    let name = findDeclarator(node);
    while (name?.get('name')) name = name.get('name');
    return name;
  },
  needsBody: true,
  findOwner(node) {
    if (node.type !== 'function_definition') return undefined;
    const owner = findDeclarator(node)
      ?.text.replace(/<[^>]*>/g, '')
      .split('::')
      .at(-2);
    return owner ? { name: owner } : undefined;
  },
  isHidden: ({ parent }, head) => parent?.type !== 'field_declaration_list' && /\bstatic\b/.test(head),
  isTest: (path) => /(^|\/)tests?\/|(^|\/)test_[^/]*$|_(unit)?test\.\w+$/.test(path),
  readPackageName: () => '',
  importNodes: /^preproc_include$/,
  readImport: (node) => [importEverything(node.get('path')?.text.slice(1, -1) ?? '', 'file')],
};

export const loadShape = memoize(async (id: string) => ({
  shape: { id, grammar: await loadGrammar(id), ...family },
}));
