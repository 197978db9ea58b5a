// The parts of a `ReadLanguage` that shared code can give. Every command loads this, so each part loads on demand.

import type { ReadLanguage } from '../../contracts/language.js';
import type { InterfaceFile } from './interface-definitions.js';
import { unlessTooDeep } from './model/broken.js';
import { byPackage, byPath } from './resolvers.js';
import type { LanguageShape } from './shape.js';

type SharedParts = Pick<ReadLanguage, 'analysis' | 'resolver' | 'comments' | 'probes'>;

export function readByShape(load: () => Promise<{ shape: LanguageShape }>): SharedParts {
  return {
    resolver: async () => byPackage,
    async analysis() {
      const [{ shape }, { analyse }] = await Promise.all([load(), import('./analysis.js')]);
      return { parse: unlessTooDeep((path, text) => analyse(shape, path, text)) };
    },
    async comments() {
      const [{ shape }, { readTree }] = await Promise.all([load(), import('./tree.js')]);
      return (_path, text) => readTree(shape, text).comments;
    },
    async probes() {
      const [{ shape }, { listBranches }] = await Promise.all([load(), import('./probes/form-probes.js')]);
      return { instrument: (_path, text, symbols, coverage) => listBranches(shape, text, symbols, coverage) };
    },
  };
}

/** For a language that only describes services and messages. */
export function readAsInterfaces(
  id: string,
  load: () => Promise<{ describe(text: string): InterfaceFile }>,
): SharedParts {
  return {
    resolver: async () => byPath,
    async analysis() {
      const [{ describe }, { analyseInterfaces }] = await Promise.all([
        load(),
        import('./interface-definitions.js'),
      ]);
      return { parse: (path, text) => analyseInterfaces(id, describe, path, text) };
    },
    comments: async () => () => [],
    probes: async () => ({
      instrument: (_path, text) => ({ text, branches: [], comparisons: [], mutants: [] }),
    }),
  };
}
