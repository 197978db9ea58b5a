import { namesIn } from '../common/declarations.js';
import type { Shape } from '../common/shape.js';
import { everything, importOf, pathsIn } from '../common/shape.js';
import { childOf, tokensOf } from '../common/tree.js';
import { loadGrammar } from '../tree-sitter.js';

export const shape: Shape = {
  id: 'php',
  grammar: await loadGrammar('php'),
  types: /^(class|interface|trait|enum)_declaration$/,
  functions: /^(function_definition|method_declaration)$/,
  fields: /^property_(declaration|promotion_parameter)$/,
  needsReceiver: true,
  order: 'type name',
  moreBases: (body) =>
    body.named.filter(({ type }) => type === 'use_declaration').flatMap((node) => namesIn(tokensOf(node))),
  packageOf: (_path, root) =>
    childOf(root, /^namespace_definition$/)
      ?.get('name')
      ?.text.replaceAll('\\', '.') ?? '',
  unasked: (own) => [everything(own), everything('')],
  importNodes: /^namespace_use_declaration$/,
  readImport: ({ text }) =>
    pathsIn(text.replace(/^use( function| const)?|;/g, ''), /\\/).map(({ parts, alias }) =>
      importOf(parts, alias),
    ),
};
