// How PHP's grammar names declarations and imports.
import { readDottedNames } from '../common/declarations.js';
import {
  expandPaths,
  importByPath,
  importEverything,
  type LanguageShape,
  type WrittenImport,
} from '../common/shape.js';
import { findAll, findChild, isUnbalanced, listTokens, matchComments } from '../common/tree.js';
import type { Syntax } from '../syntax.js';
import { loadGrammar } from '../tree-sitter.js';

/** `@test`, `@dataProvider prices` */
const phpunitAnnotation = /@(?:test|dataProvider|depends|before|after|requires|group)\w*(?: [\w\\:]+)?/g;

export const shape: LanguageShape = {
  id: 'php',
  grammar: await loadGrammar('php'),
  isUnfinished: (tree) => isUnbalanced(tree) || lacksSemicolon(tree.root),
  types: /^(class|interface|trait|enum)_declaration$/,
  functions: /^(function_definition|method_declaration)$/,
  fields: /^property_(declaration|promotion_parameter)$/,
  needsReceiver: true,
  codeInComments: (tree) => matchComments(tree, phpunitAnnotation),
  order: 'type name',
  moreBases: (body) =>
    body.named
      .filter(({ type }) => type === 'use_declaration')
      .flatMap((node) => readDottedNames(listTokens(node))),
  isHidden: (_node, head) => /\b(private|protected)\b/.test(head),
  // app/Models/AbTest.php is source.
  isTest: (path) => /(^|\/)tests?\/|GhostTest/i.test(path) || /^(?!(.*\/)?app\/).*Test\.php$/.test(path),
  readPackageName: (_path, root) =>
    findChild(root, /^namespace_definition$/)
      ?.get('name')
      ?.text.replaceAll('\\', '.') ?? '',
  listImplicitImports: (own, _roots, root) => [
    importEverything(own),
    importEverything(''),
    ...findQualifiedNames(root, own),
    ...findIncludes(root),
  ],
  importNodes: /^namespace_use_declaration$/,
  readImport: ({ text }) =>
    expandPaths(text.replace(/^use( function| const)?|;/g, ''), /\\/).map(({ parts, alias }) =>
      importByPath(parts, alias),
    ),
};

export const isHead = (node: Syntax | undefined): boolean =>
  /^(php_tag|declare_statement|namespace_definition)$/.test(node?.type ?? '');

/** `\Shop\Cart`, `Tax\Rate` in the own namespace, and `Alias\Rate` load a class with no `use` of it. */
function findQualifiedNames(root: Syntax, own: string): WrittenImport[] {
  const nodes = findAll(root, /^(qualified_name|namespace_use_declaration)$/);
  const used = nodes.filter(({ type }) => type !== 'qualified_name').flatMap(shape.readImport);
  const names = new Set(nodes.filter(({ type }) => type === 'qualified_name').map(({ text }) => text));
  return [...names].map((name) => {
    const [first, ...rest] = name.split('\\');
    const alias = used.find(({ bindings }) => bindings[0]?.local === first);
    const relative = first ? [own, first] : [];
    const start = alias ? [alias.specifier, alias.bindings[0]?.name] : relative;
    return importByPath(
      [...start, ...rest].flatMap((part) => part || []),
      name,
    );
  });
}

function findIncludes(root: Syntax): WrittenImport[] {
  return findAll(root, /^(require|include)(_once)?_expression$/).flatMap(({ text }): WrittenImport[] => {
    const path = /['"]\/?([^'"$]+\.php)['"]\W*$/.exec(text)?.[1];
    const up = Number(/dirname\(__DIR__(?:, ?(\d))?\)/.exec(text)?.map((count) => count ?? 1)[1] ?? 0);
    return path ? [{ specifier: '../'.repeat(up) + path, bindings: [], loads: 'file' }] : [];
  });
}

/** The grammar makes up what is missing, and then reads the rest well. */
function lacksSemicolon(node: Syntax): boolean {
  const isOpen = /^(expression|return)_statement$/.test(node.type) && !node.has(';');
  return (
    (isOpen && node.parent?.type === 'compound_statement' && !node.parent.has('text_interpolation')) ||
    node.named.some(lacksSemicolon)
  );
}
