// How Swift's grammar names declarations and imports.
import { setFlagsFromString } from 'node:v8';
import { importEverything, type LanguageShape } from '../common/shape.js';
import { loadGrammar } from '../tree-sitter.js';

// V8 would spend seconds optimising this grammar, and the process cannot end before it has.
setFlagsFromString('--liftoff-only');

export const shape: LanguageShape = {
  id: 'swift',
  grammar: await loadGrammar('swift'),
  types: /^(class|protocol)_declaration$/,
  functions: /^((protocol_)?function|init)_declaration$/,
  fields: /^property_declaration$/,
  aliases: /^typealias_declaration$/,
  order: 'name: type',
  findOwner(node) {
    if (node.type !== 'class_declaration' || !node.has('extension')) return undefined;
    const bases = node.named.filter(({ type }) => type === 'inheritance_specifier').map(({ text }) => text);
    return { name: node.get('name')?.text ?? '', bases };
  },
  isTest: (path) => /Tests\/|Tests?\.swift$/.test(path),
  // The manifest that divides it into modules is a program.
  readPackageName: () => '',
  importNodes: /^import_declaration$/,
  readImport: (node) => [importEverything(node.named.at(-1)?.text ?? '')],
};
