// How Scala's grammar names declarations and imports.
import { expandPaths, type LanguageShape } from '../common/shape.js';
import { jvmImport } from '../java/imports.js';
import { isTest } from '../java/layout.js';
import { loadGrammar } from '../tree-sitter.js';

export const shape: LanguageShape = {
  id: 'scala',
  grammar: await loadGrammar('scala'),
  family: 'jvm',
  types: /^(class|object|trait|enum)_definition$/,
  functions: /^function_(definition|declaration)$/,
  fields: /^va[lr]_(definition|declaration)$/,
  aliases: /^type_definition$/,
  order: 'name: type',
  isStatic: ({ parent }) => parent?.parent?.type === 'object_definition',
  isTest,
  readPackageName: (_path, root) =>
    root.named
      .filter(({ type }) => type === 'package_clause')
      .flatMap((node) => node.get('name')?.text ?? [])
      .join('.'),
  importNodes: /^import_declaration$/,
  readImport: ({ text }) =>
    expandPaths(text.replace(/^import/, '').replace(/\b_\b/g, '*'), /\./).map(({ parts, alias }) =>
      jvmImport(parts, alias),
    ),
};
