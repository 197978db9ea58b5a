// How C#'s grammar names declarations and imports.
import { importByPath, importEverything, type LanguageShape } from '../common/shape.js';
import { findChild } from '../common/tree.js';
import { loadGrammar } from '../tree-sitter.js';

export const shape: LanguageShape = {
  id: 'csharp',
  grammar: await loadGrammar('c_sharp'),
  types: /^(class|interface|struct|enum|record)_declaration$/,
  functions: /^(method|constructor)_declaration$/,
  fields: /^(field|property)_declaration$/,
  order: 'type name',
  isHidden: ({ type, parent }, head) =>
    /^(method|constructor)/.test(type) &&
    parent?.parent?.type !== 'interface_declaration' &&
    !/\b(public|internal|protected)\b/.test(head),
  isTest: (path) => /(^|[/.])[tT]ests?\/|Tests?\.cs$/.test(path),
  readPackageName: (_path, root) => findChild(root, /namespace_declaration$/)?.get('name')?.text ?? '',
  listImplicitImports: (own) =>
    [...own.split('.').map((_, at, parts) => parts.slice(0, parts.length - at).join('.')), ''].map((one) =>
      importEverything(one),
    ),
  importNodes: /^using_directive$/,
  readImport(node) {
    const alias = node.get('name')?.text;
    const path = node.named.at(-1)?.text ?? '';
    return [alias ? importByPath(path.split('.'), alias) : importEverything(path)];
  },
};
