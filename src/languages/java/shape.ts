// How Java's grammar names declarations and imports.
import type { LanguageShape } from '../common/shape.js';
import { findChild, isUnbalanced } from '../common/tree.js';
import { loadGrammar } from '../tree-sitter.js';
import { jvmImport, listImplicitImports } from './imports.js';
import { isTest } from './layout.js';

export const shape: LanguageShape = {
  id: 'java',
  grammar: await loadGrammar('java'),
  family: 'jvm',
  isUnfinished: isUnbalanced,
  countsSemicolons: true,
  types: /^(class|interface|enum|record|annotation_type)_declaration$|^enum_constant$/,
  needsBody: true,
  functions: /^(method|constructor|compact_constructor|annotation_type_element)_declaration$/,
  fields: /^(field|constant)_declaration$/,
  order: 'type name',
  isTest,
  readPackageName: (_path, root) => findChild(root, /^package_declaration$/)?.named.at(-1)?.text ?? '',
  listImplicitImports,
  importNodes: /^import_declaration$/,
  readImport(node) {
    const parts = node.text.replace(/^import\s+(static\s+)?|[\s;]/g, '').split('.');
    return [jvmImport(parts)];
  },
};
