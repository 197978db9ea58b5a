// How Kotlin's grammar names declarations and imports.

import { posix } from 'node:path';
import { expandPaths, type LanguageShape } from '../common/shape.js';
import { capitalise } from '../common/tests/names.js';
import { findChild, isUnbalanced } from '../common/tree.js';
import { jvmImport, listImplicitImports } from '../java/imports.js';
import { isTest } from '../java/layout.js';
import { loadGrammar } from '../tree-sitter.js';

export const shape: LanguageShape = {
  id: 'kotlin',
  grammar: await loadGrammar('kotlin'),
  family: 'jvm',
  isUnfinished: isUnbalanced,
  // It wants a line break before the brace that ends a class.
  mend: (text) => text.replace(/ (?=\}[ }]{0,20}$)/gm, '\n'),
  types: /^(class|object)_declaration$/,
  functions: /^(function_declaration|secondary_constructor)$/,
  fields: /^property_declaration$/,
  aliases: /^type_alias$/,
  variables: /^property_declaration$/,
  order: 'name: type',
  findName: (node) =>
    node.type === 'secondary_constructor'
      ? node.children.find(({ type }) => type === 'constructor')
      : undefined,
  findCompanion(node) {
    if (node.type !== 'companion_object') return undefined;
    const at = node.get('name') ?? node.children.find(({ type }) => type === 'object');
    return at && { name: at.isNamed ? at.text : 'Companion', at };
  },
  isStatic: ({ parent }) => /object/.test(parent?.parent?.type ?? ''),
  isTest,
  readPackageName: (_path, root) => findChild(root, /^package_header$/)?.named[0]?.text ?? '',
  listImplicitImports,
  // Java finds its top-level functions in a class of this name.
  moreNames: (path, { text }) => [
    /@file:\s*JvmName\("(\w+)"/.exec(text)?.[1] ??
      `${capitalise(posix.basename(path, '.kt').replace(/\W/g, '_'))}Kt`,
  ],
  importNodes: /^import$/,
  readImport: ({ text }) =>
    expandPaths(text.replace(/^import|;/g, ''), /\./).map(({ parts, alias }) => jvmImport(parts, alias)),
};
