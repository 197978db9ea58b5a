import type { Shape } from '../common/shape.js';
import { loadGrammar } from '../tree-sitter.js';

export const shape: Shape = {
  id: 'ruby',
  grammar: await loadGrammar('ruby'),
  types: /^(class|module)$/,
  functions: /^(singleton_)?method$/,
  fields: /^(?!)/,
  hasPlainNames: true,
  order: 'name: type',
  callsWithoutBrackets: true,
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
  isStatic: ({ type, parent }) => type === 'singleton_method' || parent?.parent?.type === 'singleton_class',
  isTest: (path) => /(^|\/)(spec|test)\/|_(spec|test)\.rb$/.test(path),
  // Whatever is loaded is in reach, so files are linked by the constants that they mention.
  packageOf: () => '',
  importNodes: /^call$/,
  readImport({ text }) {
    const [, relative, path] = /^require(_relative)?[ (]['"]([^'"]+)['"]/.exec(text.slice(0, 300)) ?? [];
    return path
      ? [{ specifier: `${relative ? './' : ''}${path.replace(/\.rb$/, '')}.rb`, bindings: [], loads: 'file' }]
      : [];
  },
};
