// How Ruby's grammar names declarations and imports.
import type { LanguageShape, MadeType } from '../common/shape.js';
import { isUnbalanced, matchComments } from '../common/tree.js';
import type { Syntax } from '../syntax.js';
import { loadGrammar } from '../tree-sitter.js';
import { isTestFile } from './paths.js';

export const shape: LanguageShape = {
  id: 'ruby',
  grammar: await loadGrammar('ruby'),
  isUnfinished: (tree) => isUnbalanced(tree) || lacksEnd(tree.root),
  types: /^(class|module)$/,
  functions: /^(singleton_)?method$/,
  fields: /^(?!)/,
  hasPlainNames: true,
  codeInComments: (tree) => matchComments(tree, /\b(?:frozen_string_literal|(?:en)?coding): *[\w-]+/g),
  order: 'name: type',
  callsWithoutBrackets: true,
  findMadeType,
  moreBases: (body) =>
    body.named.flatMap(
      ({ text }) => /^(?:include|prepend) ([\w:]+)/.exec(text)?.[1]?.replaceAll('::', '.') ?? [],
    ),
  moreFields: (body) =>
    body.named.flatMap(({ text }) =>
      /^attr_(reader|writer|accessor)\b/.test(text) ? (text.match(/(?<=:)\w+/g) ?? []) : [],
    ),
  isHidden({ parent, start, type }) {
    const section = parent?.named.findLast(
      (one) =>
        one.start < start && one.type === 'identifier' && /^(private|protected|public)$/.test(one.text),
    );
    return type === 'method' && /^pr/.test(section?.text ?? parent?.parent?.get('method')?.text ?? '');
  },
  isStatic: ({ type, parent, start }) =>
    type === 'singleton_method' ||
    parent?.parent?.type === 'singleton_class' ||
    Boolean(
      parent?.named.some((one) => one.start < start && /^(module_function|extend self)$/.test(one.text)),
    ),
  isTest: isTestFile,
  // Whatever is loaded is in reach, so files are linked by the constants that they mention.
  readPackageName: () => '',
  importNodes: /^call$/,
  readImport({ text }) {
    const [, relative, path] = /^require(_relative)?[ (]['"]([^'"]+)['"]/.exec(text.slice(0, 300)) ?? [];
    if (!path) return [];
    return [
      { specifier: `${relative ? './' : ''}${path.replace(/\.rb$/, '')}.rb`, bindings: [], loads: 'file' },
    ];
  },
};

/** `Line = Struct.new(:price) do … end`, and its like. */
function findMadeType(node: Syntax): MadeType | undefined {
  if (node.type !== 'assignment') return undefined;
  const name = node.get('left');
  const call = node.get('right');
  const block = call?.get('block');
  if (!block || !name || !/^(constant|scope_resolution)$/.test(name.type)) return undefined;
  const maker = `${call?.get('receiver')?.text}.${call?.get('method')?.text}`;
  if (!/^(::)?((Struct|Class|Module)\.new|Data\.define)$/.test(maker)) return undefined;
  const given = (kind: RegExp) => call?.get('arguments')?.named.filter(({ type }) => kind.test(type)) ?? [];
  const bases = maker.endsWith('Class.new') ? given(/^(constant|scope_resolution)$/) : [];
  return {
    name,
    body: block.get('body'),
    bases: bases.map(({ text }) => text.replace(/^::/, '').replaceAll('::', '.')),
    fields: given(/^simple_symbol$/).map(({ text }) => text.slice(1)),
  };
}

/** The grammar either makes the `end` up, or gives up on what the keyword opens. */
function lacksEnd(node: Syntax): boolean {
  const { type, children } = node;
  const opens = children.some(
    (child) => !child.isNamed && /^(def|class|module|do|begin|case|if|unless|["'])$/.test(child.type),
  );
  const isError = type === 'ERROR' || type === 'file';
  const needsEnd = /^(class|module|(singleton_)?method|do_block|begin|case|if|unless)$/.test(type);
  const isEndless = type.endsWith('method') && node.has('=');
  return (opens && (isError || (needsEnd && !isEndless && !node.has('end')))) || node.named.some(lacksEnd);
}
