// How Rust's grammar names declarations and imports.
import { findAnnotations, readDottedNames } from '../common/declarations.js';
import { expandPaths, importByPath, type LanguageShape } from '../common/shape.js';
import { isUnbalanced, listTokens } from '../common/tree.js';
import type { Syntax } from '../syntax.js';
import { loadGrammar } from '../tree-sitter.js';
import { testAttribute, testCondition } from './crate/items.js';
import { toModulePath } from './crate/tree.js';
import { mayHaveExamples, readExampleLines } from './examples.js';

const readTypeName = (node: Syntax | undefined): string | undefined =>
  node &&
  (readDottedNames(listTokens(node).filter(({ parent }) => parent?.type !== 'lifetime'))
    .at(-1)
    ?.replace(/.*\./, '') ??
    node.text);

export const shape: LanguageShape = {
  id: 'rust',
  grammar: await loadGrammar('rust'),
  isUnfinished: isUnbalanced,
  // `x;` is not `x`, nor `[0; 3]` the same as `[0, 3]`.
  countsSemicolons: true,
  types: /^(struct|enum|union|trait)_item$/,
  functions: /^function(_signature)?_item$/,
  fields: /^field_declaration$/,
  aliases: /^type_item$/,
  variables: /^(const|static)_item$/,
  hasPlainNames: true,
  needsReceiver: true,
  order: 'name: type',
  findOwner(node) {
    if (node.type === 'mod_item' && node.get('body'))
      return { name: node.get('name')?.text ?? '', isModule: true };
    const name = node.type === 'impl_item' ? readTypeName(node.get('type')) : undefined;
    return name ? { name, bases: [readTypeName(node.get('trait')) ?? []].flat() } : undefined;
  },
  isHidden: ({ parent }, head) =>
    !/^pub\b(?! ?\()/.test(head) && parent?.parent?.type !== 'trait_item' && !parent?.parent?.get('trait'),
  isStatic: (node) => !node.get('parameters')?.has('self_parameter'),
  isTestBlock: (node) =>
    /^(mod|function|impl|struct|enum)_item$/.test(node.type) &&
    findAnnotations(node).some(({ text }) => testCondition.test(text) || testAttribute.test(text)),
  // A macro that stands among the items may write tests.
  holdsTests: ({ root }) =>
    [testAttribute, testCondition].some((mark) => mark.test(root.text)) ||
    mayHaveExamples(root.text) ||
    root.named.some((node) => [node, node.named[0]].some((one) => one?.type === 'macro_invocation')),
  codeInComments: ({ root, comments }) =>
    readExampleLines(comments.map(({ start, end }) => root.text.slice(start, end))),
  isTest: (path) => /(^|\/)(tests|benches)\/|(^|\/)tests?\.rs$/.test(path),
  readPackageName: toModulePath,
  passesOnImports: true,
  // A path may begin at any module or crate without a `use`.
  listImplicitImports: (_own, roots) =>
    [...roots].map((local) => ({ specifier: local, bindings: [{ local }] })),
  importNodes: /^(use_declaration|mod_item)$/,
  readImport(node) {
    const local = node.get('body') ? undefined : node.get('name')?.text;
    if (local) return [{ specifier: `self.${local}`, bindings: [{ local }], loads: 'whole' }];
    return expandPaths(node.get('argument')?.text ?? '', /::/).map(({ parts, alias }) => ({
      ...importByPath(parts.at(-1) === 'self' ? parts.slice(0, -1) : parts, alias),
      loads: 'whole',
    }));
  },
};
