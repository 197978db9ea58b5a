// How Go's grammar names declarations and imports.
import { posix } from 'node:path';
import { readDottedNames } from '../common/declarations.js';
import { importEverything, type LanguageShape } from '../common/shape.js';
import { findAll, isUnbalanced, listTokens, matchComments } from '../common/tree.js';
import { loadGrammar } from '../tree-sitter.js';

export const shape: LanguageShape = {
  id: 'go',
  grammar: await loadGrammar('go'),
  isUnfinished: isUnbalanced,
  types: /^type_spec$/,
  functions: /^(function_declaration|method_declaration|method_elem)$/,
  fields: /^field_declaration$/,
  aliases: /^type_alias$/,
  variables: /^(const|var)_spec$/,
  hasPlainNames: true,
  needsReceiver: true,
  order: 'name type',
  findOwner(node) {
    const receiver = node.get('receiver');
    const [type] = receiver ? findAll(receiver, /^type_identifier$/) : [];
    return type && { name: type.text };
  },
  moreBases: (body) =>
    findAll(body, /^(field_declaration|type_elem|method_elem)$/)
      .filter((node) => !node.get('name'))
      .flatMap((node) => readDottedNames(listTokens(node))),
  isHidden: (node) =>
    node.type === 'function_declaration' && /^(main|init|_)$/.test(node.get('name')?.text ?? ''),
  // An example's output, and C code for cgo, can fill any number of comments.
  codeInComments: (tree) =>
    matchComments(
      tree,
      /^[ \t]*\/\/ (Unordered o|O)utput:|^import "C"/m.test(tree.root.text) ? /\S+/g : /^\/\/go:.*/g,
    ),
  isTest: (path) => path.endsWith('_test.go'),
  readPackageName: (path) => posix.dirname(path),
  listImplicitImports: () => [importEverything('.', 'whole')],
  importNodes: /^import_spec$/,
  readImport(node) {
    const specifier = node.get('path')?.text.slice(1, -1) ?? '';
    const local =
      node.get('name')?.text ?? posix.basename(specifier.replace(/[./]v\d+$/, '')).replace(/^go-/, '');
    return [
      local === '.'
        ? importEverything(specifier, 'whole')
        : { specifier, bindings: [{ local }], loads: 'whole' },
    ];
  },
};
